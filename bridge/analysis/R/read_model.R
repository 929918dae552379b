#' Turn the counts, a sample sheet, a design and a comparison into a checked model
#'
#' It loads no analysis package. A script declares the first ten arguments and `control_genes` as its own params with
#' `@inheritParams read_model`, so their lines below have the form of a script's header.
#'
#' @param design string = "~ condition"  A formula of the sample sheet's columns
#' @param contrast string[] = null  column,numerator,denominator; by default the design's last term
#' @param alpha number = 0.1  The false discovery rate that counts as significant
#' @param round boolean = false  Round estimated counts
#' @param at string[] = null  column=level: the contrast within that level
#' @param across string[] = null  column,first,second: the contrast in the first level less that in the second
#' @param reduced string = null  A smaller design: all the terms that it drops are tested at once
#' @param contrasts file = null  A table of comparisons, with the columns column, numerator and denominator; or YAML
#' @param lfc number = 0  Test for a log2 fold change beyond this
#' @param sparse boolean = null  Scale the samples by the method for tables with many zeros; by default where needed
#' @param control_genes file|string = null  Scale the samples by these genes: a file of IDs, or a pattern such as ERCC-*
#' @param counts,samples,lengths In place of the run's own.
#' @param params The script's params. They give each of the arguments above `counts` that the call leaves out.
#' @return The list that docs/own-analyses.md describes.
#' @export
read_model <- function(design = "~ condition", contrast = NULL, at = NULL, across = NULL, reduced = NULL,
                       contrasts = NULL, alpha = 0.1, lfc = 0, round = FALSE, sparse = NULL, counts = read_counts(),
                       samples = read_metadata(), lengths = if (state$job$has_lengths) read_lengths(),
                       control_genes = NULL, params = list()) {
  if (is.list(design)) stop("params are given by name, as in read_model(params = params)", call. = FALSE)
  list2env(params[setdiff(intersect(names(params), model_params), names(match.call()))], environment())
  origin <- if (missing(lengths)) state$job$lengths_origin
  settings <- c(mget(model_params), list(mixed = FALSE, lengths_origin = origin))
  if (is.null(design)) {
    check_settings(settings)
    return(without_jit(counts_of_fit(prepare_counts(counts, lengths, settings), TRUE, settings)))
  }
  if (missing(samples)) check_has_sheet()
  without_jit(build_models(settings, counts, samples, lengths, allows_several = FALSE))[[1]]
}

model_params <- c(
  "design", "contrast", "at", "across", "reduced", "contrasts", "alpha", "lfc", "round", "sparse", "control_genes"
)

check_has_sheet <- function() {
  if (!any(state$job$has_metadata, state$job$as_is)) {
    reject("this run was given no metadata; add --meta-in with the sample sheet, a table with a row for each sample")
  }
}

#' The model of one fit
#'
#' @param fit An item of `plan_fits()`.
#' @param data From `prepare_counts()`.
#' @return NULL if each of its comparisons is skipped.
build_model <- function(fit, data, samples, settings) {
  data <- counts_of_fit(data, fit$is_used, settings)
  samples <- samples[fit$is_used, , drop = FALSE]
  full <- build_design(fit$design, samples, "design", kinds_from_contrasts(fit$requests))
  check_design(full)
  if (!is.null(data$controls)) warn_of_uneven_controls(data, full$matrix)
  block <- read_block(full, samples, settings$mixed)
  reduced <- if (!is.null(settings$reduced)) reduce_design(full, settings$reduced, samples)
  comparisons <- Filter(length, lapply(fit$requests, function(request) {
    what <- if (length(fit$requests) > 1) request$name %||% paste(request$contrast, collapse = ",")
    unless_skipped(fit, request$number, build_comparison(request, full, reduced, samples), what)
  }))
  if (length(comparisons) == 0) {
    return(NULL)
  }
  names(comparisons) <- vapply(comparisons, function(comparison) comparison$name, "")
  if (has_study_comparisons()) comparisons <- with_own_groups(comparisons, reduced, full)
  tested <- c(lapply(comparisons, `[[`, "variable"), reduced$variables)
  warn_of_pseudoreplication(tested, full, samples, data$counts, settings$mixed)
  for (variable in full$variables) samples[[variable$column]] <- variable$values
  c(data, list(
    samples = samples, design = full$text, matrix = full$matrix, block = block, comparisons = comparisons,
    reduced = reduced$shown, groups = compared_groups(comparisons, reduced, full), coded = coded_design(full, reduced),
    alpha = settings$alpha, lfc = settings$lfc, long = !is.null(settings$contrasts) || has_study_comparisons(),
    part = list(label = fit$label, split_by = fit$split_by, level = fit$level, excluded = fit$excluded)
  ))
}

check_settings <- function(settings) {
  if (!isTRUE(settings$alpha > 0 & settings$alpha < 1)) {
    reject("alpha is a false discovery rate between 0 and 1, such as 0.05, not ", toString(settings$alpha))
  }
  if (!isTRUE(settings$lfc >= 0)) reject("lfc is a log2 fold change of 0 or more, not ", toString(settings$lfc))
  if (is.null(settings$reduced)) {
    return()
  }
  if (settings$lfc > 0) reject("reduced tests several terms at once, so it cannot go with the threshold lfc")
  if (!is.null(settings$contrasts)) reject("reduced gives one test, so it cannot go with contrasts")
}

#' The design under syntactic names, for DESeq2
#'
#' It is a formula where possible: with one, DESeq2 exempts some genes of a two-group design from its outlier filter,
#' and knows which samples a contrast involves.
coded_design <- function(full, reduced) {
  plain <- function(matrix) `colnames<-`(matrix, paste0("b", seq_len(ncol(matrix))))
  list(
    samples = full$frame,
    design = if (takes_formula(full, reduced)) stats::formula(full$terms) else plain(full$matrix),
    reduced = if (!is.null(reduced)) plain(reduced$shown$matrix)
  )
}

takes_formula <- function(full, reduced) is.null(reduced) && all(full$kept) && all(vapply(full$frame, is.factor, NA))
