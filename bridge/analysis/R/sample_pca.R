#' The samples' principal components, of log2(counts per million + 1)
#'
#' @param counts A matrix of genes by samples.
#' @param top How many of the most variable genes are used.
#' @return A list: `x`, the samples' scores; `explained`, each component's share of the variance; `logged`, the values
#'   of all genes; and `ranked`, the rows of those from the most variable to the least.
#' @export
sample_pca <- function(counts, top = 500) {
  pca_of_log_values(log2(sweep(counts, 2, pmax(colSums(counts), 1) / 1e6, "/") + 1), top)
}

pca_of_log_values <- function(logged, top = 500) {
  ranked <- order(-rowSums((logged - rowMeans(logged))^2))
  pca <- stats::prcomp(t(logged[utils::head(ranked, top), ]))
  list(x = pca$x, explained = pca$sdev^2 / sum(pca$sdev^2), logged = logged, ranked = ranked)
}

#' What a report plots
#'
#' The report calls this in an R that has loaded only this file. Genes with a missing count are left out.
first_two_components <- function(counts) {
  counts <- as.matrix(counts)
  pca <- sample_pca(counts[!is.na(rowSums(counts)), , drop = FALSE])
  stopifnot(is.finite(pca$explained[1:2]))
  list(x = unname(pca$x[, 1]), y = unname(pca$x[, 2]), shares = pca$explained[1:2])
}
