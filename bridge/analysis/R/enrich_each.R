#' Test gene sets on each comparison of a table of results, and write them as the output
#'
#' @param test A function of `genes` and `sets`. `genes` is a data frame of the tested genes' `id`, `score`, `fold` and
#'   `fdr`; a ranked list has NA for the last. `sets` is a named list of positions in it. The function gives a data
#'   frame of `set`, `direction` ("up" or "down"), `PValue` and any other figures, and may add `genes`, a list of the
#'   positions of each set's driving genes. Its random numbers are the same in every run, unless `--seed` is given.
#' @param alpha The false discovery rate that counts as significant.
#' @param methods Sentences on the test.
#' @param score A column of signed numbers to rank the genes by, in place of their p-values.
#' @export
enrich_each <- function(test, alpha = 0.1, methods = NULL, score = NULL) {
  check_settings(list(alpha = alpha, lfc = 0))
  sets <- staged_sets()
  rankings <- read_rankings(read_results(), score)
  comparisons <- lapply(rankings$comparisons, function(comparison) {
    genes <- comparison$genes
    indices <- sets_among(sets, genes$id)
    tests <- if (length(indices) > 0) with_fixed_seed(test(genes[c("id", "score", "fold", "fdr")], indices))
    c(set_table(tests, genes, indices), title = comparison$title)
  })
  summary <- write_set_results(NULL, comparisons, rankings$keys, alpha, c(rankings$methods, methods))
  send_notice(summary, "summary")
}
