#' Filter and scale a model's counts for a logistic regression of the groups on each gene
#'
#' @param model From read_model().
#' @param min_count number = 10  Test the genes that reach this count in as many samples as the smallest group
#' @return A list: `normalized` and `logged`, the counts of the genes to test, and their log2 after adding 1;
#'   `size_factors`; `methods`; and for each of the `comparisons`, its `samples` by position, their `response` of 0 or
#'   1, a matrix of the design's other `covariates` with an intercept, and each gene's log2 `fold` change.
#' @export
prepare_firth <- function(model, min_count = 10) {
  if (!is.null(model$reduced) || model$lfc > 0) {
    reject("a logistic regression compares two groups, and takes neither reduced nor lfc; edger and limma do")
  }
  comparisons <- lapply(model$comparisons, logistic_design, model)
  counts <- length_scaled_counts(model)
  factors <- median_of_ratios(counts[model$controls %||% TRUE, , drop = FALSE], model$sparse)
  normalized <- sweep(counts, 2, factors, "/")
  smallest <- min(vapply(comparisons, function(comparison) min(table(comparison$response)), 1))
  passing <- function(count) rowSums(normalized >= count & normalized > 0) >= smallest
  keep <- passing(min_count)
  if (!any(keep)) reject("no gene reaches min_count in ", plural(smallest, "sample"), "; lower -p min_count")
  check_depth_bias(model, keep, passing, min_count)
  logged <- log2(normalized[keep, , drop = FALSE] + 1)
  coefficients <- qr.coef(qr(model$matrix), t(logged))
  list(
    normalized = normalized[keep, , drop = FALSE], logged = logged, size_factors = factors,
    comparisons = Map(function(own, comparison) {
      c(own, list(fold = drop(comparison$weights %*% coefficients)))
    }, comparisons, model$comparisons),
    methods = c(
      if (!is.null(model$lengths)) paste0("Counts were corrected for ", lengths_label(model), "."),
      paste0("Samples were scaled by ", size_factor_label(model), "."),
      paste("Of the genes,", sum(!keep), "did not reach", min_count, "in", smallest, "samples, and were left out."),
      "Fold changes are those of a linear model of log2(normalized count + 1)."
    )
  )
}

min_logistic_group <- 10

logistic_design <- function(comparison, model) {
  if (is.null(comparison$sides)) {
    reject(
      "a logistic regression compares two groups, and ", comparison$label, " is no such comparison; ",
      "edger and limma test slopes, interactions and means of groups"
    )
  }
  samples <- which(!is.na(comparison$sides))
  response <- comparison$sides[samples]
  sizes <- c(sum(response), sum(1 - response))
  if (min(sizes) < min_logistic_group) {
    warn_user(
      comparison$label, " has ", sizes[[1]], " against ", sizes[[2]], " samples. With under ten a group, Firth's ",
      "regression finds little or nothing; edger and limma suit small groups"
    )
  }
  # These columns span the design in which the two groups are equal.
  without_contrast <- model$matrix[samples, ] %*% qr.Q(qr(comparison$weights), complete = TRUE)[, -1, drop = FALSE]
  columns <- cbind(1, zapsmall(without_contrast, 12))
  covariates <- columns[, is_independent(columns), drop = FALSE]
  # With a coefficient for each pair, the odds ratio tends to the square of the true one.
  if (ncol(covariates) > max(5, length(samples) / 5)) {
    reject(
      "the design ", model$design, " fits ", ncol(covariates), " other coefficients to ", length(samples), " samples. ",
      "With so many, as for pairs, a logistic regression gives false hits; edger and limma take this design"
    )
  }
  list(samples = samples, response = response, covariates = covariates)
}
