import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { EXAMPLE, needing, ROOT, rscript, workspace } from "../support/index.js";
import {
  cellsOf,
  DOWN,
  fits,
  idsOf,
  pointsOf,
  recordsOf,
  saved,
  savedCsv,
  UP,
  withBrowser,
  wordsOf,
} from "./support.js";

const STUDY = ["counts.tsv", "samples.csv"].map((name) => join(ROOT, "examples/data/study", name));
const READ = `x <- as.matrix(read.delim("${EXAMPLE.counts}", row.names = 1))
  s <- read.csv("${EXAMPLE.samples}", row.names = 1, stringsAsFactors = TRUE)[colnames(x), ]\n`;
const OPEN = "x <- read_counts(); s <- read_metadata(); s$condition <- factor(s$condition)\n";

// DESeq2 takes seconds to load, so its size factors are asked for once.
let sizeFactors;
const withRatios = () => {
  sizeFactors ??= rscript(`${READ}dput(unname(DESeq2::estimateSizeFactorsForMatrix(x)))`).replaceAll("\n", "");
  return `${READ}f <- ${sizeFactors}`;
};
const numbersOf = (code) => rscript(code).trim().split(" ").map(Number);
const near = (numbers) =>
  numbers.map((value) => expect.toSatisfy((shown) => Math.abs(shown - value) <= 6e-4 * Math.abs(value)));
const lead = (page) => page.innerText("#summary .lead");

function counted(records, fold, fdr, alpha, least = 0) {
  const folds = records
    .filter((row) => Number(row[fdr]) < alpha && Math.abs(row[fold]) >= least)
    .map((row) => row[fold]);
  const [up, down] = [1, -1].map((sign) => folds.filter((value) => sign * value > 0).length.toLocaleString("en"));
  return `${up} went up and ${down} went down`;
}

async function countsShown(page) {
  return (await cellsOf(page, "#numbers")).map(([, , count]) => Number(count));
}

needing("R chromium DESeq2 edgeR statmod", "a report on differential expression", () => {
  const visit = withBrowser();
  async function analyse(script, words = [], [counts, samples] = [EXAMPLE.counts, EXAMPLE.samples], files = {}) {
    const space = workspace({ "s.R": script, ...files });
    const name = /^\w+$/.test(script) ? script : "s.R";
    const run = await space.wrapr(["run", name, counts, "o.csv", "--meta-in", samples, "--report", "r.html", ...words]);
    expect(run).toMatchObject({ exitCode: 0 });
    return { space, path: space.path("r.html"), records: recordsOf(space.read("o.csv")) };
  }

  let ours;
  let strongest;
  beforeAll(async () => {
    ours = await analyse("deseq2", ["-p", "contrast=condition,treated,control"]);
    strongest = ours.records.filter(({ padj }) => padj !== "NA").sort((a, b) => a.pvalue - b.pvalue);
  }, 120_000);

  test("opens with what was found, and follows the reader's thresholds", async () => {
    const page = await visit(ours.path);
    const said = (...bounds) => counted(ours.records, "log2FoldChange", "padj", ...bounds);
    expect(await lead(page)).toBe(
      `condition treated vs control: of 300 genes tested, ${said(0.1)} at an FDR below 0.1.`,
    );
    const ups = strongest.filter((row) => row.log2FoldChange > 0).slice(0, 5);
    expect((await cellsOf(page, "#hits")).slice(0, 5).map(([id, fold]) => [id, Number(fold)])).toEqual(
      ups.map((row) => [row.gene_id, ...near([Number(row.log2FoldChange)])]),
    );
    const coloured = async () =>
      Promise.all(
        ["#volcano", "#ma"].flatMap((plot) =>
          [UP, DOWN].map(async (colour) => (await pointsOf(page, plot, colour)).length),
        ),
      );
    const before = await coloured();
    await page.fill("#fdr", "1e-6");
    await page.fill("#fold", "2");
    expect([said(1e-6, 2) === said(0.1), await lead(page)]).toEqual([false, expect.stringContaining(said(1e-6, 2))]);
    await expect
      .poll(async () => (await coloured()).map((count, i) => count > 0 && count < before[i]))
      .toEqual([true, true, true, true]);
    await page.selectOption("#filter", "down");
    expect(recordsOf(await savedCsv(page))).toEqual(
      strongest.filter((row) => row.padj < 1e-6 && row.log2FoldChange <= -2),
    );
  });

  test("ties a point to its row, and to DESeq2's own normalized counts", async () => {
    const page = await visit(ours.path);
    const [rightmost] = (await pointsOf(page, "#volcano", UP)).sort((a, b) => b.x - a.x);
    await page.click("#volcano", { position: rightmost });
    const [{ gene_id: gene }] = strongest
      .filter((row) => row.padj < 0.1)
      .sort((a, b) => b.log2FoldChange - a.log2FoldChange);
    expect([await page.textContent("#gene"), await page.textContent("#rows [aria-pressed=true]")]).toEqual([
      gene,
      gene,
    ]);
    const expected = numbersOf(`${withRatios()}; cat((x["${gene}", ] / f)[order(s$condition)])`);
    expect(await countsShown(page)).toEqual(near(expected));
  });

  test("has R's library sizes and principal components, and the methods as run", async () => {
    const page = await visit(ours.path);
    const expected = numbersOf(`${withRatios()}; pc <- log2(edgeR::cpm(x) + 1)
      pc <- prcomp(t(pc[order(-apply(pc, 1, var)), ]))$x[, 1:2]
      cat(rbind(colSums(x), f, t(pc)))`);
    expect((await cellsOf(page, "#samples")).flatMap((row) => row.slice(1, 5).map(Number))).toEqual(near(expected));
    const drawn = () => page.innerHTML("#pca");
    const byCondition = await drawn();
    await page.selectOption("#colour", "batch");
    await expect.poll(drawn).not.toBe(byCondition);
    const version = rscript('cat(format(packageVersion("DESeq2")))');
    expect(await page.textContent("#methods")).toMatch(
      new RegExp(
        `6 samples .* DESeq2 ${version} .* ~ condition\\. The comparison was condition treated vs control.*median of ratios.* Wald test.*Independent filtering.*an FDR below 0.1.$`,
      ),
    );
    const licensed = (await page.textContent("main")).match(/(?<=== )[\w-]+(?= [\d.]+ ==\n\n.)/g);
    expect(licensed).toEqual(expect.arrayContaining(["d3-array", "d3-scale"]));
  });

  test("works by keyboard, on a phone's width", async () => {
    const page = await visit(ours.path, { width: 360 });
    const tabTo = async (selector) => {
      for (
        let i = 0;
        i < 60 && !(await page.evaluate((wanted) => document.activeElement.matches(wanted), selector));
        i++
      )
        await page.keyboard.press("Tab");
    };
    await tabTo("#search");
    await page.keyboard.type(strongest[40].gene_id);
    await page.keyboard.press("Enter");
    expect(await page.textContent("#gene")).toBe(strongest[40].gene_id);
    await page.fill("#search", "");
    await tabTo("#rows th:nth-child(2), #rows th:nth-child(2) *");
    await page.keyboard.press("Enter");
    const [faintest] = ours.records.toSorted((a, b) => a.baseMean - b.baseMean);
    await expect.poll(async () => (await idsOf(page))[0]).toBe(faintest.gene_id);
    await tabTo("#rows .gene");
    await page.keyboard.press("Enter");
    expect([await page.textContent("#gene"), await fits(page)]).toEqual([faintest.gene_id, true]);
  });

  test("has its summary, hits and plots without JavaScript", async () => {
    const page = await visit(ours.path, { javaScriptEnabled: false });
    const text = await page.innerText("main");
    expect([text.match(/\d+ went up and \d+ went down/g), text.includes(strongest[0].gene_id)]).toEqual([
      [counted(ours.records, "log2FoldChange", "padj", 0.1)],
      true,
    ]);
    expect(await page.locator("svg:visible").count()).toBe(6);
  });

  test("offers each of several comparisons", async () => {
    const contrasts =
      'name,column,numerator,denominator,at,across\nlate,hour,24,0,genotype=WT,\n<b>gap,hour,24,0,,"genotype,mutant,WT"\n';
    const { path, records } = await analyse(
      "limma",
      ["-p", "design=~ patient + genotype * hour", "-p", "contrasts=k.csv"],
      STUDY,
      { "k.csv": contrasts },
    );
    const page = await visit(path);
    for (const name of ["<b>gap", "late"]) {
      await page.selectOption("#comparison", name);
      const own = records.filter(({ comparison }) => comparison === name);
      expect(await lead(page)).toMatch(
        new RegExp(`^${name} \\(hour 24 vs 0.*${counted(own, "logFC", "adj.P.Val", 0.1)}`),
      );
      expect(recordsOf(await savedCsv(page)).sort((a, b) => a.gene_id.localeCompare(b.gene_id))).toEqual(
        own.sort((a, b) => a.gene_id.localeCompare(b.gene_id)),
      );
    }
    expect(new Set((await cellsOf(page, "#numbers")).map(([, group]) => group))).toContain("mutant, 24");
    expect(await page.textContent("#methods")).toMatch(
      /limma .* and edgeR .*filterByExpr with min.count 10.*TMM.*voom/,
    );
  });

  test("tells a test of several terms from the fold change that is shown", async () => {
    const { path, records } = await analyse(
      "edger",
      ["-p", "design=~ patient + hour", "-p", "reduced=~ patient", "-p", "contrast=hour,24,0"],
      STUDY,
    );
    const page = await visit(path);
    expect(await lead(page)).toContain(
      `${records.filter(({ FDR }) => FDR < 0.1).length} differ by hour at an FDR below 0.1; in hour 24 vs 0`,
    );
    expect([await page.textContent("#methods"), await page.locator("svg[aria-label=Dispersions]").count()]).toEqual([
      expect.stringContaining("tested against ~ patient"),
      1,
    ]);
  });

  const EDGER = "library(edgeR); d <- model.matrix(~ condition, s); y <- calcNormFactors(DGEList(x))\n";
  const TMM = "e <- edgeR::calcNormFactors(x) * colSums(x); f <- e / exp(mean(log(e)))";
  test.each([
    [
      "DESeq2",
      "library(DESeq2); dds <- DESeq(DESeqDataSetFromMatrix(x, s, ~ batch + condition)); other <- results(dds, name = resultsNames(dds)[2])\nres <- results(dds, alpha = 0.01); write.csv(res[order(res$padj), ], out.fn)",
      ["log2FoldChange", "padj", 0.01],
      "condition treated vs control",
      /~ batch \+ condition\. The comparison was condition treated vs control\. The test was the Wald test.*method BH/,
      withRatios,
    ],
    [
      "edgeR",
      `${EDGER}y <- estimateDisp(y, d); lrt <- glmLRT(glmFit(y, d)); write_output(topTags(lrt, Inf)$table)`,
      ["logFC", "FDR", 0.05],
      "conditiontreated",
      /edgeR .*\(Intercept\), conditiontreated.*likelihood ratio/,
      () => READ + TMM,
    ],
    [
      "limma",
      `${EDGER}v <- voom(y, d); fit <- eBayes(lmFit(v, d)); write_output(round(topTable(fit, 2, Inf), 3))`,
      ["logFC", "adj.P.Val", 0.05],
      "conditiontreated",
      /limma .*moderated t-test/,
      () => READ + TMM,
    ],
  ])("knows a user's own script for %s", async (_, script, bounds, label, methods, factors) => {
    const { path, records } = await analyse(OPEN + script);
    const page = await visit(path);
    expect(await lead(page)).toMatch(
      new RegExp(`^${label}: of \\d+ genes with a result, ${counted(records, ...bounds)} at an FDR below ${bounds[2]}`),
    );
    expect([await page.textContent("#methods"), await page.locator("svg[aria-label=Dispersions]").count()]).toEqual([
      expect.stringMatching(methods),
      1,
    ]);
    const gene = await page.textContent("#gene");
    expect(await countsShown(page)).toEqual(
      near(numbersOf(`${factors()}; cat((x["${gene}", ] / f)[order(s$condition)])`)),
    );
  });

  test("claims nothing from a fit that is not the table's", async () => {
    const { path } =
      await analyse(`${OPEN}${EDGER}decoy <- glmLRT(glmFit(y[, -1], model.matrix(~ batch, s[-1, ]), dispersion = 0.1)); rm(y)
      write_output(glmLRT(glmFit(x, d, dispersion = 0.1))$table)`);
    const page = await visit(path);
    expect(await page.innerText("#summary")).toMatch(
      /^Of 300 genes .* unadjusted p-value below 0.05.*does not tell what it compared/s,
    );
    expect(await page.textContent("#methods")).toMatch(
      /cannot tell the script's design.*its own, by the median of ratios/,
    );
    const gene = await page.textContent("#gene");
    expect(await countsShown(page)).toEqual(
      near(numbersOf(`${withRatios()}; cat((x["${gene}", ] / f)[order(s$condition)])`)),
    );
  });

  const FITTED = `${OPEN}library(edgeR); d <- model.matrix(~ 0 + condition, s); y <- estimateDisp(DGEList(x), d)
    test <- glmLRT(glmFit(y, d), contrast = c(-1, 1)); found <- topTags(test, Inf)$table\n`;
  test.each([
    [
      "a contrast",
      "write_output(found)",
      /^conditiontreated vs conditioncontrol: .*Up means higher in treated than in control/s,
    ],
    [
      "turned signs",
      "test$table$logFC <- -test$table$logFC; write_output(topTags(test, Inf)$table)",
      /^Of 300 .*does not tell what it compared/s,
    ],
    ["only the hits", "write_output(found[1:20, ])", /of 20 genes with a result.*lacks some of the 300 genes/s],
    ["Bonferroni", 'write_output(topTags(test, Inf, "bonferroni")$table)', /at an FWER below 0.05/],
    ["no adjustment", "found$FDR <- found$PValue; write_output(found)", /at an unadjusted p-value below/],
    [
      "a threshold",
      "test <- glmTreat(glmFit(y, d), contrast = c(-1, 1), lfc = 1); write_output(topTags(test, Inf)$table)",
      /for a log2 fold change beyond 1\./,
    ],
    [
      "a fit by another design",
      "rm(test); fit <- glmFit(y, model.matrix(~ batch + condition, s)); write_output(found)",
      /cannot tell the script's design/,
    ],
    [
      "a named list's rows",
      "write_output(do.call(rbind, list(a.1 = found, b = found)))",
      /^a\.1 \(conditiontreated vs conditioncontrol\): of 300 genes/,
    ],
    ["a fit that is gone", "rm(y, test); write_output(found)", /all 6 samples of the input/],
  ])("is truthful about %s", async (_, code, said) => {
    const page = await visit((await analyse(FITTED + code)).path);
    expect(`${await page.innerText("#summary")} ${await page.innerText("main")}`).toMatch(said);
  });

  test("shows no other gene's counts under an ID that repeats", async () => {
    const [first, second] = strongest.map((row) => row.gene_id);
    const files = { "c.tsv": readFileSync(EXAMPLE.counts, "utf8").replace(second, first) };
    const script = `${OPEN}fit <- limma::eBayes(limma::lmFit(v <- limma::voom(x), model.matrix(~ condition, s))); write_output(limma::topTable(fit, 2, Inf))`;
    const page = await visit((await analyse(script, [], ["c.tsv", EXAMPLE.samples], files)).path);
    await page.fill("#search", first);
    await page.click("#rows .gene");
    expect([await page.textContent("#gene"), await countsShown(page)]).toEqual([
      `${first}: its counts are not in this page`,
      [],
    ]);
  });

  test("takes DESeq2's test from the object whose p-values are the table's", async () => {
    const script = `${OPEN}library(DESeq2); dds <- DESeq(DESeqDataSetFromMatrix(x, s, ~ condition)); wald <- results(dds)
      dds <- nbinomLRT(dds, reduced = ~ 1); write.csv(results(dds), out.fn)`;
    const page = await visit((await analyse(script)).path);
    expect([await lead(page), await page.textContent("#methods")]).toEqual([
      expect.stringContaining("differ by the likelihood ratio test"),
      expect.not.stringContaining("Wald"),
    ]);
  });

  const MADE =
    "g <- rownames(read_counts()); one <- function(up) data.frame(logFC = 1, PValue = 0, FDR = as.numeric(seq_along(g) > up))\n";
  test.each([
    ["side by side", "write_output(data.frame(a = one(3), b = one(7), row.names = g))"],
    [
      "stacked",
      'write.csv(rbind(cbind(gene = g, contrast = "a", one(3)), cbind(gene = g, contrast = "b", one(7))), out.fn)',
    ],
  ])("finds comparisons that stand %s", async (_, write) => {
    const page = await visit((await analyse(MADE + write)).path);
    await page.selectOption("#comparison", "b");
    expect([await lead(page), await page.locator("#rows th:visible:has-text('FDR')").count()]).toEqual([
      expect.stringMatching(/^b: of 300 .* 7 went up and 0 went down/),
      1,
    ]);
    expect((await countsShown(page)).length).toBe(6);
  });

  test("keeps users' names as text, in its plots too", async () => {
    const awkward = "</script><img src=x onerror=alert(1)>{a|b}&\u0001";
    const files = {
      "c.tsv": readFileSync(EXAMPLE.counts, "utf8").replace(strongest[0].gene_id, awkward).replace("control1", "<i>'1"),
      "m.csv": readFileSync(EXAMPLE.samples, "utf8")
        .replace("control1", "<i>'1")
        .replaceAll(",treated", ",<svg onload=alert(1)>"),
    };
    const page = await visit((await analyse("edger", [], ["c.tsv", "m.csv"], files)).path);
    await page.fill("#search", "</script>");
    await page.click("#rows .gene");
    expect([await page.textContent("#gene"), await lead(page)]).toEqual([
      awkward,
      expect.stringContaining("<svg onload=alert(1)>"),
    ]);
    expect(await page.locator("svg[onload], img, i").count()).toBe(0);
    await expect
      .poll(() => wordsOf(page, "#heatmap"))
      .toEqual(expect.arrayContaining(["<i>'1", "<svg onload=alert(1)>"]));
    const png = await saved(page, "figure:has(#heatmap) [value=png]");
    expect(png.name).toMatch(/^c_edger_condition-[\w-]+-heatmap_[\da-f]{8}\.png$/);
  });

  const MANY = `set.seed(1); g <- sprintf("ENSG%011d", 1:60000)
    one <- function() { p <- runif(60000)^3; data.frame(baseMean = rexp(60000), log2FoldChange = rnorm(60000), lfcSE = rexp(60000), stat = rnorm(60000), pvalue = p, padj = p.adjust(p, "BH")) }\n`;
  const largeInputs = () => {
    const space = workspace();
    rscript(
      `${MANY}x <- matrix(rnbinom(60000 * 24, mu = exp(rnorm(60000, 4, 2)), size = 10), 60000, dimnames = list(g, paste0("s", 1:24)))
      write.csv(x, "c.csv"); write.csv(data.frame(sample = colnames(x), group = c("a", "b")), "m.csv", row.names = FALSE)`,
      { cwd: space.dir },
    );
    return [space.path("c.csv"), space.path("m.csv")];
  };

  test("holds all of 60,000 genes x 24 samples in under 10 MB", async () => {
    const { path, records } = await analyse(`${MANY}write_output(data.frame(one(), row.names = g))`, [], largeInputs());
    const page = await visit(path);
    expect([statSync(path).size < 10e6, await page.locator("div.omissions").count()]).toEqual([true, 0]);
    await page.fill("#search", "ENSG00000060000");
    expect(recordsOf(await savedCsv(page))).toEqual(records.slice(-1));
  });

  test("past its size keeps the strongest rows, and still counts them all", async () => {
    const { path, records } = await analyse(
      `${MANY}write_output(do.call(rbind, lapply(1:2, function(k) data.frame(gene = g, comparison = paste("c", k), one(), matrix(0L, 60000, 12)))))`,
    );
    const page = await visit(path);
    await page.selectOption("#comparison", "c 2");
    const said = (alpha) => counted(records.slice(-60000), "log2FoldChange", "padj", alpha);
    expect([await lead(page), await page.innerText("div.omissions")]).toEqual([
      expect.stringContaining(said(0.05)),
      expect.stringContaining("the strongest 100,000 of 120,000 rows"),
    ]);
    await page.fill("#fdr", "0.2");
    expect(await lead(page)).toContain(said(0.2));
    await page.fill("#fdr", "1");
    expect(await lead(page)).toMatch(/at least [\d,]+ went up/);
  });
});
