# Simulates a study of four cell lines, each treated and not: Rscript study-data.R GENES SAMPLES.
# As in the airway study, half of the genes have no reads, and a quarter enough to test.
size <- as.integer(commandArgs(TRUE))
set.seed(1)
genes <- sprintf("ENSG%011d", seq_len(size[[1]]))
sheet <- data.frame(
  sample = paste0("s", seq_len(size[[2]])), cell = rep_len(rep(LETTERS[1:4], each = 2), size[[2]]),
  dex = c("control", "treated")
)
level <- exp(rnorm(length(genes), 1, 3.2)) * (runif(length(genes)) < 0.62)
effect <- function(share) rnorm(length(genes), 0, 1) * (runif(length(genes)) < share)
effects <- cbind(A = 0, B = effect(0.05), C = effect(0.05), D = effect(0.05), control = 0, treated = effect(0.15))
means <- pmin(level * 2^(effects[, sheet$cell] + effects[, sheet$dex]), 1e6)
counts <- matrix(rnbinom(length(means), mu = means, size = 30), length(genes), dimnames = list(NULL, sheet$sample))
symbols <- paste0("SYM", seq_along(genes))
data.table::fwrite(data.frame(gene_id = genes, counts), "counts.csv")
write.csv(sheet, "samples.csv", row.names = FALSE)
write.csv(data.frame(gene_id = genes, symbol = symbols), "genes.csv", row.names = FALSE)
for (file in c("sets.gmt", "other-sets.gmt")) {
  members <- replicate(50, paste(sample(symbols[level > 10], 150), collapse = "\t"))
  writeLines(paste0("SET", 1:50, "\tsimulated\t", members), file)
}
