import { symlinkSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { compareTables, RSession, readCounts, readTable, WrapR } from "wrapr-node";
import { EXAMPLE, needing, ROOT, WRAPR, workspace } from "./support/index.js";

const run = (name, params, options) =>
  new WrapR(name, { counts: EXAMPLE.counts, metadata: EXAMPLE.samples, params, ...options }).execute();

needing("R DESeq2 edgeR statmod", "the ready scripts, against the packages called directly", () => {
  let R;
  beforeAll(async () => {
    R = await RSession.start();
    await R.eval(
      "x <- as.matrix(read.delim(counts, row.names = 1)); s <- read.csv(samples, row.names = 1, stringsAsFactors = TRUE); NULL",
      EXAMPLE,
    );
  });
  afterAll(() => R.close());

  const contrast = "condition,control,treated".split(",");
  test.each([
    ["pseudocount", { pseudocount: 0.5 }, "x + 0.5", 0],
    ["filter", { min_count: 50, min_samples: 3 }, "x[apply(x >= 50, 1, sum) >= 3, ]", 0],
    ["normalize", {}, "edgeR::cpm(x)", 0],
    ["normalize", { method: "median_of_ratios" }, "t(t(x) / DESeq2::estimateSizeFactorsForMatrix(x))", 0],
    [
      "qc",
      { group: "condition" },
      "data.frame(library_size = colSums(x), detected = colSums(x > 0), prcomp(t(log2(edgeR::cpm(x) + 1))[, order(-apply(log2(edgeR::cpm(x) + 1), 1, var))])$x[, 1:2], outlier = FALSE)",
      4,
    ],
    ["vst", {}, "DESeq2::varianceStabilizingTransformation(x)", 0],
    [
      "deseq2",
      { design: "~ batch + condition", contrast },
      'DESeq2::results(DESeq2::DESeq(DESeq2::DESeqDataSetFromMatrix(x, s, ~ batch + condition)), c("condition", "control", "treated"))',
      2,
    ],
    [
      "edger",
      { design: "~ 0 + condition", contrast },
      "d <- model.matrix(~ 0 + condition, s); y <- edgeR::estimateDisp(edgeR::calcNormFactors(edgeR::DGEList(x[edgeR::filterByExpr(x, d), ])), d, robust = TRUE); de <- edgeR::topTags(edgeR::glmQLFTest(edgeR::glmQLFit(y, d, robust = TRUE), contrast = c(1, -1)), Inf)$table; `rownames<-`(de[match(rownames(x), rownames(de)), ], rownames(x))",
      2,
    ],
  ])("%s %j", async (name, params, direct, plots) => {
    const [result, expected] = await Promise.all([
      run(name, params, { plots: true }),
      R.eval(`as.data.frame({ ${direct} })`),
    ]);
    expect(
      compareTables(result.output, expected, { tolerance: 1e-6, absoluteTolerance: 1e-9, limit: 3 }),
    ).toMatchObject({ equal: true, differences: [] });
    expect([result.plots.length, result.stderr]).toEqual([plots, ""]);
  });

  test("a DESeqDataSet stays in R as a handle", async () => {
    const dds = await R.eval("DESeq2::DESeqDataSetFromMatrix(x, s, ~ condition)");
    expect([dds.classes, await R.call("dim", [dds]), await (await dds.get("design")).print()]).toEqual([
      ["DESeqDataSet"],
      [300, 6],
      "~condition",
    ]);
  });

  test("fractions, a wrong contrast and code in a design get clear messages", async () => {
    const space = workspace({
      "c.csv": "id,control1,control2,treated1,treated2\ng1,1.5,2,3,9\ng2,10,12,30,25\ng3,7,3,8,4\n",
    });
    const counts = space.path("c.csv");
    for (const name of ["deseq2", "edger", "vst"])
      await expect(run(name, {}, { counts })).rejects.toThrow("-p round=true");
    expect((await run("edger", { round: true }, { counts, cwd: space.dir })).output.nrow).toBe(3);
    expect(space.list()).toEqual(["c.csv"]);
    await expect(run("deseq2", { contrast: ["condition", "treated", "none"] })).rejects.toThrow(
      "its levels are control, treated",
    );
    await expect(run("edger", { design: "~ condition(quit())" })).rejects.toThrow("condition, batch");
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
      ["filtered.csv", "normalized.csv", "qc.csv", "qc.html"],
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
      { method: "cpm" },
    ]);
  });
});
