import { expect, test } from "vitest";
import { readTable, Table } from "wrapr-node";
import { EXAMPLE, needing, workspace } from "../support/index.js";
import { GTF, run, withOracle } from "./support.js";

needing("R DESeq2 edgeR", "normalize and transform", () => {
  const check = withOracle(`exons <- read.delim(gtf, header = FALSE); len <- colSums(matrix(exons$V5 - exons$V4 + 1, 2))
    holes <- replace(x, cbind(1:300, rep_len(1:6, 300)), 0); d <- model.matrix(~condition, s)`);

  test.each([
    ["library", "prop.table(x, 2)"],
    ["tmm", "edgeR::cpm(edgeR::calcNormFactors(edgeR::DGEList(x)))"],
    ["fpkm", "edgeR::rpkm(x, len)"],
    ["tpm", "prop.table(edgeR::rpkm(x, len), 2) * 1e6"],
  ])("normalize by %s is that of edgeR", async (method, direct) => {
    await check((await run("normalize", { method }, { genes: GTF })).output, direct);
  });

  test("a sparse table gets DESeq2's poscounts, and the factors are a further table", async () => {
    const whole = await readTable(EXAMPLE.counts);
    const rows = [...whole.rowNames].map((id, i) => [
      id,
      ...whole.columnNames.map((name, j) => (i % 6 === j ? 0 : whole.numbers(name)[i])),
    ]);
    const counts = workspace({ "c.csv": [["id", ...whole.columnNames], ...rows].join("\n") }).path("c.csv");
    const { output, tables } = await run("normalize", { method: "median_of_ratios" }, { counts });
    const factors =
      'DESeq2::sizeFactors(DESeq2::estimateSizeFactors(DESeq2::DESeqDataSetFromMatrix(holes, s, ~1), "poscounts"))';
    await check(output, `t(t(holes) / ${factors})`);
    await check(tables.size_factors, `cbind(library_size = colSums(holes), size_factor = ${factors})`);
  });

  test("tpm takes the input's own lengths, and the advice for a gene without one works", async () => {
    const space = workspace({ "c.csv": "id,Length,a,b\ng1,1000,10,0\ng2,3000,90,7\ng3,NA,5,5\ng4,NA,0,0\n" });
    const refused = await space.wrapr("run normalize c.csv o.csv -p method=tpm");
    expect([refused.exitCode, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/no length for 1 gene with reads: g3\n.*keep=length > 0/),
    ]);
    const { stdout } = await space.sh(
      "wrapr run filter c.csv -p 'keep=length > 0' --annotate | wrapr run normalize - -p method=tpm",
    );
    expect(stdout.replace(/\d+\.\d+/g, (number) => Math.round(number))).toBe(
      "id,a,b\ng1,250000,0\ng2,750000,1000000\n",
    );
  });

  test.each([
    [{}, "log2(x + 1)"],
    [{ base: 10, pseudocount: 0.5 }, "log10(x + 0.5)"],
    [{ method: "clr" }, "apply(x + 1, 2, function(v) log(v / exp(mean(log(v)))))"],
    [{ method: "logcpm" }, "edgeR::cpm(edgeR::calcNormFactors(edgeR::DGEList(x)), log = TRUE)"],
    [{ method: "rlog" }, "`rownames<-`(DESeq2::rlog(x)[, ], rownames(x))"],
    [{ remove: ["batch"] }, "limma::removeBatchEffect(log2(x + 1), s$batch)"],
    [
      { method: "vst", design: "~ condition" },
      "SummarizedExperiment::assay(DESeq2::varianceStabilizingTransformation(DESeq2::DESeqDataSetFromMatrix(x, s, ~condition), blind = FALSE))",
    ],
  ])("transform %j is the package's", async (params, direct) => {
    const { output, notices } = await run("transform", params);
    await check(output, direct, 1e-6);
    expect(notices.join()).toContain("these values are for plots");
  });

  const sheet = (columns) =>
    Table.fromColumns({
      sample: ["control", "treated"].flatMap((arm) => [1, 2, 3].map((i) => arm + i)),
      condition: [..."cccttt"],
      ...columns,
    });

  test("an unbalanced batch and a slope are taken out as limma does, and the design is protected", async () => {
    const metadata = sheet({ batch: [1, 1, 2, 1, 2, 2], rin: [7.5, 9.1, 8.2, 6.9, 8.8, 7.7] });
    const { output } = await run("transform", { remove: ["batch", "rin"], design: "~ condition" }, { metadata });
    await check(
      output,
      "limma::removeBatchEffect(log2(x + 1), c(1, 1, 2, 1, 2, 2), covariates = scale(c(7.5, 9.1, 8.2, 6.9, 8.8, 7.7)), design = d)",
    );
  });

  test.each([
    ["normalize", { method: "tpm" }, {}, /needs each gene's length.*--lengths, or --genes/],
    ["normalize", { method: "rpm" }, {}, /one of cpm, median_of_ratios, tmm, tpm, fpkm, library, not "rpm"$/],
    ["transform", { remove: ["lane"] }, {}, /remove names no column "lane"/],
    ["transform", { pseudocount: 0 }, {}, /0 has no logarithm/],
    [
      "transform",
      { remove: ["run"], design: "~ condition" },
      { metadata: sheet({ run: [..."aabccc"] }) },
      /run is confounded with the design/,
    ],
  ])("%s refuses %j", async (name, params, options, message) => {
    expect((await run(name, params, options)).error.message).toMatch(message);
  });

  test("the scripts pipe into each other, and log values are not taken for counts", async () => {
    const space = workspace();
    const steps = `wrapr run filter ${EXAMPLE.counts} --genes ${GTF} -p 'keep=mean(all) > 5' | wrapr run normalize - -p method=library | wrapr run transform - o.csv`;
    await space.sh(steps);
    await check(await readTable(space.path("o.csv")), "log2(prop.table(x[rowMeans(x) > 5, ], 2) + 1)");
    await space.wrapr(`run transform ${EXAMPLE.counts} logs.csv`);
    for (const script of ["normalize", "transform", "stats", "outliers"])
      expect(await space.wrapr(`run ${script} logs.csv`)).toMatchObject({
        exitCode: 1,
        stderr: expect.stringContaining("these are log values"),
      });
  });
});
