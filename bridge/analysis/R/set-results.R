# Makes and writes the table of gene sets, whichever test has filled it.

#' A gene drives a set if its z-score passes this in the set's direction; limma's roast calls such a gene active
driving_z <- sqrt(2)

min_sets_apart <- 10

#' The genes of one comparison: `id`, `fold`, `p`, `fdr`, and a signed `z` from the p-value
#'
#' @param named The names of the table's columns, by their roles.
ranked_genes <- function(ids, table, named) {
  genes <- data.frame(id = ids, fold = table[[named$fold]], p = table[[named$p]], fdr = table[[named$fdr]])
  # A p-value that was rounded to 0 is only known to be below the others.
  floor <- max(min(genes$p[genes$p > 0], 1e-3, na.rm = TRUE) / 2, .Machine$double.xmin)
  genes$z <- sign(genes$fold) * stats::qnorm(pmax(genes$p, floor) / 2, lower.tail = FALSE)
  genes
}

#' Complete the results of one comparison
#'
#' @param tests A data frame of `set`, `direction`, `PValue` and any other figures, or NULL if there is no set. It may
#'   have `genes`, a list of the driving genes' positions.
#' @param indices The positions in `genes` of each set's genes.
#' @return A list of the `table`, sorted by significance, and the `genes`.
set_table <- function(tests, genes, indices) {
  if (is.null(tests)) {
    return(list(genes = genes))
  }
  sets <- staged_sets()
  indices <- unname(indices[tests$set])
  drivers <- tests[["genes"]] %||% Map(function(index, sign) index[sign * genes$z[index] > driving_z],
    indices, ifelse(tests$direction == "up", 1, -1)
  )
  names <- sets$gene_names[match(genes$id, sets$ids)]
  strength <- rank(-abs(genes$z), ties.method = "first")
  table <- data.frame(set = tests$set, size = lengths(indices), direction = tests$direction, PValue = tests$PValue)
  table$FDR <- adjust_by_source(tests$PValue, tests$set)
  table <- cbind(table, tests[!names(tests) %in% c(names(table), "genes")])
  if (length(unique(sets$sources)) > 1) table$source <- source_of(tests$set)
  table$genes <- list_genes(drivers, names, strength)
  list(table = table[order(table$FDR, table$PValue, method = "radix"), , drop = FALSE], genes = genes)
}

source_of <- function(set_names) staged_sets()$sources[match(set_names, names(staged_sets()$rows))]

#' Adjust within each file or ontology, so that GO's thousands of terms do not drown a small collection beside them
#'
#' Files of only a few sets are taken together, since one for each set would escape the adjustment.
adjust_by_source <- function(p, set_names) {
  sources <- source_of(set_names)
  is_small <- table(staged_sets()$sources)[sources] < min_sets_apart
  stats::ave(p, replace(sources, is_small, ""), FUN = function(own) stats::p.adjust(own, "BH"))
}

#' Each set's genes as one text, the strongest first. They are sorted at once, since there may be thousands of sets.
list_genes <- function(indices, names, strength) {
  all <- unlist(indices)
  sorted <- order(strength[all], method = "radix")
  owners <- factor(rep(seq_along(indices), lengths(indices))[sorted], seq_along(indices))
  vapply(split(names[all[sorted]], owners), function(own) paste(unique(own), collapse = ";"), "", USE.NAMES = FALSE)
}

#' Write the sets of all comparisons as one table, and summarize them
#'
#' @param name The table's name, or NULL for the main output.
#' @param comparisons For each, what `set_table()` gave, its `title`, and what is `positive`, if those are known.
#' @param keys The columns that tell the comparisons apart, with a value for each.
#' @return The lines of the summary.
write_set_results <- function(name, comparisons, keys, alpha, methods) {
  sets <- staged_sets()
  tables <- lapply(comparisons, `[[`, "table")
  counts <- vapply(tables, NROW, 1)
  bounds <- paste(sets$min_size, "to", sets$max_size, "of the tested genes")
  if (any(counts == 0)) {
    titles <- unlist(lapply(comparisons[counts == 0], `[[`, "title"))
    problem <- paste0("no set has ", bounds, sprintf(" in %s", list_names(titles)[length(titles) > 0]))
    (if (is.null(name) && all(counts == 0)) reject else warn_user)(problem, "; change -p min_size or -p max_size")
  }
  stacked <- do.call(rbind, c(unname(tables), make.row.names = FALSE)) %||% no_sets()
  key_columns <- lapply(keys, rep, counts)
  names(key_columns) <- utils::tail(make.unique(c(names(stacked), names(keys))), length(keys))
  table <- structure(c(key_columns, stacked[-1]), class = "data.frame", row.names = stacked$set)
  is_comparison <- seq_along(keys) == length(keys)
  roles <- list(split = names(key_columns)[!is_comparison], comparison = names(key_columns)[is_comparison])
  write_declared(name, table, list(kind = "sets", columns = Filter(length, roles), methods = c(
    paste0("The sets were those of ", join_and(unique(sets$sources)), " that have ", bounds, "."),
    methods, paste0(
      "P-values were adjusted within each comparison", if ("source" %in% names(table)) " and source",
      ", by the method of Benjamini and Hochberg."
    )
  )))
  if (isTRUE(state$job$report)) declare_set_genes(name, comparisons, keys, unique(stacked$set), alpha)
  unlist(lapply(comparisons[counts > 0], summarize_sets, alpha))
}

no_sets <- function() {
  data.frame(
    set = character(), size = integer(), direction = character(), PValue = numeric(), FDR = numeric(),
    genes = character()
  )
}

summarize_sets <- function(comparison, alpha) {
  table <- comparison$table
  hits <- table[which(table$FDR < alpha), , drop = FALSE]
  paste0(
    "gene sets", sprintf(" of %s", comparison$title), ": of ", length(unique(table$set)), " tested, ",
    sum(hits$direction == "up"), " up and ", sum(hits$direction == "down"), " down at an FDR below ", alpha,
    if (nrow(hits) > 0) paste0("\n  ", list_names(paste0(hits$set, " (", hits$direction, ")"), 3))
  )
}

#' What a report shows beyond the table: the `SetGenes` of src/results/set-genes.ts
declare_set_genes <- function(name, comparisons, keys, tested, alpha) {
  sets <- staged_sets()
  described <- Map(function(comparison, i) {
    genes <- comparison$genes
    c(comparison[intersect(c("title", "positive"), names(comparison))], list(
      key = paste(vapply(keys, function(key) as.character(key[[i]]), ""), collapse = ": "),
      rows = match(genes$id, sets$ids), fold = as.double(genes$fold), p = as.double(genes$p), fdr = as.double(genes$fdr)
    ))
  }, unname(comparisons), seq_along(comparisons))
  write_value(
    list(alpha = alpha, names = sets$gene_names, members = sets$rows[tested], comparisons = described),
    file.path(folder, paste0("declared-sets-", name, ".bin"))
  )
}
