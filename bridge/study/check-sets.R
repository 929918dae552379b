#' Checks that a study's gene sets fit its genes
#' @inheritParams read_sets

invisible(read_sets())
