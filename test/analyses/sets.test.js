import { beforeAll, expect, test } from "vitest";
import { readTable } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

/**
 * Six subjects in each arm, with two samples each. Under the drug the set UP rises and DOWN falls, in tissue a alone.
 * The genes of TOGETHER move with a factor of each sample's own, which by chance is a little higher under the drug.
 */
const EXPERIMENT = `set.seed(2)
s <- data.frame(subject = rep(paste0("p", 1:12), each = 2), tissue = c("a", "b"), condition = rep(c("control", "drug"), each = 12))
rownames(s) <- paste0("s", 1:24)
sets <- c(list(UP = 1:30, DOWN = 31:60, TOGETHER = 61:160, FAINT = c(161:172, 781:800)), split(201:760, paste0("IDLE", rep(1:14, 40))))
drug <- s$condition == "drug"
noise <- resid(lm(rnorm(24, sd = 0.6) ~ drug * s$tissue)) + 0.3 * drug
logs <- c(runif(780, 6, 10), rep(-4, 20)) + outer(rep(c(0.8, -0.8, 0), c(30, 30, 740)), drug & s$tissue == "a") + outer(1:800 %in% sets$TOGETHER, noise)
logs <- logs + matrix(rnorm(800 * 12, sd = 0.1), 800)[, rep(1:12, each = 2)]
x <- matrix(rnbinom(800 * 24, mu = 2^logs, size = 30), 800, dimnames = list(paste0("g", 1:800), rownames(s)))
write.csv(x, "counts.csv"); write.csv(s, "sheet.csv"); saveRDS(sets, "sets.rds")
write.csv(data.frame(gene_id = rownames(x), symbol = paste0("S", 1:800), length = 1000), "genes.csv", row.names = FALSE)
writeLines(paste0(names(sets), "\\t\\t", sapply(sets, function(i) paste0("S", i, collapse = "\\t"))), "sets.gmt")`;

needing("R DESeq2 edgeR statmod", "gene sets", () => {
  const space = workspace();
  const inR = (code) => rscript(`source(${JSON.stringify(space.write("oracle.R", code))})`, { cwd: space.dir });
  beforeAll(() => inR(EXPERIMENT));
  const INPUTS = "--meta-in sheet.csv --genes genes.csv -p sets=sets.gmt -p contrast=condition,drug,control".split(" ");
  async function analyse(tool, out, ...flags) {
    const run = await space.wrapr(["run", tool, "counts.csv", `${out}.csv`, ...INPUTS, ...flags]);
    expect(run).toMatchObject({ exitCode: 0 });
    return { ...run, sets: await readTable(space.path(`${out}.sets.csv`)) };
  }
  const hitsOf = (table, ...keys) =>
    [...table.rowNames].flatMap((name, row) =>
      table.numbers("FDR")[row] < 0.1
        ? [...keys.map((key) => table.column(key)[row]), name, table.column("direction")[row]].join(" ")
        : [],
    );
  const PRELUDE = `suppressMessages(library(edgeR)); s <- read.csv("sheet.csv", row.names = 1); sets <- readRDS("sets.rds")
    x <- as.matrix(read.csv("counts.csv", row.names = 1))[1:780, ]; sets$FAINT <- 161:172
    same <- function(a, b) cat(isTRUE(all.equal(a, b, check.attributes = FALSE)), "")
    z_of <- function(de) sign(de$logFC) * qnorm(de$PValue / 2, lower.tail = FALSE)`;

  test("are tested by limma's fry and camera, among the tested genes, and a hit must pass both", async () => {
    const { sets, stderr } = await analyse("edger", "a", "--where", "tissue=a");
    expect(hitsOf(sets).sort()).toEqual(["DOWN down", "UP up"]);
    expect(stderr).toContain(
      "gene sets of condition drug vs control: of 18 tested, 1 up and 1 down at an FDR below 0.1",
    );
    expect(stderr).not.toContain("length");
    expect(
      inR(`${PRELUDE}
        ours <- read.csv("a.sets.csv", row.names = 1)[names(sets), ]; z <- z_of(read.csv("a.csv")[1:780, ])
        a <- s$tissue == "a"; design <- model.matrix(~condition, s[a, ])
        fried <- fry(voom(calcNormFactors(DGEList(x[, a])), design), sets, design, sort = "none", standardize = "none")
        same(ours[c("size", "fry_PValue", "fry_FDR")], fried[c("NGenes", "PValue", "FDR")])
        same(ours[c("camera_PValue", "camera_FDR")], cameraPR(z, sets, inter.gene.cor = 0.005, sort = FALSE)[c("PValue", "FDR")])
        same(ours$FDR, p.adjust(ours$PValue, "BH"))
        same(all(ours$PValue >= pmax(ours$camera_PValue, ours$fry_PValue)), TRUE)
        same(strsplit(ours["DOWN", "genes"], ";")[[1]], paste0("S", intersect(order(z), which(z < -sqrt(2) & 1:780 %in% 31:60))))
        same(ours["TOGETHER", "camera_FDR"] < 0.1, TRUE)`),
    ).toBe("TRUE ".repeat(6));
  });

  test("do not depend on the order of the samples, and an earlier run's table is warned of", async () => {
    inR('write.csv(read.csv("counts.csv", row.names = 1)[c(24:13, 1:12)], "turned.csv")');
    const flags = [...INPUTS, "--where", "tissue=b"];
    await space.wrapr(["run", "edger", "counts.csv", "o1.csv", ...flags]);
    await space.wrapr(["run", "edger", "turned.csv", "o2.csv", ...flags]);
    const change =
      'p <- function(f) read.csv(f, row.names = 1)[paste0("IDLE", 1:14), "fry_PValue"]; cat(max(abs(p("o1.sets.csv") / p("o2.sets.csv") - 1)))';
    expect(Number(inR(change))).toBeLessThan(0.02);
    const again = await space.wrapr("run edger counts.csv o1.csv --meta-in sheet.csv");
    expect(again.stderr).toContain("warning: o1.sets.csv is from an earlier run");
  });

  test("have rows for each level and comparison, which enrich finds again in the genes' table", async () => {
    space.write(
      "both.csv",
      "name,column,numerator,denominator\non,condition,drug,control\noff,condition,control,drug\n",
    );
    const flags = "--meta-in sheet.csv --genes genes.csv -p sets=sets.gmt -p contrasts=both.csv -p split_by=tissue";
    await space.wrapr(`run deseq2 counts.csv d.csv ${flags}`);
    const wanted = ["a off DOWN up", "a off UP down", "a on DOWN down", "a on UP up"];
    const sets = await readTable(space.path("d.sets.csv"));
    expect([sets.nrow, hitsOf(sets, "tissue", "comparison").sort()]).toEqual([4 * 18, wanted]);
    const run = await space.wrapr("run enrich d.csv e.csv -p sets=sets.gmt");
    expect(run.stderr).toMatch(/warning: without the samples, enrich cannot rule out.*\n.*give -p sets to deseq2/);
    const preranked = hitsOf(await readTable(space.path("e.csv")), "tissue", "comparison");
    expect(preranked).toEqual(expect.arrayContaining([...wanted, "a on TOGETHER up"]));
  });

  test("allow for a random term, and rank the genes anew under a threshold", async () => {
    const design = "design=~ tissue + condition + (1 | subject)";
    await analyse("limma", "m", "-p", design, "-p", "lfc=1", "--params-out", "m.json");
    expect(
      inR(`${PRELUDE}
        ours <- read.csv("m.sets.csv", row.names = 1)[names(sets), ]; design <- model.matrix(~ tissue + condition, s)
        v <- voom(calcNormFactors(DGEList(x)), design); rho <- ${space.json("m.json").correlation}
        same(ours$fry_PValue, fry(v, sets, design, c(0, 0, 1), block = s$subject, correlation = rho, sort = "none", standardize = "none")$PValue)
        fit <- eBayes(lmFit(v, design, block = s$subject, correlation = rho))
        z <- zscoreT(fit$t[, 3], fit$df.total, approx = TRUE, method = "hill")
        same(ours$camera_PValue, cameraPR(z, sets, inter.gene.cor = 0.005, sort = FALSE)$PValue)`),
    ).toBe("TRUE TRUE ");
  });

  test("are bounded in size, and adjusted within each file", async () => {
    const lines = Array.from(
      { length: 10 },
      (_, i) => `MORE${i}\t\t${[1, 2, 3, 4, 5].map((j) => `g${300 + 5 * i + j}`).join("\t")}\n`,
    );
    space.write("more.gmt", lines.join(""));
    const flags = ["-p", "sets=sets.gmt,more.gmt", "-p", "min_size=5", "-p", "max_size=30", "--where", "tissue=a"];
    const { sets } = await analyse("limma", "b", ...flags);
    expect([...new Set(sets.numbers("size"))].sort((a, b) => a - b)).toEqual([5, 12, 30]);
    expect(
      inR(
        `${PRELUDE}\nours <- read.csv("b.sets.csv"); same(ours$FDR, ave(ours$PValue, ours$source, FUN = function(p) p.adjust(p, "BH")))`,
      ),
    ).toBe("TRUE ");
  });

  test("enrich gives cameraPR's figures for a ranked list, and Fisher's for ora", async () => {
    await analyse("edger", "r", "--where", "tissue=a");
    inR(
      `de <- na.omit(read.csv("r.csv", colClasses = "character")); write.table(de[c("symbol", "logFC")], "r.rnk", sep = "\\t", quote = FALSE, row.names = FALSE, col.names = FALSE)`,
    );
    await space.wrapr("run enrich r.rnk ranked.csv -p sets=sets.gmt");
    await space.wrapr("run enrich r.csv scored.csv -p sets=sets.gmt -p score=logFC");
    expect(space.read("scored.csv")).toBe(space.read("ranked.csv"));
    await space.wrapr("run enrich r.csv ora.csv -p sets=sets.gmt -p method=ora");
    expect(
      inR(`${PRELUDE}
        de <- read.csv("r.csv")[1:780, ]; ora <- read.csv("ora.csv")
        same(read.csv("ranked.csv", row.names = 1)[names(sets), "PValue"], cameraPR(de$logFC, sets, sort = FALSE)$PValue)
        fisher <- function(set, direction) {
          is_hit <- de$FDR < 0.1 & (de$logFC > 0) == (direction == "up")
          fisher.test(1:780 %in% sets[[set]], is_hit, alternative = "greater")$p.value
        }
        same(ora$PValue, mapply(fisher, ora$set, ora$direction)); same(nrow(ora), 36L)`),
    ).toBe("TRUE TRUE TRUE ");
  });

  test("enrich still finds the sets where the p-values were rounded to 0", async () => {
    inR('de <- read.csv("r.csv"); de$PValue <- round(de$PValue, 3); write.csv(de, "rounded.csv", row.names = FALSE)');
    const run = await space.wrapr("run enrich rounded.csv e.csv -p sets=sets.gmt");
    const found = await readTable(space.path("e.csv"));
    expect([run.stderr, hitsOf(found)]).toEqual([
      expect.stringContaining("PValue is rounded to 0"),
      expect.arrayContaining(["DOWN down", "UP up"]),
    ]);
  });

  test.each([
    ["gene,logFC,PValue\nS1,1,0.001\nS2,1,0.01\nS3,2,0.01\n", "", "only the hits"],
    ["gene,a,b\nS1,1,2\nS2,3,4\n", "", "expected the results of DESeq2, edgeR or limma"],
    ["gene,score\nS1,1\nS2,3\nS200,-1\nS201,-2\n", "-p method=ora", "a ranked list has no p-values"],
    ["gene,score\nS1,1\nS2,-3\n", "-p min_size=3", "no set has 3 of the genes; the largest has 2"],
  ])("enrich refuses %j", async (table, flags, message) => {
    space.write("bad.csv", table);
    const run = await space.wrapr(`run enrich bad.csv none.csv -p sets=sets.gmt -p min_size=1 ${flags}`.trim());
    expect([run.exitCode, run.stderr, space.has("none.csv")]).toEqual([1, expect.stringContaining(message), false]);
  });

  test("a script's own param sets stays its own", async () => {
    space.write("own.R", "#' @param sets string = none\ncat(params$sets)");
    expect(await space.wrapr("run own.R -p sets=mine")).toMatchObject({ exitCode: 0, stdout: "mine" });
  });
});
