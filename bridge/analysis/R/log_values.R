#' Values on a log scale, for a plot
#'
#' @param values A matrix of genes by samples. Counts become log2(counts per million + 1), and log values stay.
#' @export
log_values <- function(values) {
  reject_cells(values, !is.finite(values), "a plot needs a number in every cell")
  if (min(values) < 0 || are_log_values(values, min_genes = 1)) {
    write_notice("these are log values already, and are taken as they are")
    return(values)
  }
  # The total of a few chosen genes is no measure of depth, and dividing by it would hide what they have in common.
  may_be_normalized <- any(values != round(values)) && !state$job$has_lengths
  if (may_be_normalized && nrow(values) < 1000) {
    write_notice("these are taken as normalized counts, and are only logged")
  } else if (nrow(values) < 100) {
    warn_user("so few genes cannot scale the samples, and are only logged; give the whole table, and -p genes")
  } else {
    check_library_sizes(colSums(values))
    values <- sweep(values, 2, colSums(values) / 1e6, "/")
  }
  # Proportions are read as parts per million, so that the pseudocount does not drown them.
  log2(values * (if (max(values) <= 1) 1e6 else 1) + 1)
}
