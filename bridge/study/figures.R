#' Draws the figures of one analysis of a study
#' @param fits file  What that analysis has saved
#' @param removed string[] = null  The columns whose effects were taken out of the values
#' @suggests pheatmap

invisible(.wrapr$analysis_function("draw_figures_of_fits")(params))
