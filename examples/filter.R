#' Keep the genes that have enough reads, or that meet a rule
#' @param keep string = null  A rule, such as nonzero(condition) > 0.5 and mean(all) > 10
#' @param min_count number = null  The count that a sample must reach; without keep, 10 by default
#' @param min_samples integer = null  How many samples must reach it; 1 by default
#' @suggests edgeR

counts <- read_counts()
min_count <- c(params$min_count, 10)[[1]]
min_samples <- c(params$min_samples, 1)[[1]]

keep <- if (is.null(params$keep)) TRUE else meets_rule(counts, params$keep, min_count)
uses_count <- is.null(params$keep) || length(c(params$min_count, params$min_samples)) > 0
if (uses_count) keep <- keep & rowSums(counts >= min_count, na.rm = TRUE) >= min_samples

rules <- c(params$keep, if (uses_count) paste("a count of", min_count, "in", min_samples, "or more samples"))
told <- paste(sum(keep), "of", nrow(counts), "genes")
write_output(counts[keep, , drop = FALSE], kind = "matrix", methods = paste0(told, " had ", toString(rules), "."))
write_params(list(kept = sum(keep), dropped = sum(!keep)))
if (!is.null(params$keep) || !any(keep)) write_notice(paste("kept", told), warning = !any(keep))
