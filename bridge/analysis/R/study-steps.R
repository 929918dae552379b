# What the scripts of bridge/study do: the checks before any fit, and the steps that start from a saved fit.

#' Raise all that would keep an analysis from being fitted, and write what it compares
check_analysis <- function(params) {
  models <- read_models(params, mixed = params$method == "limma")
  # A level of split_by that fails these is skipped later.
  for (model in Filter(function(model) is.null(model$part$level), models)) {
    if (params$method == "deseq2") check_counts_for_deseq2(model)
    if (params$method == "edger") prepare_edger(model, params$min_count)
    if (params$method == "firth") prepare_firth(model, params$min_count)
  }
  comparisons <- all_comparisons(models)
  first <- models[[1]]
  groups <- Filter(function(column) is.factor(first$samples[[column]]), comparisons[[1]]$columns)
  names <- unique(vapply(comparisons, `[[`, "", "name"))
  write_params(list(names = as.list(names), group = c(first$part$split_by, groups, NA)[[1]]))
}

#' Keep the fitted models beside the output, without their counts, which the study has
save_fits <- function(models) {
  used <- c("name", "label", "positive", "number", "weights", "columns", "own_groups", "table")
  small <- lapply(models, function(model) {
    model$counts <- model$counts[0, , drop = FALSE]
    model$comparisons <- lapply(model$comparisons, function(comparison) comparison[names(comparison) %in% used])
    model[!names(model) %in% c("fit", "coded", "lengths")]
  })
  saveRDS(small, file.path(dirname(state$job$paths[[4]]), "fits.rds"), compress = FALSE)
}

#' Test the gene sets as the analysis itself would, but without fitting it again
test_sets_of_fits <- function(params) {
  lengths <- if (state$job$has_lengths) read_lengths()
  data <- prepare_counts(read_counts(), lengths, list(round = params$round, lengths_origin = state$job$lengths_origin))
  models <- unlist(recursive = FALSE, lapply(readRDS(params$fits), function(model) {
    samples <- colnames(model$counts)
    model$counts <- data$counts[, samples, drop = FALSE]
    if (!is.null(lengths)) model$lengths <- data$lengths[, samples, drop = FALSE]
    lapply(by_compared_columns(model), with_set_tests)
  }))
  first <- models[[1]]
  comparisons <- all_comparisons(models)
  keys <- data.frame(name = vapply(comparisons, `[[`, "", "name"))
  keys$level <- unlist(lapply(comparisons, `[[`, "level"))
  report_sets(first, comparisons, stacking_columns(keys, first, character()))
  if (wants_plot_files()) Map(draw_sets, comparisons, seq_along(comparisons), first$alpha)
}

draw_figures_of_fits <- function(params) {
  models <- readRDS(params$fits)
  first <- models[[1]]
  comparisons <- all_comparisons(models)
  labels <- plot_labels()
  values <- if (requireNamespace("pheatmap", quietly = TRUE)) log_values(read_counts())
  for (i in seq_along(comparisons)) {
    draw_results(comparisons[[i]], i, first$results$columns, first$alpha, labels)
    rows <- top_hits(comparisons[[i]]$table, first$results$columns, first$alpha, genes_in_heatmap)
    if (!is.null(values)) draw_hits(comparisons[[i]], i, values[rows, , drop = FALSE], labels[rows], params$removed)
  }
}
