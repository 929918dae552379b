#' Refuse a table that cannot be counts, raw or normalized: one with missing, negative or log values
#'
#' @param counts A matrix of genes by samples.
#' @return `counts`.
#' @export
check_counts <- function(counts) {
  if (anyNA(counts) || max(0, counts) == Inf) reject_cells(counts, !is.finite(counts), "counts must not be missing")
  if (min(0, counts) < 0) {
    reject_cells(counts, counts < 0, "counts must not be negative, so these are log values or otherwise transformed")
  }
  if (are_log_values(counts)) reject(detect_transformation(counts), ". This script needs the counts themselves")
  counts
}

#' Proportions are below 1, or percentages that add up to 100, and a few rows say too little
are_log_values <- function(values) {
  is_low <- is.double(values) && nrow(values) >= min_genes_to_judge && max(values) < 32
  are_shares <- function() max(values) <= 1 || all(abs(colSums(values) - 100) < 1)
  is_low && sum(values != round(values)) > sum(values > 0) / 2 && !are_shares()
}
