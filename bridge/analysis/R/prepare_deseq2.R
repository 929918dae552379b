#' A model's counts as a DESeqDataSet with size factors
#'
#' It refuses counts on which DESeq2 gives false hits.
#' It also makes two changes to R that speed DESeq2 up and change no result.
#'
#' @param model From read_model().
#' @return A list: `dds`, and `methods`, sentences on what was done.
#' @export
prepare_deseq2 <- function(model) {
  check_counts_for_deseq2(model)
  # The package is compiled already, and compiling what S4 makes as it loads costs more than it saves.
  compiler::enableJIT(0)
  .S3method("mean", "numeric", fast_trimmed_mean)
  dds <- suppressMessages(DESeq2::DESeqDataSetFromMatrix(round(model$counts), model$coded$samples, model$coded$design))
  if (!is.null(model$lengths)) SummarizedExperiment::assays(dds)$avgTxLength <- model$lengths
  type <- if (model$sparse) "poscounts" else "ratio"
  list(
    dds = DESeq2::estimateSizeFactors(dds, type, controlGenes = model$controls %||% rep(TRUE, nrow(dds)), quiet = TRUE),
    methods = c(
      if (is.double(model$counts) && any(model$counts != round(model$counts))) "Estimated counts were rounded.",
      paste0("Samples were scaled by ", size_factor_label(model), "."),
      if (!is.null(model$lengths)) paste0("The fit was corrected for ", lengths_label(model), ".")
    )
  )
}

check_counts_for_deseq2 <- function(model) {
  for (part in by_compared_columns(model)) {
    check_variability(part, "DESeq2")
    check_size_factors(part)
  }
}

size_factor_label <- function(model) {
  paste0(if (model$sparse) "the poscounts method" else "the median of ratios", control_genes_label(model))
}

#' mean(x, trim) without R's checks of its arguments, with the same bits
#'
#' Cook's distance takes trimmed means gene by gene, where those checks are a quarter of DESeq2's fit.
fast_trimmed_mean <- function(x, trim = 0, ...) {
  is_simple <- trim > 0 && trim < 0.5 && ...length() == 0 && length(x) > 0 && !anyNA(x)
  if (!is_simple) {
    return(NextMethod())
  }
  first <- floor(length(x) * trim) + 1
  last <- length(x) + 1 - first
  .Internal(mean(.Internal(psort(x, if (first < last) c(first, last) else first))[first:last]))
}
