#' Values on a log scale, for a plot
#'
#' @param values A matrix of genes by samples. Counts become log2(counts per million + 1), and log values stay.
#' @export
log_values <- function(values) {
  reject_cells(values, !is.finite(values), "a plot needs a number in every cell")
  if (min(values) < 0 || are_log_values(values)) {
    write_notice("these are log values already, and are taken as they are")
    return(values)
  }
  log2(sweep(values, 2, pmax(colSums(values), .Machine$double.eps) / 1e6, "/") + 1)
}
