# Tests gene sets on the samples of a model. A hit has to pass two tests: camera, which compares the set's genes with
# the others, and fry, which asks whether the set changes by more than it varies between replicates.
# fry works on voom's values whichever tool has tested the genes, since only those can take a random term.

#' Half of camera's default, since fry allows for the correlation too; see the calibration in docs/benchmarks.md
assumed_gene_correlation <- 0.005

#' Raise, before any fit, what would keep the sets from being tested
check_sets_can_be_tested <- function() {
  require_packages(c("limma", "edgeR"), "the param sets")
  staged_sets()
}

#' The model with a `sets` for each comparison, as `set_table()` gives it
#'
#' @param model From `with_results()`.
with_set_tests <- function(model) {
  named <- model$results$columns
  is_tested <- Reduce(`&`, lapply(model$comparisons, function(comparison) !is.na(comparison$table[[named$p]])))
  dge <- counts_for_sets(model, is_tested)
  indices <- sets_among(staged_sets(), rownames(dge))
  if (!is.null(model$reduced)) write_notice("the sets are tested for the fold change that is shown, and not by reduced")
  if (length(indices) > 0) {
    logged <- limma::voom(dge, model$matrix)
    correlation <- if (!is.null(model$block)) model$results$more$correlation %||% block_correlation(logged, model)
  }
  model$comparisons <- lapply(model$comparisons, function(comparison) {
    genes <- ranked_genes(rownames(dge), comparison$table[rownames(dge), , drop = FALSE], named)
    tests <- NULL
    if (length(indices) > 0) {
      turned <- limma::contrastAsCoef(model$matrix, comparison$weights, first = FALSE)$design
      if (!has_plain_p_values(model)) genes$z <- moderated_z(logged, turned, model$block$values, correlation)
      # fry's default scaling of each gene depends on the order of the samples, and voom's weights scale them already.
      self_contained <- limma::fry(
        logged, indices, turned, block = model$block$values, correlation = correlation,
        standardize = "none", sort = "none"
      )
      competitive <- limma::cameraPR(genes$z, indices, inter.gene.cor = assumed_gene_correlation, sort = FALSE)
      tests <- combine_set_tests(competitive, self_contained)
    }
    c(comparison, list(sets = set_table(tests, genes, indices)))
  })
  model
}

#' The tested genes' counts, scaled as for limma
#'
#' DESeq2 also tests genes with next to no reads, whose log values would only show each sample's depth.
counts_for_sets <- function(model, is_tested) {
  params <- read_params()
  counts <- length_scaled_counts(model)
  is_rarefied <- isTRUE(params[["rarefy"]])
  if (is_rarefied) counts <- with_fixed_seed(draw_reads(round(counts), min(colSums(round(counts)))))
  dge <- edgeR::DGEList(counts)
  is_expressed <- is_tested & (is_rarefied | passes_filter(dge, model, params[["min_count"]] %||% 10))
  scale_samples(dge, if (sum(is_expressed) >= 3) is_expressed else is_tested, model)
}

block_correlation <- function(logged, model) {
  limma::duplicateCorrelation(logged, model$matrix, block = model$block$values)$consensus.correlation
}

#' Whether the tool has tested just the comparison's fold change against 0, so that its p-values can rank the genes
has_plain_p_values <- function(model) is.null(model$reduced) && model$lfc == 0

#' Each gene's moderated t of the design's last coefficient, as the z-score that `camera()` makes of it
moderated_z <- function(logged, design, block, correlation) {
  fit <- limma::eBayes(limma::lmFit(logged, design, block = block, correlation = correlation))
  limma::zscoreT(fit$t[, ncol(design)], fit$df.total, approx = TRUE, method = "hill")
}

#' The larger p-value is that of the hypothesis that a set fails either test (the intersection-union test)
combine_set_tests <- function(camera, fry) {
  data.frame(
    set = rownames(camera), direction = ascii_lower(camera$Direction),
    PValue = ifelse(camera$Direction == fry$Direction, pmax(camera$PValue, fry$PValue), 1),
    camera_PValue = camera$PValue, camera_FDR = adjust_by_source(camera$PValue, rownames(camera)),
    fry_PValue = fry$PValue, fry_FDR = adjust_by_source(fry$PValue, rownames(fry))
  )
}

set_test_methods <- function(model) {
  c(
    paste0(
      "Sets were tested with limma ", utils::packageVersion("limma"), ", among the tested genes that pass ",
      "filterByExpr: by cameraPR on the z-scores of ",
      if (has_plain_p_values(model)) "the genes' p-values" else "moderated t-tests",
      ", with an inter-gene correlation of ", assumed_gene_correlation, "; and by fry on voom's log counts",
      if (!is.null(model$block)) paste(", allowing for the correlation within each", model$block$column), "."
    ),
    "A set's p-value is the larger of the two, or 1 where their directions differ.",
    if (!is.null(model$reduced)) "They tested the fold change that is shown, and not all terms that were dropped.",
    if (model$lfc > 0) "They had no threshold for the fold change."
  )
}
