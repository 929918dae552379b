#' Each gene's mean, spread, zeros and entropy, and each sample's quantiles and zeros
#' @param top integer = 50  For each sample, the share of its reads that so many of its highest genes have

counts <- check_counts(read_counts())
if (params$top < 1) stop("top must be at least 1")
n <- ncol(counts)
totals <- rowSums(counts)

# One sample at a time, so that a large table is not copied.
squares <- zeros <- entropy <- 0
samples <- matrix(0, n, 11, dimnames = list(colnames(counts), c(
  "total", "mean", "min", "q25", "median", "q75", "max", "zeros", "zero_fraction", "nonzero_mean", "top_share"
)))
for (j in seq_len(n)) {
  values <- as.double(counts[, j])
  is_zero <- values == 0
  squares <- squares + (values - totals / n)^2
  zeros <- zeros + is_zero
  shares <- replace(values / totals, is_zero, 1)
  entropy <- entropy - shares * log(shares)

  total <- sum(values)
  highest <- -sort(-values, partial = min(params$top, length(values)))[seq_len(min(params$top, length(values)))]
  samples[j, ] <- c(
    total, mean(values), quantile(values, names = FALSE), sum(is_zero), mean(is_zero), total / sum(!is_zero),
    sum(highest) / total
  )
}

genes <- cbind(mean = totals / n, sd = sqrt(squares / (n - 1)), zeros, zero_fraction = zeros / n, entropy)
write_output(replace(genes, is.nan(genes), NA), kind = "genes", methods = "Entropy is in natural units.")
write_table("samples", replace(samples, is.nan(samples), NA), kind = "samples")
