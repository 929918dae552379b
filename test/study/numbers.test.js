// A study's numbers against those of single commands on the user's own files.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needing } from "../support/index.js";
import { DATA, INPUTS, LEAN, studySpace, TREATMENT } from "./support.js";

/** The rows of one comparison, under the columns of the single command's table. `renamed` has the study's names. */
function expectSame(space, table, comparison, file, renamed = {}) {
  const single = space.rows(file);
  const own = space
    .rows(`results/tables/${table}.csv`)
    .filter((row) => comparison === undefined || row.comparison === comparison);
  expect(single.length).toBeGreaterThan(5);
  expect(own.map((row) => Object.keys(single[0]).map((name) => row[renamed[name] ?? name]))).toEqual(
    single.map(Object.values),
  );
}

async function run(space, line) {
  expect(await space.sh(`wrapr run -q ${line}`)).toMatchObject({ exitCode: 0 });
}

needing("R edgeR statmod", "a study equals the single commands", () => {
  test("with designs, methods and samples of each comparison's own, and with sets", async () => {
    const space = studySpace(
      `${INPUTS}genes: genes.gtf\nexclude: {p3_6h: lost}\nmethod: edger\ndesign: ~ genotype + factor(hour)\nsets: sets.gmt\nfigures: false\ncomparisons:
      - {name: early, contrast: [hour, 6, 0]}
      - {name: genotype, contrast: [genotype, mutant, WT]}
      - {name: late, contrast: [hour, 24, 0]}
      - {name: mixed, method: limma, design: "~ genotype + (1 | patient)", contrast: [genotype, mutant, WT], where: hour!=0}
      - {name: any, design: ~ patient + hour, reduced: ~ patient, contrast: [hour, 24, 0]}`,
      {},
      { paired: true },
    );
    expect((await space.stepsRun()).filter((name) => /^(edger|limma)/.test(name))).toEqual([
      "edger: any",
      "edger: early; late",
      "edger: genotype",
      "limma: mixed",
    ]);
    const given = "--meta-in samples.csv --genes genes.gtf --exclude p3_6h";
    const singles = {
      late: "edger -p 'design=~ genotype + factor(hour)' -p contrast=hour,24,0",
      genotype: "edger -p 'design=~ genotype + factor(hour)' -p contrast=genotype,mutant,WT",
      mixed: "limma -p 'design=~ genotype + (1 | patient)' -p contrast=genotype,mutant,WT --where hour!=0",
      any: "edger -p 'design=~ patient + hour' -p 'reduced=~ patient' -p contrast=hour,24,0",
    };
    for (const [name, words] of Object.entries(singles)) {
      await run(space, `${words} counts.tsv ${name}.csv ${given} -p sets=sets.gmt`);
      expectSame(space, "genes", name, `${name}.csv`, { "P.Value": "PValue", "adj.P.Val": "FDR" });
      expectSame(space, "sets", name, `${name}.sets.csv`);
    }
    for (const [table, words] of [
      ["normalized", "normalize -p method=tmm"],
      ["transformed", "transform -p method=logcpm"],
      ["samples", "qc -p group=hour"],
    ]) {
      await run(space, `${words} counts.tsv ${table}.csv ${given}`);
      expectSame(space, table, undefined, `${table}.csv`);
    }
    const { description } = space
      .json("results/ro-crate-metadata.json")
      ["@graph"].find(({ name }) => name === "limma: mixed");
    expect(await space.sh(`cd results; ${description}`)).toMatchObject({ exitCode: 0 });
    expect(space.read("results/out.csv")).toBe(space.read("mixed.csv"));
  }, 180_000);

  test("with a contrasts file, and levels that YAML would change", async () => {
    const space = studySpace(
      `${INPUTS}${LEAN}method: limma\ncomparisons:\n- {name: a, contrast: [on, 007, no]}\n- {contrasts: k.csv}`,
      {
        "k.csv": "name,column,numerator,denominator\nb,dose,1.10,1.1\n",
        "samples.csv": `sample,on,dose\n${[1, 2, 3].map((i) => `control${i},no,1.1\ntreated${i},007,1.10\n`).join("")}`,
      },
    );
    await space.stepsRun();
    await run(space, "limma counts.tsv a.csv --meta-in samples.csv -p design=~on -p contrast=on,007,no");
    await run(space, "limma counts.tsv b.csv --meta-in samples.csv -p contrasts=k.csv");
    for (const name of ["a", "b"]) expectSame(space, "genes", name, `${name}.csv`);
  });

  test("for single cells, of which the folder keeps the sums and the source's checksum", async () => {
    const space = studySpace(
      `counts: cells\nsamples: cells.csv\nsum_by: [donor, cell_type]\nmin_cells: 10\nsplit_by: cell_type\nmethod: edger\n${LEAN}${TREATMENT}`,
    );
    for (const name of ["cells", "cells.csv"]) cpSync(join(DATA, name), space.path(name), { recursive: true });
    await space.stepsRun();
    await run(
      space,
      "edger cells de.csv --meta-in cells.csv --sum-by donor,cell_type --min-cells 10 -p split_by=cell_type -p contrast=condition,treated,control --json r.json",
    );
    expectSame(space, "genes", "treatment", "de.csv");
    expect(
      space
        .read("results/inputs/counts.csv")
        .split("\n")[0]
        .split(",")
        .filter((name) => /^d\d_/.test(name)),
    ).toHaveLength(11);
    expect(space.json("results/inputs/origin.json").sources[0]).toEqual({
      key: "counts",
      path: "cells",
      sha256: space.json("r.json").inputs[1].sha256,
    });
    rmSync(space.path("cells"), { recursive: true });
    expect(await space.wrapr("study --verify results")).toMatchObject({ exitCode: 0 });
  });

  test("for salmon's folders, with their lengths", async () => {
    const space = studySpace(
      `counts: salmon\nsamples: samples.csv\ntx2gene: tx.csv\nmethod: edger\n${LEAN}${TREATMENT}`,
    );
    const [[, ...samples], ...rows] = space
      .read("counts.tsv")
      .trim()
      .split("\n")
      .map((line) => line.split("\t"));
    for (const [j, sample] of samples.entries()) {
      const lines = rows.map(
        (row, i) => `t${i}\t1000\t${500 + ((i * (j + 1)) % 300)}.5\t1\t${Number(row[j + 1]) + 0.25}\n`,
      );
      space.write(`salmon/${sample}/quant.sf`, `Name\tLength\tEffectiveLength\tTPM\tNumReads\n${lines.join("")}`);
    }
    space.write("tx.csv", `tx,gene\n${rows.map((_, i) => `t${i},g${i >> 1}\n`).join("")}`);
    await space.stepsRun();
    await run(
      space,
      "edger salmon de.csv --meta-in samples.csv --tx2gene tx.csv -p contrast=condition,treated,control",
    );
    expectSame(space, "genes", "treatment", "de.csv");
    expect(space.read("results/report.html")).toContain("The fit was corrected for gene lengths.");
  });

  test("for a sheet whose numbers are a factor with an order of its own", async () => {
    const space = studySpace(`counts: counts.tsv\nsamples: s.rds\nmethod: edger\ndesign: ~ dose\n${LEAN}`);
    const sheet =
      'data.frame(dose = factor(rep(c(5, 1), each = 3), c(5, 1)), row.names = read.csv("samples.csv")$sample)';
    await space.exec("Rscript", ["-e", `saveRDS(${sheet}, "s.rds")`]);
    await space.stepsRun();
    await run(space, "edger counts.tsv de.csv --meta-in s.rds -p design=~dose");
    expectSame(space, "genes", "dose 1 vs 5", "de.csv");
  });
});

needing("R DESeq2 edgeR", "DESeq2", () => {
  test("makes one fit for different columns, and each comparison has the numbers and sets that it has alone", async () => {
    const space = studySpace(
      `${INPUTS}${LEAN}genes: genes.gtf\nsets: sets.gmt\ndesign: ~ batch + condition\n${TREATMENT}  - {name: b, contrast: [batch, b, a]}`,
    );
    expect(await space.stepsRun()).toEqual(["deseq2: treatment; b", "gene sets: treatment; b", "quality control"]);
    await run(
      space,
      "deseq2 counts.tsv de.csv --meta-in samples.csv --genes genes.gtf -p sets=sets.gmt -p 'design=~ batch + condition' -p contrast=batch,b,a",
    );
    expectSame(space, "genes", "b", "de.csv");
    expectSame(space, "sets", "b", "de.sets.csv");
  }, 120_000);
});

needing("R edgeR statmod org.Hs.eg.db GO.db", "an OrgDb", () => {
  test("is kept as tables, so that its genes and terms stay as they were", async () => {
    const space = studySpace(`${INPUTS}${LEAN}genes: org.Hs.eg.db\nsets: ["GO:CC"]\nmethod: edger\n${TREATMENT}`);
    space.write(
      "counts.tsv",
      space.read("counts.tsv").replace(/^gene(\d+)/gm, (_, number) => 6100 + Number(number)),
    );
    await space.stepsRun();
    await run(
      space,
      "edger counts.tsv de.csv --meta-in samples.csv --genes org.Hs.eg.db -p sets=GO:CC -p contrast=condition,treated,control",
    );
    expectSame(space, "genes", "treatment", "de.csv");
    expectSame(space, "sets", "treatment", "de.sets.csv");
    expect(space.read("results/study.yaml")).toContain("sets: [inputs/GO-CC.gmt]");
    expect(space.json("results/renv.lock").Packages["org.Hs.eg.db"].Source).toBe("Bioconductor");
    expect(space.read("results/report.html")).toMatch(
      /The sets were those of GO:CC.*Genome wide annotation for Human/s,
    );
  }, 120_000);
});
