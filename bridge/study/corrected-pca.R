#' Draws the PCA of a study's transformed values
#' @param removed string[]  The columns whose effects were taken out of them
#' @param group string = null  The column to colour the samples by

invisible(.wrapr$analysis_function("draw_corrected_pca")(params))
