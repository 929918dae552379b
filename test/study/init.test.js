import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { needing, workspace } from "../support/index.js";
import { DATA, studySpace } from "./support.js";

/** The draft for a sheet that is given by its columns. */
async function draftFor(columns) {
  const cells = Object.values(columns).map((text) => text.split(" "));
  const names = cells[0].map((_, i) => `s${i + 1}`);
  const space = workspace({
    "c.csv": `gene,${names}\n${[1, 2].map((g) => `g${g},${names.map((_, i) => 7 * g + i * i)}\n`).join("")}`,
    "s.csv": `sample,${Object.keys(columns)}\n${names.map((name, i) => `${name},${cells.map((own) => own[i])}\n`).join("")}`,
  });
  const { stdout } = await space.wrapr("init c.csv --meta-in s.csv -o -");
  const { method, design, comparisons } = parse(stdout);
  return { text: stdout, method, design, contrasts: comparisons.map(({ contrast }) => contrast.join(" ")) };
}

test.each([
  [{ dex: "trt untrt trt untrt trt untrt", cell: "a a b b c c" }, "~ cell + dex", ["dex trt untrt"]],
  [{ rep: "1 2 3 1 2 3", genotype: "KO KO KO WT WT WT" }, "~ genotype", ["genotype KO WT"]],
  [{ batch: "1 1 1 2 2 2", dose: "10 0 5 10 0 5" }, "~ factor(batch) + factor(dose)", ["dose 5 0", "dose 10 0"]],
  [{ donor: "a a b b c c", "drug given": "no yes no yes no yes" }, "~ donor + `drug given`", ["drug given yes no"]],
  [
    { virus: "RV RV none none RV RV none none", eos: "eos none eos none eos none eos none" },
    "~ eos + virus",
    ["virus RV none", "eos eos none"],
  ],
  [{ mouse: "a a b b c c d d", diet: "x x x x y y y y" }, "~ diet + (1 | mouse)", ["diet y x"]],
])("a design is guessed from %j", async (columns, design, contrasts) => {
  const method = design.includes("|") ? "limma" : "deseq2";
  expect(await draftFor(columns)).toMatchObject({
    text: expect.stringContaining("# GUESS"),
    method,
    design,
    contrasts,
  });
});

test("a batch that is confounded is left out, and said to be", async () => {
  const { design, text } = await draftFor({ batch: "a a b b", condition: "control control treated treated" });
  expect(design).toBe("~ condition");
  expect(text).toContain("# batch is left out, since its effect cannot be told apart from that of condition.");
});

test("without replicates there is no comparison", async () => {
  expect((await draftFor({ condition: "a b" })).contrasts).toEqual([]);
});

test("single cells are added up", async () => {
  const { stdout } = await workspace().wrapr([
    "init",
    join(DATA, "cells"),
    "--meta-in",
    join(DATA, "cells.csv"),
    "-o",
    "-",
  ]);
  expect(parse(stdout)).toMatchObject({
    sum_by: ["donor", "cell_type"],
    min_cells: 10,
    split_by: "cell_type",
    design: "~ condition",
  });
});

test("no file is replaced, and none is written for inputs that do not match", async () => {
  const space = studySpace("mine", { "other.csv": "sample,condition\nx,a\n" });
  expect(await space.wrapr("init counts.tsv --meta-in samples.csv")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("replaces no file"),
  });
  expect((await space.wrapr("init counts.tsv --meta-in other.csv -o new.yaml")).exitCode).toBe(2);
  expect([space.read("study.yaml"), space.has("new.yaml")]).toEqual(["mine", false]);
});

needing("R edgeR statmod", "a draft", () => {
  test("runs as it is from another folder, with the flags that made the inputs match", async () => {
    const space = studySpace("", { "plans/.keep": "" }, { paired: true });
    space.write("samples.csv", space.read("samples.csv").replace(/^(p\d_\d+h)/gm, "$1.bam"));
    await space.wrapr(
      "init counts.tsv --meta-in samples.csv --strip-suffix .bam --where hour!=6 --exclude p8_24h -o plans/a.yaml",
    );
    const { exitCode, stdout } = await space.wrapr("study plans/a.yaml");
    expect([exitCode, ...stdout.split("\n").map((line) => line.split("  ")[0])]).toEqual([
      0,
      "comparison",
      "genotype mutant vs WT",
      "hour 24 vs 0",
      expect.stringContaining("plans/results/report.html"),
      "",
    ]);
    expect(space.rows("plans/results/tables/samples.csv")).toHaveLength(15);
  });
});
