#' Tests gene sets on one analysis of a study, whose params it gets
#' @param fits file  What that analysis has saved
#' @inheritParams read_sets
#' @requires limma, edgeR

invisible(.wrapr$analysis_function("test_sets_of_fits")(params))
