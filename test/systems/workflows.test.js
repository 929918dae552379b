import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { readCounts, readTable } from "wrapr-node";
import { shimmed } from "../exec/support.js";
import { EXAMPLE, needing, ROOT, WRAPR, workspace } from "../support/index.js";

needing("R linux snakemake DESeq2 edgeR", "the shim under Snakemake", () => {
  test("runs script: rules warm, to the same files", { timeout: 400_000 }, async () => {
    const space = await shimmed();
    const study = `${ROOT}examples/data`;
    const targets = "results/deseq2.csv results/edger.csv";
    const snakemake = (folder) =>
      `snakemake -s ${ROOT}/bench/workflow/Snakefile -c 1 -d ${folder} ${targets} --config counts=${study}/counts.tsv samples=${study}/samples.csv`;
    const runs = await Promise.all([
      space.sh(snakemake("plain")),
      space.within(`${snakemake("first")} && ${snakemake("second")}`),
    ]);
    expect(runs.map(({ exitCode, stderr }) => exitCode && stderr)).toEqual([0, 0]);
    for (const path of targets.split(" ").flatMap((name) => [`first/${name}`, `second/${name}`]))
      expect(space.read(path)).toBe(space.read(path.replace(/^\w+/, "plain")));
    const [{ jobs, parents }] = await space.servers();
    expect([jobs, parents.flatMap(({ notReady }) => Object.entries(notReady))]).toEqual([12, []]);
  });
});

needing("R snakemake cwltool", "in pipelines", () => {
  const open = () => {
    const space = workspace({ "bin/.keep": "" });
    symlinkSync(WRAPR, space.path("bin/wrapr"));
    return { ...space, env: { PATH: `${space.path("bin")}:${process.env.PATH}`, XDG_CACHE_HOME: space.tmp } };
  };
  const totals = async (path) => {
    const table = await readCounts(path);
    return table.columnNames.map((name) => Math.round(table.numbers(name).reduce((sum, value) => sum + value)));
  };

  test("one run feeds the next", async () => {
    const space = open();
    expect(await space.sh(`wrapr run filter ${EXAMPLE.counts} | wrapr run normalize - out.csv`)).toMatchObject({
      exitCode: 0,
      stderr: "",
    });
    expect(await totals(space.path("out.csv"))).toEqual(Array(6).fill(1e6));
  });

  test("Snakemake runs the workflow", async () => {
    const space = open();
    expect(
      (
        await space.exec("snakemake", ["--snakefile", `${ROOT}/examples/pipelines/Snakefile`, "--cores", "2"], {
          env: space.env,
        })
      ).exitCode,
    ).toBe(0);
    expect([space.list("results"), (await readTable(space.path("results/qc.csv"))).nrow]).toEqual([
      ["filtered.csv", "normalized.csv", "normalized.size_factors.csv", "qc.csv", "qc.html"],
      6,
    ]);
  });

  test("cwltool runs the tool", async () => {
    const space = open();
    const args = [
      `${ROOT}/examples/pipelines/wrapr-run.cwl`,
      "--script",
      "normalize",
      "--counts",
      EXAMPLE.counts,
      "--param",
      "method=cpm",
    ];
    expect((await space.exec("cwltool", args, { env: space.env })).exitCode).toBe(0);
    expect([await totals(space.path("output.csv")), space.json("result.json").params]).toEqual([
      Array(6).fill(1e6),
      { method: "cpm", sparse: null },
    ]);
  });
});
