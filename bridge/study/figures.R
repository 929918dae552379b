#' Draws the figures of one analysis of a study
#' @param fits file  What that analysis has saved
#' @suggests pheatmap

invisible(.wrapr$analysis_function("draw_figures_of_fits")(params))
