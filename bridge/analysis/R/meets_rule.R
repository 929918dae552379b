#' For each gene, whether it meets a rule in detk's filter language
#'
#' @param counts The run's counts, or other values of the same genes and samples.
#' @param rule A text such as "nonzero(condition) > 0.5 and mean(all) > 10". docs/toolkit.md has the language.
#' @param min_count That of filterByExpr.
#' @export
meets_rule <- function(counts, rule, min_count = 10) {
  evaluate <- function(node) {
    if (!is.null(node[["any"]])) {
      Reduce(`|`, lapply(node$any, evaluate))
    } else if (!is.null(node[["all"]])) {
      Reduce(`&`, lapply(node$all, evaluate))
    } else if (!is.null(node$annotation)) {
      meets_annotation(node)
    } else if (node$statistic == "filterbyexpr") {
      meets_edger_rule(node, counts, min_count)
    } else {
      Reduce(`|`, lapply(sample_groups(node, counts), meets_statistic, node, counts))
    }
  }
  parsed <- parse_rule(rule)
  if (anyNA(counts)) reject_cells(counts, is.na(counts), "keep needs a number in every cell")
  unname(evaluate(parsed))
}

#' The positions of the samples in each group that a clause looks at
sample_groups <- function(clause, counts) {
  column <- clause$column
  if (ascii_lower(column) == "all" && is.null(clause$level)) {
    return(list(seq_len(ncol(counts))))
  }
  if (!state$job$has_metadata) reject("keep names the column ", column, ", so it needs the sample sheet; add --meta-in")
  samples <- read_metadata()
  check_column(column, samples, "keep")
  variable <- c(list(column = column, kind = "factor"), factor_fields(complete_column(samples, column), column))
  groups <- split(seq_len(ncol(counts)), variable$values)
  if (is.null(clause$level)) groups else groups[read_level(variable, clause$level)]
}

meets_statistic <- function(samples, clause, counts) {
  chosen <- function() if (length(samples) == ncol(counts)) counts else counts[, samples, drop = FALSE]
  extreme <- function(pick) Reduce(function(found, j) pick(found, counts[, j]), samples, counts[, samples[[1]]])
  # As in detk, a number between 0 and 1 is a share of the samples.
  divisor <- if (clause$number > 0 && clause$number < 1) length(samples) else 1
  values <- switch(clause$statistic,
    mean = rowSums(chosen()) / length(samples),
    median = vapply(seq_len(nrow(counts)), function(i) as.double(stats::median(counts[i, samples])), 1),
    min = extreme(pmin),
    max = extreme(pmax),
    zero = row_counts(counts, function(values) values == 0, samples) / divisor,
    nonzero = row_counts(counts, function(values) values != 0, samples) / divisor
  )
  compare_by(clause$operator)(values, clause$number)
}

compare_by <- function(operator) switch(operator, ">" = `>`, ">=" = `>=`, "<" = `<`, "<=" = `<=`, "==" = `==`, `!=`)

meets_edger_rule <- function(clause, counts, min_count) {
  require_packages("edgeR", "filterByExpr")
  groups <- sample_groups(clause, check_counts(counts))
  chosen <- counts[, unlist(groups), drop = FALSE]
  group <- rep(seq_along(groups), lengths(groups))
  edgeR::filterByExpr(chosen, group = group, min.count = min_count, min.total.count = 1.5 * min_count)
}

#' A gene whose annotation is missing equals only NA
meets_annotation <- function(clause) {
  values <- annotation_column(clause$annotation)
  wanted <- replace(clause$values, clause$values == "NA", NA)
  if (is.numeric(values)) wanted <- suppressWarnings(as.numeric(wanted))
  if (!clause$operator %in% c("==", "!=")) {
    if (!is.numeric(values) || length(wanted) > 1 || is.na(wanted)) {
      reject("keep: ", clause$operator, " needs a column of numbers and one number; text is compared by == and !=")
    }
    return(compare_by(clause$operator)(values, wanted) %in% TRUE)
  }
  absent <- clause$values[clause$values != "NA" & (is.na(wanted) | !wanted %in% values)]
  if (length(absent) > 0) {
    known <- list_names(names(sort(-table(values))))
    problem <- paste0("keep: no gene has ", clause$annotation, " ", join_and(quoted(absent)), "; there are ", known)
    if (clause$operator == "==" && length(absent) == length(wanted)) reject(problem) else warn_user(problem)
  }
  (values %in% wanted[!clause$values %in% absent]) == (clause$operator == "==")
}

annotation_column <- function(name) {
  features <- read_features()
  lengths <- if (name == "length") known_lengths()
  if (!is.null(lengths)) {
    return(if (is.matrix(lengths)) rowMeans(lengths) else lengths)
  }
  if (!name %in% names(features)) {
    known <- if (ncol(features) > 0) list_names(names(features)) else "none"
    reject("keep names no column of annotation ", quoted(name), "; the genes have ", known, ", and --genes adds more")
  }
  features[[name]]
}
