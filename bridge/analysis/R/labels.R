# Describes a comparison: its name, the direction of its fold change, and the defaults chosen for the user.

#' A comparison as `read_model()` returns it
#'
#' @param weights The result of `contrast_weights()`.
#' @return A list of `name`, `label`, `positive`, `weights`, `variable` (a code), `coded` (the contrast for DESeq2),
#'   `columns`, `sides`, the request's `number` and, for a default comparison of one coefficient, that `coefficient`'s
#'   name.
describe_comparison <- function(request, comparison, weights, design, reduced) {
  pairs <- comparison$pairs
  first <- design$variables[[names(pairs)[[1]]]]
  at_label <- paste(level_labels(comparison$at, design), collapse = " and ")
  label <- paste0(contrast_label(design$variables[names(pairs)], pairs), if (nzchar(at_label)) paste(" at", at_label))
  by_name <- length(unlist(comparison)) == 2 && first$kind == "factor" && takes_formula(design, reduced)
  is_default <- all(lengths(request[c("contrast", "at", "across")]) == 0) && is.null(reduced)
  recoded <- structure(drop(weights %*% design$recoding), names = names(weights))
  list(
    name = request$name %||% label, label = label, positive = describe_direction(pairs, design), weights = recoded,
    sides = comparison_sides(comparison, design), variable = first$code, number = request$number,
    coded = if (by_name) c(first$code, paste0("l", unlist(pairs))) else replace_zero_weights(recoded),
    columns = unname(sheet_columns(design, c(names(pairs), names(comparison$at)))),
    coefficient = if (is_default && sum(weights != 0) == 1) names(weights)[weights == 1]
  )
}

#' For each sample 1 in the numerator's group, 0 in the denominator's, and else NA; NULL unless those are two groups
comparison_sides <- function(comparison, design) {
  variables <- design$variables[c(names(comparison$pairs), names(comparison$at))]
  levels <- unlist(comparison$pairs)
  if (length(levels) == 2 && all(vapply(variables, function(variable) variable$kind == "factor", NA))) {
    is_at <- Map(function(variable, level) as.integer(variable$values) == level, variables[-1], comparison$at)
    replace(c(1, 0)[match(as.integer(variables[[1]]$values), levels)], !Reduce(`&`, is_at, TRUE), NA)
  }
}

#' Replace weights of 0 with negligible ones
#'
#' DESeq2 reports a fold change of 0 for a gene with no reads in the samples that have a column of nonzero weight.
#' For an interaction, those are only some of the compared samples.
replace_zero_weights <- function(weights) replace(unname(weights), weights == 0, 1e-300)

is_unit_change <- function(variable, pair) identical(unlist(pair), variable$unit)

pair_label <- function(variable, pair) {
  if (is_unit_change(variable, pair)) {
    return(variable$term)
  }
  paste(variable$column, paste(side_names(variable, pair), collapse = " vs "))
}

contrast_label <- function(variables, pairs) paste(unlist(Map(pair_label, variables, pairs)), collapse = " across ")

#' Each column of `at` with its level, as in "genotype WT"
level_labels <- function(at, design, sep = " ") {
  levels <- vapply(names(at), function(code) level_name(design$variables[[code]], at[[code]]), "")
  paste(sheet_columns(design, names(at)), levels, sep = sep)
}

#' What a positive fold change means
describe_direction <- function(pairs, design) {
  phrases <- vapply(names(pairs), function(code) {
    variable <- design$variables[[code]]
    if (is_unit_change(variable, pairs[[code]])) {
      return(paste("higher with each unit of", variable$term))
    }
    names <- lapply(pairs[[code]], function(side) {
      before <- c(if (length(side) > 1) "the mean of", if (!is.character(variable$keys)) variable$column)
      paste(c(before, join_and(level_name(variable, side))), collapse = " ")
    })
    paste("higher in", names[[1]], "than in", names[[2]])
  }, "")
  if (length(pairs) == 1) {
    return(phrases[[1]])
  }
  first <- pair_label(design$variables[[names(pairs)[[1]]]], pairs[[1]])
  paste("that the fold change of", first, "is", paste(phrases[-1], collapse = ", by a gap that is "))
}

#' A pair as the items of a param: column, numerator, denominator
pair_items <- function(variable, pair) c(variable$column, side_names(variable, pair))

#' Warn of a contrast or an `at` level that was chosen by default
#'
#' @param defaulted The codes of the variables whose level the user did not give.
warn_of_defaults <- function(request, comparison, defaulted, design, reduced) {
  variables <- design$variables[names(comparison$pairs)]
  # A design of one slope has only one contrast, and so have two levels of which the design names the reference.
  is_evident <- (length(design$variables) == 1 && !is.null(variables[[1]]$unit)) ||
    (length(variables) == 1 && isTRUE(variables[[1]]$has_reference) && nlevels(variables[[1]]$values) == 2)
  if (length(request$contrast) == 0 && !is_evident) {
    warn_of_default_contrast(comparison$pairs, variables, length(request$across) > 0, reduced)
  }
  if (length(defaulted) == 0) {
    return()
  }
  columns <- sheet_columns(design, defaulted)
  at <- level_labels(comparison$at, design, "=")
  modifier <- design$variables[[defaulted[[1]]]]
  levels <- levels(modifier$values)
  choices <- if (modifier$kind == "factor") paste0(" (", modifier$column, " has ", list_names(levels), ")")
  is_in_file <- !is.null(request$location)
  advice <- if (is_in_file) paste(paste(at, collapse = ","), "in the column at") else format_array_param("at", at)
  # The comparisons of a study that share a fit also share its warnings.
  subject <- if (length(state$job$study$comparisons) > 1) sprintf("in %s, ", request$name) else request$location
  warn_user(
    subject, "the effect of ", variables[[1]]$column, " depends on ", join_and(columns), " in this design, ",
    "and is given only at ", join_and(level_labels(comparison$at[defaulted], design)), "; choose with ",
    advice, choices
  )
}

warn_of_default_contrast <- function(pairs, variables, has_across, reduced) {
  first <- variables[[1]]
  items <- Map(pair_items, variables, pairs)
  contrast <- format_array_param("contrast", if (is.null(first$unit)) items[[1]] else first$column)
  reverse <- format_array_param("contrast", items[[1]][c(1, 3, 2)])
  across <- if (length(pairs) > 1 && !has_across) paste0(" ", format_array_param("across", unlist(items[-1])))
  warn_user(
    "no contrast was given, so the ", if (is.null(reduced)) "comparison" else "fold change", " is ",
    contrast_label(variables, pairs),
    if (first$kind == "factor") ", the last level against the first",
    if (is_curve(first)) ", the end of the curve against its start",
    if (!is.null(first$unit)) ", the slope in the design's last term",
    if (nlevels(first$values) > 2) paste0(" of ", list_names(levels(first$values))),
    "; choose with ", contrast, across,
    if (first$kind == "factor") paste0(", or ", reverse, across, " for the reverse"),
    if (is_curve(first) && is.null(reduced)) whole_curve_advice
  )
}
