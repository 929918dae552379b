import { rscript, workspace } from "../support/index.js";

/**
 * A simulated experiment: 2 genotypes x 4 numbered patients each x 2 conditions, and three times that cut across.
 * Of 400 genes, the first 30 are +2 under the drug in WT alone, and the last 150 are nearly silent.
 */
const EXPERIMENT = `set.seed(1)
s <- expand.grid(condition = c("control", "drug"), patient = 1:8, stringsAsFactors = FALSE)
s <- cbind(s, genotype = rep(c("WT", "KO"), each = 8), time = rep(c(0, 0, 2, 2, 10, 10), length = 16), age = sample(20:70, 16))
s$year <- 2018 + s$patient %% 4 + (s$genotype == "WT")
rownames(s) <- paste0("s", 1:16)
level <- c(2^runif(250, 5, 11), rep(0.3, 150))
effect <- outer(seq_along(level) <= 30, s$condition == "drug" & s$genotype == "WT") * 2
own <- matrix(rnorm(400 * 8, sd = 0.3), 400)[, s$patient]
x <- matrix(rnbinom(400 * 16, mu = level * 2^(effect + own) * rep(runif(16, 0.7, 1.4), each = 400), size = 1 / (0.02 + 2 / level)), 400)
dimnames(x) <- list(sprintf("g%03d", 1:400), rownames(s))
write.csv(x, "counts.csv"); write.csv(s, "sheet.csv")
write.csv(replace(x, cbind(1:400, rep_len(1:16, 400)), 0), "sparse.csv")
write.csv(x * runif(6400, 0.95, 1.05), "estimated.csv")
write.csv(replace(x, TRUE, round(runif(6400, 800, 1600), 1)), "lengths.csv")`;

export function experiment() {
  const space = workspace();
  rscript(EXPERIMENT.replaceAll("\n", "; "), { cwd: space.dir });
  return space;
}

/** A sheet of the samples s1, s2 ..., from each column's cells between spaces. A "_" is a blank cell. */
export function sheetOf(columns) {
  const cells = Object.values(columns).map((text) => text.split(" ").map((cell) => (cell === "_" ? "" : `"${cell}"`)));
  const rows = cells[0].map((_, i) => [`s${i + 1}`, ...cells.map((column) => column[i])]);
  return [["sample", ...Object.keys(columns)], ...rows].map((row) => `${row}\n`).join("");
}

/** Counts of two genes for such a sheet. */
export function countsFor(columns) {
  const samples = Object.values(columns)[0].split(" ");
  const rows = [
    ["gene", (j) => `s${j + 1}`],
    ["g1", (j) => 100 + j],
    ["g2", (j) => 300 - j],
  ];
  return rows.map(([id, cell]) => `${[id, ...samples.map((_, j) => cell(j))]}\n`).join("");
}
