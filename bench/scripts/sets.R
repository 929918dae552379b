# Simulates rounds of an experiment with gene sets into the folder of its name: sets.R <name> <rounds>.
# The genes of every second set move together from sample to sample. In a planted set half of the genes change in one
# direction; those sets share no gene with the others. Where many genes change, 40% do so at random besides.
args <- commandArgs(trailingOnly = TRUE)
name <- args[[1]]
genes <- 12000
condition <- rep(c("control", "drug"), each = 4)
samples <- paste0("s", seq_along(condition))
write.csv(data.frame(sample = samples, condition), file.path(name, "sheet.csv"), row.names = FALSE)

set.seed(1)
sizes <- sample(c(15, 25, 50, 100, 200), 200, TRUE, c(0.3, 0.3, 0.2, 0.15, 0.05))
planted <- split(seq_len(sum(sizes[1:20])), rep(1:20, sizes[1:20]))
sets <- c(planted, lapply(sizes[-(1:20)], function(size) sample(setdiff(seq_len(genes), unlist(planted)), size)))
members <- vapply(sets, function(set) paste0("g", set, collapse = "\t"), "")
writeLines(paste0("set", seq_along(sets), "\t\t", members), file.path(name, "sets.gmt"))

for (round in seq_len(as.integer(args[[2]]))) {
  set.seed(round)
  truth <- replace(numeric(length(sets)), 1:20, if (grepl("planted", name)) sample(c(-1, 1), 20, TRUE) else 0)
  effects <- rnorm(genes, sd = 0.8) * (runif(genes) < if (grepl("many", name)) 0.4 else 0)
  for (i in 1:20) {
    half <- sets[[i]][seq_len(sizes[[i]] / 2)]
    effects[half] <- effects[half] + 0.7 * truth[[i]]
  }
  logs <- rnorm(genes, 8, 1.5) + outer(effects, condition == "drug")
  for (set in sets[c(TRUE, FALSE)]) logs[set, ] <- logs[set, ] + rep(rnorm(ncol(logs), sd = 0.15), each = length(set))
  counts <- matrix(rnbinom(length(logs), mu = 2^logs, size = 1 / 0.03), genes)
  write.csv(`dimnames<-`(counts, list(paste0("g", seq_len(genes)), samples)), file.path(name, paste0(round, ".csv")))
  writeLines(as.character(truth), file.path(name, paste0(round, ".csv.truth")))
}
