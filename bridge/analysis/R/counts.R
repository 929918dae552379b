# Checks that a table holds raw read counts, and that each sample has reads.

#' Check the whole table of counts
#'
#' @param lengths A matrix of gene lengths by sample, or NULL.
#' @param settings A list with `read_model()`'s `round`, `sparse` and `control_genes`, and the job's `lengths_origin`.
#' @return A list of `counts`, `lengths`, `has_offsets` and `controls`.
prepare_counts <- function(counts, lengths, settings) {
  counts <- as.matrix(counts)
  if (!is.null(lengths)) lengths <- align_lengths(counts, lengths)
  reject_cells(counts, !is.finite(counts), "every count must be a number")
  reject_cells(counts, counts < 0, "these are log values or otherwise transformed, and the tests need raw counts")
  if (nrow(counts) < 2) reject("the counts have ", plural(nrow(counts), "gene"), ", and the tests need many")
  origin <- settings$lengths_origin
  check_raw_counts(counts, settings$round || !is.null(lengths) || any(origin$kind %in% c("unused", "scaled")), origin)
  tell_of_lengths(origin)
  if (settings$round) counts <- round(counts)
  controls <- if (!is.null(settings$control_genes)) find_control_genes(settings$control_genes, rownames(counts))
  rownames(counts) <- make.unique(rownames(counts) %||% as.character(seq_len(nrow(counts))))
  if (!is.null(lengths)) dimnames(lengths) <- dimnames(counts)
  list(counts = counts, lengths = lengths, has_offsets = identical(origin$kind, "offsets"), controls = controls)
}

#' Keep the samples of one fit, and check that they can be scaled
#'
#' @param data From `prepare_counts()`.
#' @return `data` for those samples, with `sparse`.
counts_of_fit <- function(data, is_used, settings) {
  if (!all(is_used)) {
    data$counts <- data$counts[, is_used, drop = FALSE]
    if (!is.null(data$lengths)) data$lengths <- data$lengths[, is_used, drop = FALSE]
  }
  check_library_sizes(colSums(data$counts))
  if (!is.null(data$controls)) check_control_genes(data$counts[data$controls, , drop = FALSE])
  c(data, sparse = settings$sparse %||% is_sparse(data$counts))
}

reject_cells <- function(counts, bad, problem) {
  if (any(bad)) reject(describe_first_cell(counts, bad), "; ", problem)
}

describe_first_cell <- function(counts, mask) {
  at <- arrayInd(match(TRUE, mask), dim(counts))
  paste(quoted(rownames(counts)[at[[1]]]), "is", format(counts[at]), "in", quoted(colnames(counts)[at[[2]]]))
}

#' Reject values that are certainly not raw counts
#'
#' Values that only look normalized get a warning instead, if they are integers or the user accepts fractions.
check_raw_counts <- function(counts, accepts_fractions, lengths_origin) {
  fractions <- if (is.double(counts)) counts != round(counts) else FALSE
  share <- sum(fractions) / max(1, sum(counts > 0))
  advice <- ". The tests need raw counts, and rounding does not make them"
  transformed <- if (share > 0.5) detect_transformation(counts)
  if (!is.null(transformed)) reject(transformed, advice)
  suspicion <- if (share > 0.9 || share == 0) detect_normalization(counts)
  if (share > 0 && !accepts_fractions) {
    if (!is.null(suspicion)) reject(suspicion, advice)
    reject("some counts are fractions: ", describe_first_cell(counts, fractions), ". ", lengths_advice(lengths_origin))
  }
  if (!is.null(suspicion)) warn_user(suspicion, ". The tests hold only for raw counts")
}

#' A message if the values are TPM, CPM, proportions or log values, or else NULL
detect_transformation <- function(counts) {
  sums <- colSums(counts)[colSums(counts) > 0]
  add_up_to <- function(total) all(abs(sums / total - 1) < 0.01)
  if (add_up_to(1e6)) {
    "these are TPM or CPM: each sample adds up to a million"
  } else if (add_up_to(1) || add_up_to(100)) {
    paste("these are proportions: each sample adds up to", round(sums[[1]]))
  } else if (max(counts) < 32) {
    paste("these are log values: most are fractions, and the largest is", format(max(counts), digits = 3))
  }
}

#' A message if the values look normalized, or else NULL; most tests skip a small table as too little evidence
detect_normalization <- function(counts) {
  sums <- colSums(counts)
  positive <- counts[counts > 0]
  if (all(abs(sums / 1e6 - 1) < 0.005) && any(sums != 1e6)) {
    "these look like rounded TPM or CPM: each sample adds up to about a million"
  } else if (length(positive) < 100 * ncol(counts)) {
    NULL
  } else if (max(positive) < min(32, 4 * stats::median(positive))) {
    paste("these look like rounded log values: the largest is", max(positive))
  } else if (mean(positive < 0.5) > 0.15 || is_underdispersed(counts)) {
    "these look like TPM, FPKM or other scaled values: the low ones are smaller and steadier than reads can be"
  } else if (is.double(counts) && is_size_factor_scaled(counts)) {
    "these look like normalized counts: each sample's values are multiples of a step of its own"
  }
}

#' Whether low counts vary far less than Poisson sampling allows, which gives a variance equal to the mean
is_underdispersed <- function(counts) {
  means <- rowMeans(counts)
  low <- which(means > 0 & means <= stats::median(means[means > 0]))
  variances <- rowSums((counts[low, , drop = FALSE] - means[low])^2) / (ncol(counts) - 1)
  ncol(counts) > 2 && stats::median(variances / means[low]) < 0.25
}

#' Whether each sample's values are multiples of its smallest, as after division by a size factor
is_size_factor_scaled <- function(counts) {
  steps <- apply(counts, 2, function(values) {
    step <- min(values[values > 0], Inf)
    multiples <- values[values > step & values < 8 * step] / step
    if (length(multiples) >= 20 && all(abs(multiples - round(multiples)) < 0.1)) step else NA
  })
  !anyNA(steps) && mean(abs(1 / steps - round(1 / steps)) > 0.01 & steps != round(steps)) >= 0.5
}

check_library_sizes <- function(sizes) {
  advice <- function(is_bad) paste("; to go on without such samples, give", exclude_flag(names(sizes)[is_bad]))
  if (any(sizes == 0)) reject("no reads in ", list_names(names(sizes)[sizes == 0]), advice(sizes == 0))
  tiny <- sizes < stats::median(sizes) / 10
  if (!any(tiny)) {
    return()
  }
  warn_user(
    "tiny library: ", list_names(paste(names(sizes)[tiny], "has", vapply(round(sizes[tiny]), plural, "", "read"))),
    ", and the median is ", format(round(stats::median(sizes)), scientific = FALSE), advice(tiny)
  )
}

#' Whether too few genes have reads in every sample; DESeq2's default size factors use only those genes
is_sparse <- function(counts) {
  detected_in <- row_counts(counts, function(values) values > 0.5)
  complete <- sum(detected_in == ncol(counts))
  sparse <- complete < min(100, sum(detected_in > 0) / 10)
  if (sparse) {
    write_notice(paste(
      complete, "of", plural(nrow(counts), "gene"), "have reads in every sample, so the samples are scaled by the",
      "method for sparse tables; -p sparse=false turns that off"
    ))
  }
  sparse
}

#' For each gene, in how many samples `holds`. One sample at a time is quicker, and needs no copy of the table.
row_counts <- function(counts, holds, samples = seq_len(ncol(counts))) {
  found <- integer(nrow(counts))
  for (j in samples) found <- found + holds(counts[, j])
  found
}
