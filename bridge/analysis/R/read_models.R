#' The models of an analysis that may need several fits
#'
#' That is one for each level of `split_by`, and for each design and choice of samples in a contrasts file.
#'
#' @param split_by string = null  A column of the sheet: make a separate fit within each of its levels
#' @param params The script's params: `split_by`, and those of `read_model()`.
#' @param mixed Whether the script fits a random term, which it finds in `model$block`.
#' @return A list of models, for `fit_each()`.
#' @export
read_models <- function(params, mixed = FALSE) {
  settings <- as.list(formals(read_model))[model_params]
  given <- Filter(Negate(is.null), params[intersect(names(params), c(model_params, "split_by"))])
  settings[names(given)] <- given
  settings <- c(settings, list(mixed = mixed, lengths_origin = state$job$lengths_origin))
  check_has_sheet()
  lengths <- if (state$job$has_lengths) read_lengths()
  without_jit(build_models(settings, read_counts(), read_metadata(), lengths, allows_several = TRUE))
}

#' @return The models. Their attribute `skipped` lists what could not be modelled.
build_models <- function(settings, counts, samples, lengths, allows_several) {
  check_settings(settings)
  if (has_sets()) check_sets_can_be_tested()
  shared <- shared_samples(counts, samples)
  samples <- samples[shared, , drop = FALSE]
  data <- prepare_counts(counts[, shared, drop = FALSE], lengths, settings)
  fits <- plan_fits(read_requests(settings), samples, settings)
  if (length(fits) > 1 && !allows_several) {
    reject("the comparisons differ in their design or their samples, and this script makes one fit; see fit_each()")
  }
  models <- for_each_part(fits, identity, function(fit) {
    numbers <- vapply(fit$requests, `[[`, 1, "number")
    unless_skipped(fit, numbers, build_model(fit, data, samples, settings))
  })
  check_comparison_names(models)
  if (is.null(data$controls)) tell_of_spike_ins(data$counts)
  warn_of_swaps(models, data$counts, samples)
  models
}

#' The samples of both tables, since a script may pass fewer of either
shared_samples <- function(counts, samples) {
  shared <- intersect(colnames(counts), rownames(samples))
  if (length(shared) < min(ncol(counts), nrow(samples))) {
    reject("these samples of the counts have no row in the sheet: ", list_names(setdiff(colnames(counts), shared)))
  }
  shared
}

check_comparison_names <- function(models) {
  names <- unlist(lapply(models, function(model) names(model$comparisons)))
  levels <- unlist(lapply(models, function(model) rep(model$part$level %||% "", length(model$comparisons))))
  repeated <- anyDuplicated(data.frame(names, levels))
  if (repeated > 0) reject("two comparisons are called ", quoted(names[[repeated]]))
}
