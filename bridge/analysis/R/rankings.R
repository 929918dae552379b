# Reads the genes' ranking in each comparison from a table of results, ours or another's, or from a ranked list.

max_comparisons <- 200

#' @param table Its first column has the IDs.
#' @param score NULL, or the column to rank by.
#' @return A list: `comparisons`, each with its `genes` and `title`; `keys`, the columns that tell them apart, with a
#'   value for each; and `methods`.
read_rankings <- function(table, score) {
  named <- ranking_columns(table, score)
  ids <- if (is.numeric(table[[1]])) format(table[[1]], scientific = FALSE, trim = TRUE) else as.character(table[[1]])
  keys <- table[comparison_keys(table, ids, unlist(named))]
  labels <- do.call(paste, c(unname(keys), if (length(keys) == 0) list(character(nrow(table))), sep = ": "))
  rows <- unname(split(seq_along(ids), factor(labels, unique(labels))))
  comparisons <- lapply(rows, function(own) {
    genes <- if (is.null(named$score)) {
      genes_of_results(ids[own], table[own, , drop = FALSE], named)
    } else {
      genes_of_list(ids[own], table[[named$score]][own])
    }
    list(genes = without_repeats(genes), title = if (length(keys) > 0) labels[[own[[1]]]])
  })
  ranking <- named$score %||% paste("the z-score of", named$p, "with the sign of", named$fold)
  list(
    comparisons = comparisons, keys = lapply(keys, `[`, vapply(rows, `[[`, 1L, 1)),
    methods = paste0("Genes were ranked by ", ranking, ".")
  )
}

#' The names of the columns `fold`, `p` and `fdr`; or of a ranked list's `score`
ranking_columns <- function(table, score) {
  numeric <- setdiff(names(table)[-1][vapply(table[-1], is.numeric, NA)], "entrez_id")
  if (!is.null(score)) {
    if (!score %in% numeric) reject("score names no column of numbers; the table has ", list_names(numeric))
    return(list(score = score))
  }
  usual <- result_column_names()
  named <- lapply(usual[c("fold", "p", "fdr")], function(names) utils::head(intersect(names, numeric), 1))
  either <- c(named$p, named$fdr)
  if (length(named$fold) > 0 && length(either) > 0) {
    return(list(fold = named$fold, p = either[[1]], fdr = named$fdr))
  }
  if (length(numeric) == 1 && length(either) == 0) {
    return(list(score = numeric))
  }
  reject(
    "expected the results of DESeq2, edgeR or limma, with a fold change (", toString(usual$fold), ") and a p-value (",
    toString(usual$p), "); or a ranked list, with the IDs and one column of signed scores\nthis table has ",
    list_names(names(table)), "; -p score names a column to rank by"
  )
}

#' The fewest columns, at most two, that separate the rows which share an ID
comparison_keys <- function(table, ids, statistics) {
  is_named <- grepl("^(comparison|contrast)s?$", ascii_lower(names(table)))
  repeats <- function(columns) mean(duplicated(do.call(paste, c(list(ids), unname(table[columns]), sep = "\r"))))
  if (repeats(integer()) < 0.25) {
    return(utils::head(which(is_named), 1))
  }
  is_key <- function(column) !anyNA(column) && length(unique(column)) %in% 2:max_comparisons
  candidates <- setdiff(which(vapply(table, is_key, NA) & !names(table) %in% statistics), 1)
  candidates <- utils::head(candidates[order(!is_named[candidates])], 8)
  choices <- c(as.list(candidates), if (length(candidates) > 1) utils::combn(candidates, 2, sort, simplify = FALSE))
  Find(function(columns) repeats(columns) < 0.1, choices) %||%
    reject("many IDs have several rows, such as ", ids[[anyDuplicated(ids)]], ", and no column tells those apart")
}

#' The background is the genes with an adjusted p-value: DESeq2 gives none to those with too few reads
genes_of_results <- function(ids, table, named) {
  if (length(named$fdr) == 0) {
    table$FDR <- stats::p.adjust(table[[named$p]], "BH")
    named$fdr <- "FDR"
  }
  if (any(table[[named$p]] < 0 | table[[named$p]] > 1, na.rm = TRUE)) reject(named$p, " has values outside 0 to 1")
  genes <- ranked_genes(ids, table, named)
  genes <- genes[!is.na(genes$z) & !is.na(genes$fdr), , drop = FALSE]
  if (nrow(genes) > 0 && max(genes$p) < 0.2) {
    reject("the table has only the hits, and the tests need all genes that were tested; give the whole table")
  }
  if (any(genes$p == 0) && !any(genes$p > 0 & genes$p < 1e-20)) {
    warn_user(named$p, " is rounded to 0 for ", plural(sum(genes$p == 0), "gene"), ", which rank alike; see -p score")
  }
  cbind(genes, score = genes$z)
}

genes_of_list <- function(ids, scores) {
  if (any(is.infinite(scores))) reject(ids[is.infinite(scores)][[1]], " has an infinite score; give it a finite one")
  known <- !is.na(scores)
  if (!any(scores[known] < 0) || !any(scores[known] > 0)) {
    warn_user("all scores have the same sign, so up only means a high score, and down a low one")
  }
  z <- stats::qnorm(rank(scores[known]) / (sum(known) + 1))
  data.frame(id = ids[known], fold = scores[known], p = NA_real_, fdr = NA_real_, z, score = scores[known])
}

without_repeats <- function(genes) {
  repeated <- duplicated(genes$id)
  if (any(repeated)) {
    warn_user("some IDs have several rows, of which the first is taken: ", list_names(unique(genes$id[repeated]), 5))
  }
  genes[!repeated, , drop = FALSE]
}
