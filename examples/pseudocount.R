#' Add a pseudocount to every count
#' @param pseudocount number = 1  Added to each cell

write_output(read_counts(double = TRUE) + params$pseudocount)
