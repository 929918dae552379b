import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { ROOT, workspace } from "../support/index.js";

export const DATA = join(ROOT, "examples/data");
/** For a test that is about something else than figures and scaled tables. */
export const LEAN = "figures: false\nnormalize: false\ntransform: false\n";
export const INPUTS = "counts: counts.tsv\nsamples: samples.csv\n";
export const TREATMENT = "comparisons:\n  - name: treatment\n    contrast: [condition, treated, control]\n";

/** A folder with the example of two groups, or with `paired` that of eight patients, and a study file. */
export function studySpace(text, files = {}, { paired = false } = {}) {
  const copy = (name, folder = DATA) => [name, readFileSync(join(folder, name))];
  const tables = ["counts.tsv", "samples.csv"].map((name) => copy(name, paired ? join(DATA, "study") : DATA));
  const space = workspace({
    ...Object.fromEntries([...tables, copy("genes.gtf"), copy("sets.gmt")]),
    "study.yaml": text,
    ...files,
  });
  const study = (...flags) => space.wrapr(["study", "study.yaml", ...flags]);
  return {
    ...space,
    study,
    /** Runs it to a good end, and gives the names of the steps that were not up to date. */
    async stepsRun(...flags) {
      const run = await study(...flags);
      expect(run, run.stderr).toMatchObject({ exitCode: 0 });
      return [...run.stderr.matchAll(/^wrapr: \[\d+\/\d+\] (.*): [\d.]+ s$/gm)].map(([, name]) => name).sort();
    },
    rows: (name) => parse(space.read(name), { columns: true }),
    edit: (name, from, to) => {
      expect(space.read(name)).toMatch(from);
      space.write(name, space.read(name).replace(from, to));
    },
  };
}

/** Each file's checksum and time of change, by its path. */
export function snapshot(folder, { hidden = false } = {}) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => hidden || !name.startsWith("."));
  const files = names.filter((name) => statSync(join(folder, name)).isFile()).sort();
  const describe = (path) => ({
    sha256: createHash("sha256").update(readFileSync(path)).digest("hex"),
    time: statSync(path).mtimeMs,
  });
  return Object.fromEntries(files.map((name) => [name, describe(join(folder, name))]));
}

/** The words of a page, without its program and its data. */
export function wordsOfPage(html) {
  return html
    .replace(/<(script|style|svg).*?<\/\1>/gs, "")
    .replace(/<[^>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code));
}
