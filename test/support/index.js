import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { describe, expect } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const WRAPR = join(ROOT, "bin", "wrapr.js");
export const EXAMPLE = {
  counts: join(ROOT, "examples/data/counts.tsv"),
  samples: join(ROOT, "examples/data/samples.csv"),
};
export const TOOLS = process.env.WRAPR_TEST_TOOLS;
export const COUNTS = "gene,a,b\ng1,1,2\ng2,30,40\n";

const available = new Set(process.env.WRAPR_TEST_HAS.split(" "));

/** A group of tests that is left out, and said to be, on a machine that lacks one of these. */
export function needing(needs, title, body) {
  const missing = needs.split(" ").filter((need) => !available.has(need));
  if (missing.length > 0) describe.skip(`${title} [needs ${missing.join(", ")}]`, body);
  else describe(title, body);
}

/** A new folder with these files, in which commands run with a TMPDIR of their own. */
export function workspace(files = {}, defaults = {}) {
  const base = mkdtempSync(join(process.env.WRAPR_TEST_ROOT, "w"));
  const [dir, tmp] = ["work", "tmp"].map((name) => join(base, name));
  for (const folder of [dir, tmp]) mkdirSync(folder);
  const path = (name) => join(dir, name);
  const write = (name, content, mode) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content, { mode });
    return path(name);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const exec = (file, args, options = {}) => {
    const env = { TMPDIR: tmp, WRAPR, NODE_EXTRA_CA_CERTS: undefined, ...defaults, ...options.env };
    return execa(file, args, {
      cwd: dir,
      reject: false,
      stripFinalNewline: false,
      ...(!options.input && { stdin: "ignore" }),
      ...options,
      env,
    });
  };
  return {
    dir,
    tmp,
    path,
    write,
    exec,
    read: (name) => readFileSync(path(name), "utf8"),
    json: (name) => JSON.parse(readFileSync(path(name), "utf8")),
    has: (name) => existsSync(path(name)),
    list: (name = ".") => readdirSync(path(name)).sort(),
    /** Words as an array, or as a string that splits at spaces. */
    wrapr: (words, options) =>
      exec(process.execPath, [WRAPR, ...(Array.isArray(words) ? words : words.split(" "))], options),
    /** A bash command line, in which `wrapr` is the built command. */
    sh: (line, options) => exec("bash", ["-c", `wrapr() { "${process.execPath}" "$WRAPR" "$@"; }\n${line}`], options),
    leftovers: () => [...readdirSync(tmp), ...readdirSync(dir).filter((name) => /^\.wrapr-(?!batch)/.test(name))],
  };
}

export function rscript(code, options) {
  return execFileSync("Rscript", ["--vanilla", "-e", code], { encoding: "utf8", stdio: "pipe", ...options });
}

/** A zombie that nobody reaps counts as ended. */
export function isRunning(pid) {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(Number(pid))], { encoding: "utf8" })
      .trim()
      .startsWith("Z");
  } catch {
    return false;
  }
}

export function eventually(probe) {
  return expect.poll(probe, { timeout: 60_000, interval: 25 });
}

/** The source of a tiny R package whose `hello()` gives `greeting`. */
export function writePackage(
  space,
  name,
  { version = "1.0", greeting = `hello from ${name}`, code = "", exports = "hello" } = {},
) {
  const fields = {
    Package: name,
    Version: version,
    Title: "Tiny",
    Description: "For tests.",
    License: "MIT",
    Author: "wrapr",
    Maintainer: "wrapr <wrapr@example.org>",
  };
  space.write(
    `source/${name}/DESCRIPTION`,
    Object.entries(fields)
      .map(([key, value]) => `${key}: ${value}\n`)
      .join(""),
  );
  space.write(`source/${name}/NAMESPACE`, `export(${exports})\n`);
  space.write(`source/${name}/R/hello.R`, `hello <- function() ${JSON.stringify(greeting)}\n${code}\n`);
  return space.path(`source/${name}`);
}

export function installPackage(space, library, name, options) {
  mkdirSync(library, { recursive: true });
  execFileSync(
    "R",
    ["CMD", "INSTALL", "--no-test-load", "--no-docs", "-l", library, writePackage(space, name, options)],
    { stdio: "pipe" },
  );
}
