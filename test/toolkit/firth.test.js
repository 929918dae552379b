import { beforeAll, expect, test } from "vitest";
import { readTable } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

/** Twelve samples in each of three groups. The first 20 of 120 genes are four times as high in b. */
const EXPERIMENT = `set.seed(3); s <- data.frame(group = rep(c("a", "b", "c"), each = 12), age = round(runif(36, 20, 70), 1), label = c("x", "y"), pair = 1:12)
rownames(s) <- paste0("s", 1:36); mu <- c(2^runif(119, 6, 10), 0.2) * 4^outer(1:120 <= 20, s$group == "b") * rep(runif(36, 0.5, 2), each = 120)
write.csv(matrix(rnbinom(4320, mu = mu, size = 10), 120, dimnames = list(paste0("g", 1:120), rownames(s))), "c.csv"); write.csv(s, "s.csv")`;

needing("R logistf DESeq2", "firth", () => {
  const space = workspace();
  const inR = (code) => rscript(code.replaceAll("\n", "; "), { cwd: space.dir });
  beforeAll(() => inR(EXPERIMENT));
  const firth = (...flags) => space.wrapr(["run", "firth", "c.csv", "de.csv", "--meta-in", "s.csv", ...flags]);
  const hits = async () => {
    const table = await readTable(space.path("de.csv"));
    return [...table.rowNames].filter(
      (_, row) => table.numbers("padj")[row] < 0.1 && table.numbers("log2FoldChange")[row] > 0,
    );
  };

  test("gives logistf's figures on log normalized counts, finds the planted genes, and has a report", async () => {
    const run = await firth(
      "-p",
      "design=~ age + group",
      "-p",
      "contrast=group,b,a",
      "-p",
      "threads=2",
      "--report",
      "r.html",
    );
    expect(run).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(/^wrapr: compared group b vs a: of 119 genes tested/),
    });
    expect(await hits()).toEqual(Array.from({ length: 20 }, (_, i) => `g${i + 1}`));
    const same =
      inR(`x <- as.matrix(read.csv("c.csv", row.names = 1)); s <- read.csv("s.csv"); de <- read.csv("de.csv", row.names = 1)
      v <- log2(t(t(x) / DESeq2::estimateSizeFactorsForMatrix(x)) + 1); genes <- c(1, 30, 60, 90)
      direct <- function(g) { s$g <- v[g, ]; f <- logistf::logistf(I(group == "b") ~ g + age, s[1:24, ], control = logistf::logistf.control(maxit = 500), plcontrol = logistf::logistpl.control(maxit = 500)); c(coef(lm(g ~ age + group, s))[["groupb"]], coef(f)[["g"]], log(f$prob[["g"]])) }
      cat(all.equal(with(de[genes, ], rbind(log2FoldChange, logOddsRatio, log(pvalue))), sapply(genes, direct), tolerance = 1e-4, check.attributes = FALSE))`);
    expect(same).toBe("TRUE");
    expect(space.read("r.html")).toMatch(/20 went up.*Volcano plot.*penalized likelihood ratio test/s);
  });

  test("finds nothing for a meaningless label, and warns of small groups", async () => {
    const run = await firth("-p", "design=~ label", "-p", "contrast=label,y,x", "--where", "group=a");
    expect(run.stderr).toMatch(/warning: label y vs x has 6 against 6 samples. With under ten.*0 up and 0 down/s);
  });

  test.each([
    [["design=~ pair + group", "contrast=group,b,a"], "as for pairs, a logistic regression gives false hits"],
    [["design=~ age"], "age is no such comparison"],
    [["design=~ group", "contrast=group,b+c,a"], "is no such comparison"],
    [["design=~ group", "reduced=~ 1"], "takes neither reduced nor lfc"],
  ])("refuses %j", async (params, message) => {
    const run = await firth(...params.flatMap((param) => ["-p", param]));
    expect(run).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(message) });
  });
});
