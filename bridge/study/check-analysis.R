#' Checks one analysis of a study, whose params it gets
#' @param method string  The ready script that will fit it

invisible(.wrapr$analysis_function("check_analysis")(params))
