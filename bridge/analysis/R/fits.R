# Divides an analysis into its fits: by the levels of split_by, and by the blocking and the samples of each comparison.

#' Plan the fits
#'
#' @param requests From `read_requests()`.
#' @return For each fit its `design`, as text; its `requests`; whether each sample `is_used`, and those that are
#'   `excluded`; a `label` for messages, unless it is the only one; and `split_by` with its `level`.
plan_fits <- function(requests, samples, settings) {
  fits <- lapply(requests, function(request) {
    in_file(request, {
      list(design = design_of_request(request, samples, settings), is_used = used_samples(request, samples))
    })
  })
  alike <- unname(split(seq_along(fits), vapply(fits, function(fit) Position(function(x) identical(x, fit), fits), 1)))
  fits <- lapply(alike, function(numbers) {
    fit <- c(fits[[numbers[[1]]]], list(requests = requests[numbers]))
    names <- vapply(fit$requests, function(request) request$name %||% sub(": $", "", request$location %||% ""), "")
    c(fit, list(label = if (length(alike) > 1) list_names(names, 3), excluded = rownames(samples)[!fit$is_used]))
  })
  if (is.null(settings$split_by)) fits else split_fits(fits, settings$split_by, samples)
}

#' Prefix an error with the place of its request in a contrasts file or a study file
in_file <- function(request, code) {
  withCallingHandlers(code, wraprInputError = function(e) {
    place <- request$location %||% request$place
    if (!is.null(place)) reject(place, conditionMessage(e))
  })
}

#' A comparison's blocking factors are added to the design. A file needs no design: its column is then the only term.
design_of_request <- function(request, samples, settings) {
  column <- request$contrast[1]
  is_default <- identical(settings$design, formals(read_model)$design)
  design <- request$formula %||% settings$design
  if (!is.null(request$location) && is.null(request$formula) && is_default) {
    check_column(column, samples, "contrast")
    design <- paste("~", formula_term(column))
  }
  if (!is.null(request$formula) && !is_default) {
    warn_user(request$location, "this entry's formula takes the place of the param design; make any change there")
  }
  parsed <- read_formula(design, names(samples), "design")
  for (blocking in request$blocking) check_column(blocking, samples, "blocking")
  added <- sort(setdiff(as.character(request$blocking), formula_columns(parsed, samples)), method = "radix")
  as_groups <- function(column) sprintf(if (is.numeric(samples[[column]])) "factor(%s)" else "%s", formula_term(column))
  paste("~", paste(c(vapply(added, as_groups, ""), substring(parsed$text, 3)), collapse = " + "))
}

formula_columns <- function(parsed, samples) c(names(samples)[column_number(all.vars(parsed$terms))], parsed$block)

check_column <- function(column, samples, param) {
  if (!any(column == c(names(samples), paste0("`", names(samples), "`")))) {
    reject(param, " names no column ", quoted(column), describe_columns(column, names(samples)))
  }
}

used_samples <- function(request, samples) {
  column <- request$exclude_column
  values <- request$exclude_values
  if (length(column) + length(values) == 0) {
    return(rep(TRUE, nrow(samples)))
  }
  if (length(column) == 0 || length(values) == 0) reject("exclude_samples_col and exclude_samples_values go together")
  # The sheet's first column has become its row names.
  is_id <- !column %in% names(samples) && column %in% sheet_id_header()
  if (!is_id) check_column(column, samples, "exclude_samples_col")
  fields <- factor_fields(if (is_id) rownames(samples) else samples[[column]], column)
  absent <- values[!is_level(fields, values)]
  if (length(absent) > 0) {
    warn_user(
      request$location, "no sample to exclude has ", column, " ", join_and(quoted(absent)), "; it has ",
      list_names(levels(fields$values), 30)
    )
  }
  is_excluded <- fields$keys[as.integer(fields$values)] %in% fields$read(setdiff(values, absent))
  if (all(is_excluded)) reject("it excludes every sample")
  if (any(is_excluded)) write_notice(paste0(request$location, "left out ", list_names(rownames(samples)[is_excluded])))
  !is_excluded
}

split_fits <- function(fits, column, samples) {
  check_column(column, samples, "split_by")
  column <- if (column %in% names(samples)) column else gsub("^`|`$", "", column)
  for (fit in fits) {
    parsed <- read_formula(fit$design, names(samples), "design")
    if (column %in% formula_columns(parsed, samples)) {
      reject("split_by fits each ", column, " by itself, so ", column, " cannot be in the design ", parsed$text)
    }
  }
  values <- factor_fields(complete_column(samples, column), column)$values
  by_level <- lapply(levels(values), function(level) {
    lapply(fits, function(fit) {
      fit$is_used <- fit$is_used & values == level
      fit$label <- paste(c(paste(column, level), fit$label), collapse = ", ")
      c(fit, list(split_by = column, level = level))
    })
  })
  unlist(by_level, recursive = FALSE)
}
