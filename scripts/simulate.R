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

# Single cells of six donors, as a 10x folder. The first 15 genes rise with the treatment in T cells alone.
set.seed(20240103)
cells <- data.frame(donor = paste0("d", rep(1:6, each = 26)), cell_type = rep(c("T", "B"), c(14, 12)))[-(18:26), ]
cells <- data.frame(cell = sprintf("c%03d", seq_len(nrow(cells))), cells)
cells$condition <- ifelse(cells$donor <= "d3", "control", "treated")
rises <- outer(1:120 <= 15, cells$cell_type == "T" & cells$condition == "treated")
level <- 2^(rnorm(120, 1, 1) + 2 * rises + matrix(rnorm(120 * 6, sd = 0.2), 120)[, factor(cells$donor)])
reads <- matrix(rpois(length(level), level), 120)
dir.create("examples/data/cells", showWarnings = FALSE)
packed <- gzfile("examples/data/cells/matrix.mtx.gz")
entries <- paste(row(reads), col(reads), reads)[reads > 0]
header <- c("%%MatrixMarket matrix coordinate integer general", paste(120, nrow(cells), length(entries)))
writeLines(c(header, entries), packed)
close(packed)
writeLines(sprintf("gene%03d", 1:120), "examples/data/cells/features.tsv")
writeLines(cells$cell, "examples/data/cells/barcodes.tsv")
write.csv(cells, "examples/data/cells.csv", quote = FALSE, row.names = FALSE)

# Annotation and gene sets for the first table. One set has the genes that rise, one those that fall, and the others
# are drawn from the rest.
set.seed(20240104)
symbols <- sprintf("SYM%d", 1:300)
biotypes <- ifelse(1:300 %% 10 == 0 & 1:300 > 30, "lncRNA", "protein_coding")
starts <- rep(1:300 * 10000, each = 2) + c(0, 4000)
attributes <- sprintf('gene_id "gene%03d"; gene_name "%s"; gene_biotype "%s";', 1:300, symbols, biotypes)
ends <- starts + sample(200:3000, 600, TRUE)
exons <- sprintf("chr1\tsimulated\texon\t%d\t%d\t.\t+\t.\t%s", starts, ends, rep(attributes, each = 2))
writeLines(exons, "examples/data/genes.gtf")
sets <- c(
  list(RESPONSE = c(seq(1, 29, 2), 31:33), GROWTH = c(seq(2, 30, 2), 34:36)),
  structure(replicate(10, sort(sample(37:300, 20)), simplify = FALSE), names = paste0("OTHER_", 1:10))
)
members <- vapply(sets, function(genes) paste(symbols[genes], collapse = "\t"), "")
writeLines(paste(names(sets), "simulated", members, sep = "\t"), "examples/data/sets.gmt")
