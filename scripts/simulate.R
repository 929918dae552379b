# Writes the example data: 300 genes in 6 samples, of which the first 30 differ fourfold with the treatment.
set.seed(20240101)
samples <- data.frame(
  sample = c(paste0("control", 1:3), paste0("treated", 1:3)),
  condition = rep(c("control", "treated"), each = 3),
  batch = rep(c("a", "b", "c"), 2)
)
effect <- c(rep(c(4, 0.25), 15), rep(1, 270))
means <- exp(rnorm(300, 4.5, 1.8)) * outer(effect, samples$condition == "treated", `^`)
means <- sweep(means, 2, runif(6, 0.7, 1.4), "*")
counts <- matrix(rnbinom(length(means), mu = means, size = 20), 300, dimnames = list(NULL, samples$sample))
table <- data.frame(gene_id = sprintf("gene%03d", 1:300), counts)
write.table(table, "examples/data/counts.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
write.csv(samples, "examples/data/samples.csv", quote = FALSE, row.names = FALSE)

# A paired time course: 30 genes rise with the hours, and 20 more do so in the mutants alone.
set.seed(20240102)
study <- expand.grid(hour = c(0, 6, 24), patient = 1:8)
study <- data.frame(
  sample = paste0("p", study$patient, "_", study$hour, "h"), patient = study$patient,
  genotype = ifelse(study$patient <= 4, "WT", "mutant"), hour = study$hour
)
rise <- sqrt(study$hour / 24) * 1.5
effects <- outer(1:300 <= 30, rise) + outer(1:300 %in% 31:50, rise * (study$genotype == "mutant"))
level <- 2^(rnorm(300, 7, 2) + effects + matrix(rnorm(300 * 8, sd = 0.4), 300)[, study$patient])
reads <- matrix(rnbinom(length(level), mu = level, size = 30), 300, dimnames = list(NULL, study$sample))
dir.create("examples/data/study", showWarnings = FALSE)
table <- data.frame(gene_id = sprintf("gene%03d", 1:300), reads)
write.table(table, "examples/data/study/counts.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
write.csv(study, "examples/data/study/samples.csv", quote = FALSE, row.names = FALSE)
