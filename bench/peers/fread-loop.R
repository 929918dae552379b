args <- commandArgs(trailingOnly = TRUE)
files <- list.files(args[[1]], full.names = TRUE)
first <- data.table::fread(files[[1]], header = FALSE)
counts <- matrix(0L, nrow(first), length(files))
for (j in seq_along(files)) {
  one <- data.table::fread(files[[j]], header = FALSE)
  counts[, j] <- one[[2]][data.table::chmatch(first[[1]], one[[1]])]
}
colnames(counts) <- sub("[.]txt$", "", basename(files))
data.table::fwrite(data.table::data.table(gene_id = first[[1]], counts), args[[2]])
