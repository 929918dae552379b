#' edgeR's TMM normalization factors, which correct the library sizes
#'
#' @param counts A matrix of genes by samples.
#' @param sparse Whether to use TMMwsp, the form for tables with many zeros. By default where needed.
#' @export
tmm_factors <- function(counts, sparse = NULL) {
  require_packages("edgeR", "TMM")
  check_library_sizes(colSums(counts))
  normalization_factors(counts, colSums(counts), list(sparse = sparse %||% is_sparse(counts)))
}
