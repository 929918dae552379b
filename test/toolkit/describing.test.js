import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTable } from "wrapr-node";
import { EXAMPLE, needing, rscript, workspace } from "../support/index.js";
import { GTF, run, withOracle } from "./support.js";

needing("R", "stats and outliers", () => {
  const check = withOracle(
    "entropy <- apply(x, 1, function(v) -sum(prop.table(v[v > 0]) * log(prop.table(v[v > 0]))))",
  );

  test("stats describes each gene and each sample", async () => {
    const { output, tables } = await run("stats", { top: 3 });
    await check(
      output,
      "cbind(mean = rowMeans(x), sd = apply(x, 1, sd), zeros = rowSums(x == 0), zero_fraction = rowMeans(x == 0), entropy)",
    );
    await check(
      tables.samples,
      `t(apply(x, 2, function(v) c(total = sum(v), mean = mean(v), setNames(quantile(v), c("min", "q25", "median", "q75", "max")),
        zeros = sum(v == 0), zero_fraction = mean(v == 0), nonzero_mean = mean(v[v > 0]), top_share = sum(tail(sort(v), 3)) / sum(v))))`,
    );
  });

  test("the genes of the lowest entropy are flagged", async () => {
    await check(
      (await run("outliers", { quantile: 0.1 })).output,
      "data.frame(entropy, outlier = rank(entropy) <= 30, top_sample = colnames(x)[apply(x, 1, which.max)], top_share = apply(prop.table(x, 1), 1, max))",
    );
  });

  const FEW = "id,a,b,c,d\nsilent,0,0,0,0\nlone,0,9,0,0\neven,5,6,7,8\nspike,10,1034,10,12\n";

  test("a gene without reads keeps its row, and one in a single sample is flagged", async () => {
    const { stdout } = await workspace({ "c.csv": FEW }).wrapr("run outliers c.csv");
    expect(stdout).toMatch(/\nsilent,NA,NA,NA,NA\nlone,0,TRUE,b,1\neven,1.37\d+,FALSE,d,/);
  });

  test("a count that dominates its gene shrinks by steps towards the next highest", async () => {
    const { stdout, stderr } = await workspace({ "c.csv": FEW }).wrapr("run outliers c.csv -p method=shrink");
    expect(stdout).toBe(
      `id,a,b,c,d\nsilent,0,0,0,0\nlone,0,0,0,0\neven,5,6,7,8\nspike,10,${12 + 1022 / 4 ** 3},10,12\n`,
    );
    expect(stderr).toContain("shrank counts of 2 genes; 1 of those");
  });
});

needing("R pheatmap edgeR statmod", "heatmap", () => {
  const check = withOracle("v <- log2(edgeR::cpm(x) + 1)");
  const clustered = (rows) => `z <- t(scale(t(v[${rows}, ]))); z[hclust(dist(z))$order, hclust(dist(t(z)))$order]`;

  test("shows the most variable genes, and the samples' distances", async () => {
    const { output, tables, plots } = await run("heatmap", { top: 20 }, { plots: true });
    await check(output, clustered("order(-apply(v, 1, var))[1:20]"));
    await check(tables.distances, "as.matrix(dist(t(v)))");
    expect(plots.map(({ name }) => name)).toEqual(["heatmap", "sample-distances"]);
  });

  test.each([
    ["log values", "log2(x[c(1, 3, 5), ] + 1)", "v"],
    ["normalized counts", "edgeR::cpm(x)[c(1, 3, 5), ]", "log2(v + 1)"],
    ["the logs of single reads", "log2(x[1:150, ] %% 4 + 1)", "v"],
  ])("does not scale the samples of a few genes' %s", async (_, values, logged) => {
    const space = workspace();
    const input = `x <- as.matrix(read.delim("${EXAMPLE.counts}", row.names = 1)); v <- ${values}`;
    rscript(`${input}; write.csv(v, "v.csv")`, { cwd: space.dir });
    await space.wrapr("run heatmap v.csv h.csv");
    const same = `h <- as.matrix(read.csv("h.csv", row.names = 1)); cat(all.equal(h, t(scale(t(${logged})))[rownames(h), colnames(h)]))`;
    expect(rscript(`${input}; ${same}`, { cwd: space.dir })).toBe("TRUE");
  });

  test("shows a list by symbol or ID, and names what it lacks", async () => {
    const { output, notices } = await run(
      "heatmap",
      { genes: ["SYM3", "gene001", "NONE", "SYM8"] },
      { genes: GTF, plots: true },
    );
    await check(output, clustered("c(3, 1, 8)"));
    expect(notices).toContain("the counts lack 1 gene: NONE");
  });

  test("shows the top genes of a result, whose volcano plot labels them and keeps its name", async () => {
    const space = workspace();
    const flags = `--meta-in ${EXAMPLE.samples} --genes ${GTF} --plots p --plot-format pdf`;
    await space.wrapr(`run edger ${EXAMPLE.counts} de.tsv.gz ${flags}`);
    await space.wrapr(`run heatmap ${EXAMPLE.counts} h.csv ${flags} -p results=de.tsv.gz -p top=5`);
    const [de, shown] = await Promise.all(["de.tsv.gz", "h.csv"].map((name) => readTable(space.path(name))));
    const p = de.numbers("PValue");
    const top = [...p.keys()]
      .filter((row) => p[row] >= 0)
      .sort((a, b) => p[a] - p[b])
      .slice(0, 5);
    expect([...shown.rowNames].sort()).toEqual(top.map((row) => de.rowNames[row]).sort());
    expect(space.list("p")).toEqual(["heatmap.pdf", "plot-001.pdf", "plot-002.pdf", "sample-distances.pdf"]);
    const symbols = top.map((row) => de.column("symbol")[row]);
    expect(wordsInPdf(space.path("p/plot-002.pdf"))).toEqual(expect.arrayContaining(symbols));
    expect(wordsInPdf(space.path("p/heatmap.pdf"))).toEqual(expect.arrayContaining([...symbols, "condition", "batch"]));
  });
});

/** R compresses each page, and splits a word where it moves letters closer. */
function wordsInPdf(path) {
  const page = /stream\n(x.*?)endstream/s.exec(readFileSync(path, "latin1"))[1];
  const text = inflateSync(Buffer.from(page, "latin1")).toString("latin1");
  return [...text.matchAll(/\((.*)\)\]? T[jJ]/g)].map(([, word]) => word.replace(/\) -?\d+ \(/g, ""));
}
