import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { call, RSession } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

// The packages are only named, since loading them would grow the heap by itself.
const SHOW = 'cat(gc()[1, "gc trigger"], nchar(Sys.getenv("R_NSIZE")), nchar(Sys.getenv("R_VSIZE")))';
const LARGE = `unused <- function() DESeq2::DESeq\n${SHOW}\n`;

async function heapOf(space, words, env) {
  const { stdout, stderr } = await space.wrapr(words, { env });
  expect(stderr).toBe("");
  return stdout.split(" ").map(Number);
}

needing("R DESeq2", "R's heap at the start", () => {
  test.each(["run", "exec"])("%s sizes it by the packages, and hides the variables", async (command) => {
    const space = workspace({ "large.R": LARGE, "small.R": `library(stats)\nlibrary(jsonlite)\n${SHOW}` });
    const [nodes, ...seen] = await heapOf(space, `${command} large.R`);
    expect(nodes).toBeGreaterThan(7e6);
    expect(nodes).toBeLessThan(14e6);
    expect(seen).toEqual([0, 0]);
    expect((await heapOf(space, `${command} small.R`))[0]).toBeLessThan(1e6);
  });

  test.each([
    ["a variable", {}, "run s.R", { R_NSIZE: "800k" }],
    ["a limit", {}, "run s.R", { R_MAX_VSIZE: "100M" }],
    ["a way to grow", {}, "exec s.R", { R_GC_MEM_GROW: "0" }],
    ["an .Renviron", { ".Renviron": "R_MAX_VSIZE=100M\n" }, "exec s.R"],
    ["an option of R", {}, "exec --min-vsize=20M s.R"],
    ["the script", { "s.R": `invisible(mem.maxVSize(100))\n${LARGE}` }, "run s.R"],
  ])("a setting in %s wins", async (_, files, words, env) => {
    expect((await heapOf(workspace({ "s.R": LARGE, ...files }), words, env))[0]).toBeLessThan(1.5e6);
  });

  test("a package counts where R finds it first, and with what it imports", async () => {
    const space = workspace({
      "s.R": LARGE,
      "outer.R": `unused <- function() outer::f\n${SHOW}`,
      "lib/DESeq2/DESCRIPTION": "Package: DESeq2\n",
      "R/any-library/4.2/outer/DESCRIPTION": "Package: outer\nDepends: R (>= 4.0),\n  renamed (>= 1.0)\n",
    });
    symlinkSync(rscript('cat(find.package("DESeq2"))'), space.path("R/any-library/4.2/renamed"));
    expect((await heapOf(space, "run s.R", { R_LIBS: space.path("lib") }))[0]).toBeLessThan(1e6);
    expect((await heapOf(space, "run outer.R", { HOME: space.dir }))[0]).toBeGreaterThan(5e6);
  });

  test("a large counts file gets room for its numbers, and no more nodes", async () => {
    const space = workspace({
      "s.R": 'cat(gc()[, "gc trigger"] * c(1, 8))',
      "c.csv": `id,a\n${`${"g".repeat(2000)},1\n`.repeat(9000)}`,
    });
    const [nodes, bytes] = (await space.wrapr("run s.R c.csv out.csv")).stdout.split(" ").map(Number);
    expect([nodes < 1e6, Math.round(bytes / 2 ** 20)]).toEqual([true, 119]);
  });

  test("sessions and calls size it too", async () => {
    const script = workspace().write("s.R", "unused <- function() DESeq2::DESeq\nnodes <- function() gc()[1, 3]\n");
    expect(await call(script, "nodes")).toBeGreaterThan(7e6);
    const R = await RSession.start({ scripts: script });
    expect(await R.call("nodes").finally(() => R.close())).toBeGreaterThan(7e6);
  });
});
