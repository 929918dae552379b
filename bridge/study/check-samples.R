#' Checks what a study's quality control and its scaled tables ask of the inputs
#' @param group string = null  As in qc
#' @param remove string[] = null  As in transform
#' @param design string = null  As in transform
#' @param lengths boolean = false  Whether the normalization takes gene lengths

if (!is.null(params$group)) .wrapr$analysis_function("check_column")(params$group, read_metadata(), "group")
invisible(read_effects(params$remove, params$design))
if (params$lengths) invisible(read_gene_lengths(read_counts()))
