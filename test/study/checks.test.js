import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { runStudy } from "wrapr-node";
import { needing } from "../support/index.js";
import { INPUTS, LEAN, snapshot, studySpace, TREATMENT, wordsOfPage } from "./support.js";

const BASE = `${INPUTS}method: edger\n`;
const SCRIPTS = {
  "absent.R": "library(stats)\nlibrary(nosuchpackage)\nif (requireNamespace('optional')) optional::f()",
  "broken.R": "1\nx <- (]",
};

needing("R edgeR statmod", "before any fit", () => {
  test.each([
    [
      `${TREATMENT}  - name: b\n    contrast: [condition, treatd, control]`,
      2,
      /line 7: condition has no level "treatd"/,
    ],
    [
      `${TREATMENT}  - {name: b, design: ~ condition + sex, contrast: "condition,treated,control"}`,
      2,
      /line 7: design names no column "sex"/,
    ],
    [`design: ~ condition + (1 | batch)\n${TREATMENT}`, 2, /makes a mixed model.*use method: limma/],
    [`${TREATMENT}sets: sets.gmt`, 2, /line 7: .* none of the 176 genes in the sets of sets.gmt/],
    [`${TREATMENT}exclude: {s7: lost}`, 2, /line 7: exclude names no sample "s7"/],
    [`${TREATMENT}transform: {remove: bacth}`, 2, /line 7: remove names no column "bacth"/],
    [`${TREATMENT}normalize: tpm`, 2, /needs each gene's length/],
    [`${TREATMENT}steps: [broken.R]`, 2, /broken.R has a syntax error at line 2/],
    [
      `${TREATMENT}steps: [absent.R]`,
      127,
      /^wrapr: package nosuchpackage is not installed, and is needed for: absent\n {2}install in R: install.packages\("nosuchpackage"\)/,
    ],
    [
      "comparisons:\n- {contrast: 'condition,treated,control'}\n- {contrast: 'condition,treated,control', method: limma}",
      2,
      /line 6: two comparisons are called/,
    ],
  ])("%#: a study is refused, and leaves nothing", async (text, exitCode, message) => {
    const space = studySpace(BASE + text, SCRIPTS);
    const before = space.list();
    expect(await space.study("-o", "new/results")).toMatchObject({
      exitCode,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
    expect([space.list(), space.leftovers()]).toEqual([before, []]);
  });

  test("a refusal leaves earlier results as they are, and --keep-going runs the steps that it can", async () => {
    const space = studySpace(`${BASE}${LEAN}${TREATMENT}`, SCRIPTS);
    await space.stepsRun();
    const before = snapshot(space.path("results"));
    space.write("study.yaml", `${BASE}${LEAN}${TREATMENT}steps: [absent.R]`);
    await expect(runStudy(space.path("study.yaml"))).rejects.toMatchObject({ code: "R_PACKAGE_MISSING" });
    expect(snapshot(space.path("results"))).toEqual(before);
    expect(await space.study("--keep-going")).toMatchObject({
      exitCode: 127,
      stdout: expect.stringContaining("1 step failed"),
    });
    expect(space.read("results/report.html")).toContain("package nosuchpackage is not installed");
  });
});

needing("R edgeR statmod", "what a study says", () => {
  test("a package in a branch that is not taken refuses nothing, and lengths need not be read by each step", async () => {
    const lengths = Array.from({ length: 300 }, (_, i) => `gene${String(i + 1).padStart(3, "0")},1000\n`).join("");
    const space = studySpace(`${BASE}${LEAN}${TREATMENT}lengths: lengths.csv\nsteps: [rare.R]`, {
      "rare.R": "if (FALSE) nosuchpackage::f()",
      "lengths.csv": `gene,length\n${lengths}`,
    });
    const { exitCode, stderr } = await space.study("-q");
    expect([exitCode, stderr.match(/warning: .*/g)]).toEqual([
      0,
      ["warning: rare.R names package nosuchpackage, which is not installed"],
    ]);
  });

  test("a warning about one comparison of a shared fit names that one alone, and the workbook names a joint test", async () => {
    const space = studySpace(
      `${BASE}${LEAN}design: ~ genotype * factor(hour)\ncomparisons:
      - {name: early, contrast: [hour, 6, 0]}
      - {name: late, contrast: [hour, 24, 0]}
      - {name: any, design: ~ patient + hour, reduced: ~ patient, contrast: [hour, 24, 0]}`,
      {},
      { paired: true },
    );
    expect((await space.study("-q")).stderr.match(/warning: .*the effect of/g)).toEqual([
      "warning: in early, the effect of",
      "warning: in late, the effect of",
    ]);
    const parts = Object.values(unzipSync(readFileSync(space.path("results/results.xlsx"))));
    expect(Buffer.concat(parts).toString()).toContain(
      "any difference by hour; the fold change, up and down are of hour 24 vs 0",
    );
  });

  test("sets that too few replicates cannot confirm are named as such, and exclusions of one reason together", async () => {
    const space = studySpace(
      `${BASE}${LEAN}${TREATMENT}genes: genes.gtf\nsets: sets.gmt\nalpha: 0.01\nexclude: {control1: lost, treated1: lost}`,
    );
    await space.stepsRun();
    expect(wordsOfPage(space.read("results/report.html"))).toMatch(
      /none is a hit.* may be chance: RESPONSE \(up\), GROWTH \(down\)\..*excluded: control1, treated1 \(lost\)/s,
    );
  });

  test("the advice of a warning works as it is given", async () => {
    const space = studySpace(`${BASE}${LEAN}${TREATMENT}`);
    space.write(
      "counts.tsv",
      space.read("counts.tsv").replace(/^(gene\d+)\t(\d+)/gm, (_, id, count) => `${id}\t${count >> 7}`),
    );
    const [, advice] = /tiny library.*give (.*)/.exec((await space.study()).stderr);
    space.write("study.yaml", `${BASE}${LEAN}${advice}\n${TREATMENT}`);
    expect((await space.study("-q")).stderr).toBe("");
    expect(space.rows("results/tables/samples.csv").map(({ sample }) => sample)).not.toContain("control1");
  });
});

test.each([
  [
    { "results/report.html": "mine" },
    [],
    "results has files that wrapr study did not write, and needs their names: report.html",
  ],
  [{}, ["-o", "."], "needs their names: study.yaml"],
  [{ results: "a file" }, [], "cannot write in results: it is a file"],
  [{}, ["-j", "0"], "-j takes a whole number from 1"],
  [{}, ["--partition", "short"], "Slurm's options need --executor slurm"],
  [{}, ["--verify"], "--verify takes a folder of results"],
])("%#: the folder and the flags are checked first", async (files, flags, message) => {
  const space = studySpace(BASE + TREATMENT, files);
  const before = snapshot(space.dir, { hidden: true });
  expect(await space.study(...flags)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(snapshot(space.dir, { hidden: true })).toEqual(before);
});

test("runStudy refuses an unknown option", async () => {
  await expect(runStudy("study.yaml", { outdir: "x" })).rejects.toThrow(
    'unknown option "outdir"; did you mean outDir?',
  );
});
