#' Write what quality control has found: its table, its findings in words, and its plots
#'
#' @param table A row for each sample, with `library_size`, `detected`, `PC1`, `PC2`, `outlier` and perhaps `resembles`.
#' @param details A list of `variance_explained`, `distances`, `outliers` and `associations`, as in the script qc.
#' @param group The column of the sheet that the samples are coloured by, or NULL.
#' @param methods Sentences on what was done.
#' @export
write_qc <- function(table, details, group = NULL, methods = NULL) {
  groups <- if (is.null(group)) rep("all", nrow(table)) else read_metadata()[[group]]
  groups[!nzchar(trimws(groups))] <- NA
  trends <- describe_components(details$associations, details$variance_explained)
  for (trend in trends[trends$is_explained, "sentence"]) write_notice(trend)
  findings <- c(
    describe_outliers(details$outliers, nrow(table)), describe_depths(table), describe_swaps(table, groups, group),
    sprintf("%s.", trends$sentence)
  )
  clustered <- stats::hclust(stats::as.dist(details$distances))$order
  write_output(table, kind = "samples", methods = methods)
  write_params(c(details, list(findings = as.list(findings), group = group, clustering = rownames(table)[clustered])))
  if (wants_plot_files()) draw_qc(table, details, clustered, group_style(groups, group))
  if (wants_plot_files() && !is.null(state$job$study)) draw_pca_by_others(table, details, group)
}

describe_outliers <- function(outliers, samples) {
  if (length(outliers) == 0 && samples < 4) {
    return(sprintf("With only %d samples, none stands out, but it takes four to judge their distances.", samples))
  }
  if (length(outliers) == 0) {
    return(sprintf("None of the %d samples is an outlier.", samples))
  }
  verb <- if (length(outliers) == 1) "is an outlier" else "are outliers"
  listed <- list_names(sprintf("%s (%s)", names(outliers), unlist(outliers)))
  sprintf("Of %d samples, %d %s: %s.", samples, length(outliers), verb, listed)
}

describe_depths <- function(table) {
  span <- function(x) paste(formatC(unique(range(x)), format = "f", digits = 0, big.mark = ","), collapse = " to ")
  sprintf("A sample has %s reads, in %s genes.", span(table$library_size), span(table$detected))
}

describe_swaps <- function(table, groups, column) {
  if (any(!is.na(table$resembles))) {
    paste0(list_swaps(rownames(table), groups, table$resembles), ".")
  } else if (is.null(column)) {
    "Swapped labels were not looked for, since the param group names no column."
  } else if (sum(base::table(groups) >= 3) %in% 2:max_groups_for_swaps) {
    paste0("No sample is clearly more like another ", column, " than its own.")
  } else {
    sprintf("Swaps of %s were not looked for, which takes 2 to %d groups of three.", column, max_groups_for_swaps)
  }
}

#' The components with a twentieth of the variance, and the columns that explain half of each
#'
#' Of those that no column explains, only the first two are worth a sentence.
describe_components <- function(associations, explained) {
  large <- which(utils::head(explained, 5) >= 0.05)
  partners <- vapply(large, function(i) {
    is_close <- associations$component == paste0("PC", i) & associations$r_squared >= 0.5 & associations$p_value < 0.05
    toString(sprintf("%s (R2 %.2f)", associations$column, associations$r_squared)[which(is_close)])
  }, "")
  endings <- ifelse(nzchar(partners), paste(", and goes with", partners), ", and goes with no column of the sheet")
  if (is.null(associations)) endings[] <- ""
  sentence <- sprintf("PC%d holds %.0f%% of the variance%s", large, 100 * explained[large], endings)
  data.frame(sentence, is_explained = nzchar(partners))[nzchar(partners) | large <= 2, ]
}
