#' Warn of samples that resemble another group than their own, or the other sex
#'
#' @param counts A matrix of genes by samples.
#' @param samples The sample sheet, in the order of the counts.
#' @param group The column of the groups, or NULL to check the sex alone.
#' @return For each sample, the group that it resembles, or NA.
#' @export
check_labels <- function(counts, samples, group = NULL) {
  without_jit({
    by_sex <- check_sexes(counts, samples)
    if (is.null(group)) {
      rep(NA_character_, ncol(counts))
    } else if (is_checked_by_sex_genes(group, counts, samples)) {
      by_sex
    } else {
      if (sum(table(samples[[group]]) >= 3) < 2) {
        write_notice(paste(group, "is not checked for swaps, which takes two groups of three samples"))
      }
      check_groups(counts, samples, group)
    }
  })
}

is_checked_by_sex_genes <- function(column, counts, samples) {
  identical(column, sex_column(samples)) && any(!is.na(read_sexes(samples[[column]]))) &&
    "male" %in% sex_of_genes(rownames(counts))
}

#' Check the sex once, and the compared groups within each level of split_by
warn_of_swaps <- function(models, counts, samples) {
  check_sexes(counts, samples)
  checks <- unique(unlist(recursive = FALSE, lapply(models, function(model) {
    columns <- unique(unlist(lapply(model$comparisons, `[[`, "columns")))
    groups <- Filter(function(column) is.factor(model$samples[[column]]), columns)
    lapply(groups, function(group) list(group = group, samples = colnames(model$counts)))
  })))
  for (check in checks) {
    if (is_checked_by_sex_genes(check$group, counts, samples)) next
    check_groups(counts[, check$samples, drop = FALSE], samples[check$samples, , drop = FALSE], check$group)
  }
}

check_groups <- function(counts, samples, column) {
  labels <- as.character(factor_fields(samples[[column]], column)$values)
  labels[trimws(labels) == ""] <- NA
  resembles <- find_swaps(counts, labels, samples[names(samples) != column])
  warn_of_labels(colnames(counts), labels, resembles, column)
  resembles
}

#' @return The sex that each sample resembles, as the sheet spells it, or NA.
check_sexes <- function(counts, samples) {
  column <- sex_column(samples)
  if (is.null(column)) {
    return(NULL)
  }
  sexes <- read_sexes(samples[[column]])
  resembles <- find_wrong_sexes(counts, sexes)
  warn_of_labels(colnames(counts), sexes, resembles, column, ", by XIST and the Y genes")
  spelled <- as.character(samples[[column]])[match(resembles, sexes, incomparables = NA)]
  ifelse(is.na(spelled), resembles, spelled)
}

warn_of_labels <- function(samples, labels, resembles, column, evidence = NULL) {
  wrong <- !is.na(resembles)
  advice <- if (mean(wrong) > 0.5) {
    "; its values may be reversed"
  } else if (any(wrong)) {
    paste(", or go on without such samples by", exclude_flag(samples[wrong]))
  }
  if (any(wrong)) {
    warn_user(
      list_swaps(samples, labels, resembles), evidence,
      "\n  check the sheet's ", column, " against your records", advice
    )
  }
}

list_swaps <- function(samples, labels, resembles) {
  list_names(paste(samples, "is labelled", labels, "but resembles", resembles)[!is.na(resembles)])
}
