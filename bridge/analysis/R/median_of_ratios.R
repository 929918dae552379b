#' Each sample's size factor by DESeq2's median of ratios, without that package
#'
#' @param counts A matrix of genes by samples.
#' @param sparse Whether to use the genes that have zeros too, as DESeq2's poscounts does. By default where needed.
#' @return A named vector.
#' @export
median_of_ratios <- function(counts, sparse = NULL) {
  samples <- structure(seq_len(ncol(counts)), names = colnames(counts))
  sparse <- sparse %||% is_sparse(counts)
  # One sample at a time, so that a large table is not copied.
  log_means <- 0
  for (j in samples) log_means <- log_means + log(if (sparse) pmax(counts[, j], counts[, j] == 0) else counts[, j])
  log_means <- log_means / ncol(counts)
  if (!any(is.finite(log_means))) {
    reject("every gene has a zero in some sample, so there are no ratios; give -p sparse=true")
  }
  factors <- vapply(samples, function(j) {
    ratios <- log(counts[, j]) - log_means
    exp(stats::median(ratios[is.finite(ratios)]))
  }, 1)
  if (anyNA(factors)) reject("no reads in ", list_names(names(factors)[is.na(factors)]))
  if (sparse) factors / exp(mean(log(factors))) else factors
}
