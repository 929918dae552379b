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
