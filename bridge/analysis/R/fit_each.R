#' Fit each model, and write all results as one table
#'
#' Within `split_by`, a level in which `analyse` fails is skipped with a warning.
#'
#' @param models From read_models().
#' @param analyse A function of one model. It gives a list of the `tables` and `methods` that `write_results()` takes,
#'   the `fit`, and any further fields of the params that are written.
#' @export
fit_each <- function(models, analyse) {
  fitted <- for_each_part(models, function(model) model$part, function(model) {
    unless_skipped(model$part, vapply(model$comparisons, `[[`, 1, "number"), {
      result <- analyse(model)
      model$fit <- result[["fit"]]
      more <- result[!names(result) %in% c("tables", "methods", "fit")]
      model <- without_jit(with_results(model, result[["tables"]], result[["methods"]], more))
      # A report shows the diagnostics of a single fit only, and many would fill the memory.
      if (length(models) > 1) model$fit <- NULL
      model
    })
  })
  if (isTRUE(state$job$study$saves_fits)) save_fits(fitted)
  without_jit(report_results(fitted))
}
