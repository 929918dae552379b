# Simulates rounds of one experiment into the folder of its name: experiments.R <name> <rounds>.
# As in a whole annotation, two thirds of the genes are silent or nearly so.
# Each round's truth is a log2 fold change for each gene.
args <- commandArgs(trailingOnly = TRUE)
name <- args[[1]]
genes <- 9000
expressed <- 3000

arms <- c("control", "drug")
sheet <- switch(name,
  "null" = data.frame(condition = rep(arms, each = 3)),
  "paired-null" = ,
  "paired" = data.frame(patient = rep(1:6, 2), condition = rep(arms, each = 6)),
  "batch" = data.frame(batch = c(1, 1, 1, 2, 3, 3, 1, 2, 2, 2, 2, 3), condition = rep(arms, each = 6)),
  "interaction" = data.frame(genotype = rep(c("WT", "KO"), each = 6), condition = rep(arms, each = 3))
)
rownames(sheet) <- paste0("s", seq_len(nrow(sheet)))
write.csv(sheet, file.path(name, "sheet.csv"))

planted <- function(count) {
  replace(numeric(genes), sample(expressed, count), sample(c(-1, 1), count, TRUE) * runif(count, 0.5, 2))
}
by_group <- function(group, sd) matrix(rnorm(genes * max(group), sd = sd), genes)[, group]

for (round in seq_len(as.integer(args[[2]]))) {
  set.seed(round)
  level <- c(2^rnorm(expressed, 8, 2), 2^runif(genes - expressed, -8, 1.5))
  dispersion <- (0.03 + 1 / pmax(level, 1)) * 10 / rchisq(genes, 12)
  truth <- planted(if (endsWith(name, "null")) 0 else 300)
  drug <- sheet$condition == "drug"
  effects <- switch(name,
    "null" = 0,
    "batch" = outer(truth, drug) + by_group(sheet$batch, 0.7),
    "interaction" = outer(truth, drug & sheet$genotype == "KO") + outer(planted(300), drug) +
      outer(planted(300), sheet$genotype == "KO"),
    outer(truth, drug) + by_group(sheet$patient, 0.7)
  )
  means <- outer(level, runif(nrow(sheet), 0.6, 1.6)) * 2^effects
  counts <- matrix(rnbinom(length(means), mu = means, size = 1 / dispersion), genes)
  dimnames(counts) <- list(paste0("g", seq_len(genes)), rownames(sheet))
  write.csv(counts, file.path(name, paste0(round, ".csv")))
  writeLines(as.character(truth), file.path(name, paste0(round, ".csv.truth")))
}
