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
  if (are_log_values(counts)) {
    reject("these are log values, of which the largest is ", format(max(counts), digits = 3), "; give the counts")
  }
  counts
}

#' Whether values are low and mostly fractions, or are logs of whole numbers, as those of single cells are
#'
#' Proportions are below 1, or percentages that add up to 100.
#'
#' @param min_genes Fewer rows say too little.
are_log_values <- function(values, min_genes = min_genes_to_judge) {
  if (!is.double(values) || nrow(values) < min_genes || max(values) >= 32) {
    return(FALSE)
  }
  fractions <- values[values != round(values)]
  are_shares <- max(values) <= 1 || all(abs(colSums(values) - 100) < 1)
  are_logs_of_counts <- length(fractions) > 0 && all(abs(2^fractions - round(2^fractions)) < 1e-6)
  !are_shares && (length(fractions) > sum(values > 0) / 2 || are_logs_of_counts)
}
