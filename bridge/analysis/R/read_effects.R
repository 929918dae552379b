#' The effects to take out of log values, and those to protect
#'
#' It checks them against the sample sheet, and refuses what cannot be told apart.
#'
#' @param remove NULL, or columns of the sheet.
#' @param design NULL, or a formula of the effects to protect.
#' @return A list: `remove`, a function of a matrix of genes by samples that does what limma's removeBatchEffect() does;
#'   `matrix`, the model matrix of both kinds of effect; and `methods`, as sentences.
#' @export
read_effects <- function(remove = NULL, design = NULL) {
  if (length(remove) == 0 && is.null(design)) {
    return(list(remove = identity))
  }
  check_has_sheet()
  samples <- read_metadata()
  protected <- protected_matrix(design, samples)
  unwanted <- lapply(remove, unwanted_columns, samples)
  for (i in seq_along(remove)) check_separable(remove[seq_len(i)], unwanted[seq_len(i)], protected, design)
  both <- do.call(cbind, c(list(protected), unwanted))
  # One removed column may lie within another, as lanes do in runs.
  both <- both[, is_independent(both), drop = FALSE]
  colnames(both) <- paste0("b", seq_len(ncol(both)))
  if (ncol(both) >= nrow(both)) reject("remove and design fit every sample exactly, so nothing would be left to plot")
  if (length(remove) == 0) {
    return(list(remove = identity, matrix = both))
  }
  if (is.null(design)) {
    write_notice(paste(
      "nothing is protected, so where groups are spread unevenly over", join_and(remove),
      "some of their difference goes too; name them as in -p design='~ condition'"
    ))
  }
  removed <- -seq_len(ncol(protected))
  estimator <- qr.solve(both, diag(nrow(both)))[removed, , drop = FALSE]
  list(
    remove = function(values) values - values %*% t(estimator) %*% t(both[, removed, drop = FALSE]), matrix = both,
    methods = paste0(
      "The effects of ", join_and(remove), " were taken out by least squares", sprintf(", protecting %s", design), "."
    )
  )
}

protected_matrix <- function(design, samples) {
  intercept <- matrix(1, nrow(samples))
  if (is.null(design)) {
    return(intercept)
  }
  built <- build_design(design, samples, "design", list())
  if (!is.null(built$block)) reject("design cannot protect a random term; drop ", random_term_text(built$block))
  columns <- cbind(intercept, built$matrix)
  columns[, is_independent(columns), drop = FALSE]
}

#' Groups are coded to add up to 0, and a slope is centred, so that each gene keeps its level
unwanted_columns <- function(column, samples) {
  if (!grepl("(", column, fixed = TRUE)) check_column(column, samples, "remove")
  term <- if (column %in% names(samples)) formula_term(column) else column
  variables <- build_design(term, samples, "design", list())$variables
  if (length(variables) != 1) reject("remove takes columns between commas, and not ", quoted(column))
  variable <- variables[[1]]
  values <- variable$values
  if (is.factor(values)) stats::contr.sum(nlevels(values))[values, , drop = FALSE] else scale(variable$basis(values))
}

check_separable <- function(remove, unwanted, protected, design) {
  own <- do.call(cbind, c(list(1), unwanted))
  if (qr(cbind(protected, own))$rank < ncol(protected) + qr(own)$rank - 1) {
    reject(
      join_and(remove), " is confounded with the design ", design, ": some of their effects cannot be told apart, ",
      "so the one cannot be taken out while the other is protected"
    )
  }
}
