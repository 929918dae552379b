#' Filter and scale a model's counts for limma, corrected for gene lengths
#'
#' It refuses counts on which voom gives false hits.
#'
#' @param model From read_model().
#' @param min_count number = 10  Test the genes that reach about this count in as many samples as the smallest group
#' @param rarefy boolean = false  For sparse counts: draw equally many reads from each sample, and ignore min_count
#' @return A list: `dge`, the DGEList; `robust`, whether a robust fit is possible; `methods`, as sentences.
#' @export
prepare_limma <- function(model, min_count = 10, rarefy = FALSE) {
  if (!is.null(model$block) && !requireNamespace("statmod", quietly = TRUE)) {
    reject('a mixed model needs the package statmod; install.packages("statmod")')
  }
  has_lengths <- !is.null(model$lengths)
  counts <- length_scaled_counts(model)
  dge <- edgeR::DGEList(if (rarefy) rarefy_counts(round(counts)) else counts)
  filter <- if (rarefy) filter_by_prevalence(dge$counts) else filter_genes(dge, model, min_count)
  if (rarefy && !is.null(model$controls)) check_control_genes(dge$counts[model$controls, , drop = FALSE])
  scaled <- scale_samples(dge, filter$keep, model)
  list(dge = scaled, robust = can_fit_robustly(scaled), methods = c(
    if (has_lengths) paste0("Counts were corrected for ", lengths_label(model), ", in the way of lengthScaledTPM."),
    if (rarefy) paste0("Each sample was rarefied to ", plural(dge$samples$lib.size[[1]], "read"), "."),
    filter$methods, describe_scaling(model)
  ))
}

#' A model's counts with the effect of any gene lengths taken out, as tximport's lengthScaledTPM
length_scaled_counts <- function(model) {
  if (is.null(model$lengths)) {
    return(model$counts)
  }
  scaled <- model$counts / model$lengths * rowMeans(model$lengths)
  t(t(scaled) * colSums(model$counts) / colSums(scaled))
}

#' At equal depth, a zero means the same in every sample
rarefy_counts <- function(counts) {
  sizes <- colSums(counts)
  reads <- plural(min(sizes), "read")
  write_notice(paste0("drew ", reads, " from each sample, as many as ", names(which.min(sizes)), " has"))
  with_fixed_seed(draw_reads(counts, min(sizes)))
}

filter_by_prevalence <- function(counts) {
  min_samples <- max(2, ceiling(ncol(counts) / 10))
  keep <- rowSums(counts > 0) >= min_samples
  if (sum(keep) < 3) reject("the rarefied samples share too few genes; leave the smallest ones out with --exclude")
  apart <- colnames(counts)[colSums(counts[keep, , drop = FALSE]) == 0]
  if (length(apart) > 0) {
    reject("none of the genes that are tested has reads in ", list_names(apart), "; go on with ", exclude_flag(apart))
  }
  list(keep = keep, methods = paste0(
    "Of the genes, ", sum(!keep), " had reads in fewer than ", min_samples, " samples, and were left out."
  ))
}

#' Draw `depth` reads from each sample without replacement, gene by gene
#'
#' edgeR's thinCounts() draws with replacement, which leaves a deep sample noisier than one that was shallow.
draw_reads <- function(counts, depth) {
  left <- colSums(counts)
  wanted <- rep(depth, ncol(counts))
  for (gene in which(rowSums(counts) > 0)) {
    left <- left - counts[gene, ]
    counts[gene, ] <- stats::rhyper(ncol(counts), counts[gene, ], left, wanted)
    wanted <- wanted - counts[gene, ]
  }
  counts
}

#' The same draw in every run, unless the user has given a seed. The script's own random numbers are not affected.
with_fixed_seed <- function(code) {
  before <- globalenv()$.Random.seed
  on.exit(if (is.null(before)) rm(".Random.seed", envir = globalenv()) else assign(".Random.seed", before, globalenv()))
  set.seed(state$job$seed %||% 1)
  code
}
