#' Put counts on a log scale for plots and clustering, and take out the effects of batches
#' @param method enum(log, logcpm, vst, rlog, clr) = log  log does not scale the samples, and the others do
#' @param base number = null  Of log, by default 2; of clr, by default e
#' @param pseudocount number = 1  For log and clr: added to each count
#' @param remove string[] = null  Columns of the sheet whose effects are taken out, such as a batch
#' @param design string = null  The effects to protect, as in ~ condition
#' @param round boolean = false  For vst and rlog: round estimated counts
#' @param sparse boolean = null  Scale the samples by the method for tables with many zeros; by default where needed
#' @suggests DESeq2, edgeR

method <- params$method
counts <- check_counts(read_counts())
effects <- read_effects(params$remove, params$design)
is_plain <- method %in% c("log", "clr")
if (!is_plain && (!is.null(params$base) || params$pseudocount != 1)) stop("base and pseudocount are for log and clr")
if (!is.null(params$design) && is.null(params$remove) && !method %in% c("vst", "rlog")) {
  write_notice("design has no effect: it protects from remove, which is not given", warning = TRUE)
}

logged <- function(default_base) {
  base <- if (is.null(params$base)) default_base else params$base
  if (base <= 1) stop("base must be above 1")
  if (min(counts) + params$pseudocount <= 0) stop("0 has no logarithm; give a pseudocount above 0")
  log(counts + params$pseudocount, base)
}

# With a design, its effects do not count as noise.
stabilized <- function(stabilize) {
  if (ncol(counts) < 2) stop(method, " needs at least two samples")
  checked <- read_model(design = NULL, round = params$round, sparse = params$sparse)
  samples <- data.frame(row.names = seq_len(ncol(counts)))
  design <- if (is.null(params$design)) ~1 else effects$matrix
  dds <- suppressMessages(DESeq2::DESeqDataSetFromMatrix(unname(round(checked$counts)), samples, design))
  SummarizedExperiment::assays(dds, withDimnames = FALSE)$avgTxLength <- unname(checked$lengths)
  dds <- DESeq2::estimateSizeFactors(dds, type = if (checked$sparse) "poscounts" else "ratio", quiet = TRUE)
  matrix(SummarizedExperiment::assay(stabilize(dds, blind = is.null(params$design))), nrow(counts))
}

values <- switch(method,
  log = logged(2),
  clr = scale(logged(exp(1)), scale = FALSE)[, , drop = FALSE],
  logcpm = {
    sizes <- colSums(counts) * tmm_factors(counts, params$sparse)
    edgeR::cpm(counts, sizes, log = TRUE)
  },
  vst = stabilized(DESeq2::varianceStabilizingTransformation),
  rlog = stabilized(DESeq2::rlog)
)
dimnames(values) <- dimnames(counts)

purpose <- "for plots and clustering; a test needs the raw counts, with any batch in its design"
unit <- c(
  log = "logarithms of the counts", clr = "centred log ratios", logcpm = "log2 counts per million (CPM)",
  vst = "counts after DESeq2's variance-stabilizing transformation", rlog = "counts after DESeq2's regularized log"
)[[method]]
write_output(effects$remove(values), kind = "matrix", methods = c(
  paste0("The values are ", unit, "."), effects$methods, paste0("They are ", purpose, ".")
))
write_notice(paste("these values are", purpose))
