#' Flag the genes whose reads lie in few samples, or shrink the counts that dominate a gene
#' @param method enum(entropy, shrink) = entropy  A table of flags, or the counts after shrinking
#' @param quantile number = 0.05  For entropy: the share of the genes that is flagged
#' @param max_share number = null  For shrink: the largest share of a gene that a sample may have; sqrt(1 / samples)
#' @param shrink_factor number = 0.25  For shrink: how much of a count's excess is left by each step

counts <- check_counts(read_counts(double = TRUE))
if (ncol(counts) < 2) stop("this needs at least two samples")
row_maxima <- function(x) x[cbind(seq_len(nrow(x)), max.col(x, "first"))]

flag_genes <- function(share) {
  if (share <= 0 || share >= 1) stop("quantile is a share between 0 and 1, such as 0.05")
  shares <- counts / rowSums(counts)
  entropy <- replace(-rowSums(shares * log(shares), na.rm = TRUE) + 0, rowSums(counts) == 0, NA)
  # So many genes may lie in a single sample that the quantile itself is 0.
  outlier <- entropy < quantile(entropy, share, na.rm = TRUE) | entropy == 0
  top_sample <- colnames(counts)[max.col(shares, "first")]
  flags <- data.frame(entropy, outlier, top_sample, top_share = row_maxima(shares), row.names = NULL)
  write_output(structure(flags, row.names = rownames(counts)), kind = "genes")
  write_notice(paste("flagged", sum(outlier, na.rm = TRUE), "of the", sum(!is.na(outlier)), "genes with reads"))
}

# Each step moves the counts above the share towards the gene's highest other count.
shrink_counts <- function(max_share, factor) {
  if (max_share <= 1 / ncol(counts) || max_share >= 1) stop("max_share must lie between 1 / samples and 1")
  if (factor < 0 || factor >= 1) stop("shrink_factor must be at least 0, and below 1")
  shrunk <- counts
  rows <- which(rowSums(counts) > 0)
  for (step in 1:1000) {
    before <- shrunk[rows, , drop = FALSE]
    dominates <- before / rowSums(before) > max_share & before > 0
    highest <- row_maxima(before * !dominates)
    # With no other reads, the steps would end at 0.
    after <- ifelse(dominates, highest + (before - highest) * factor * (highest > 0), before)
    shrunk[rows, ] <- after
    rows <- rows[rowSums(after != before) > 0]
    if (length(rows) == 0) break
  }
  write_output(shrunk, kind = "matrix", methods = "Counts that dominated a gene were shrunk.")
  write_notice(paste(
    "shrank counts of", sum(rowSums(shrunk != counts) > 0), "genes;", sum(rowSums(shrunk) == 0 & rowSums(counts) > 0),
    "of those had reads in so few samples that none are left"
  ))
}

if (params$method == "entropy") {
  flag_genes(params$quantile)
} else {
  shrink_counts(c(params$max_share, sqrt(1 / ncol(counts)))[[1]], params$shrink_factor)
}
