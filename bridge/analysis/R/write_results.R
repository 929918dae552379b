#' Write the tables of an analysis, declare them, plot them and summarize them
#'
#' @param model From read_model(). Its `fit`, if the script has added one, gives a report the scaling and dispersions.
#' @param tables One for each comparison, with columns under the names in inst/result-columns.dcf.
#' @param ... Further fields of the params that are written.
#' @param methods Sentences on the filter and the test.
#' @export
write_results <- function(model, tables, ..., methods = NULL) {
  force(tables)
  without_jit(report_results(list(with_results(model, tables, methods, list(...)))))
}

#' The model with `methods`, `packages`, `more` and the `columns` of each role; each comparison gets its `table`
with_results <- function(model, tables, methods, more) {
  if (!is.null(dim(tables))) tables <- list(tables)
  if (length(tables) != length(model$comparisons)) stop("expected a table for each of the model's comparisons")
  for (i in seq_along(tables)) model$comparisons[[i]]$table <- for_every_gene(tables[[i]], rownames(model$counts))
  methods <- c(as.character(methods), warn_of_failed_fits(model[["fit"]]))
  model$results <- list(
    methods = methods, packages = fitting_packages(model, methods), more = Filter(Negate(is.null), more),
    columns = find_result_columns(model$comparisons[[1]]$table)
  )
  if (has_sets()) with_set_tests(model) else model
}

#' @param models Each from `with_results()`.
report_results <- function(models) {
  first <- models[[1]]
  named <- first$results$columns
  comparisons <- all_comparisons(models)
  tables <- lapply(comparisons, `[[`, "table")
  findings <- do.call(rbind, Map(count_findings, tables, comparisons, list(named), first$alpha))
  keys <- stacking_columns(findings, first, names(tables[[1]]))
  roles <- c(named, list(split = first$part$split_by, comparison = if ("comparison" %in% names(keys)) "comparison"))
  write_declared(NULL, if (length(keys) > 0) stack_tables(tables, keys) else tables[[1]], list(
    kind = "genes", columns = Filter(length, roles), methods = combined_methods(models),
    model = declared_model(models, comparisons)
  ))
  if (isTRUE(state$job$report)) declare_fit(first[["fit"]])
  write_params(c(
    list(comparison = comparison_field(comparisons, named), significant = findings$significant),
    combined_fields(models), list(design = designs_of(models), reduced = first$reduced$design, comparisons = findings),
    if (!is.null(first$part$split_by)) list(skipped = skipped_levels(models))
  ))
  if (wants_plot_files()) {
    Map(draw_results, comparisons, seq_along(comparisons), list(named), first$alpha, list(plot_labels()))
  }
  send_notice(c(summarize(first, findings, named), if (has_sets()) report_sets(first, comparisons, keys)), "summary")
}

#' @return The lines of the summary.
report_sets <- function(model, comparisons, keys) {
  results <- lapply(comparisons, function(comparison) {
    title <- paste(c(if (model$long) comparison$name else comparison$label, comparison$within), collapse = " in ")
    c(comparison$sets, list(title = title, positive = comparison$positive))
  })
  write_set_results("sets", results, keys, model$alpha, set_test_methods(model))
}

#' Warn of the genes whose fit did not converge, and give a sentence for the methods
warn_of_failed_fits <- function(fit) {
  failed <- if (inherits(fit, "DESeqDataSet")) {
    genes <- S4Vectors::mcols(fit)
    Reduce(`|`, lapply(genes[intersect(c("betaConv", "fullBetaConv", "reducedBetaConv"), names(genes))], `!`))
  } else if (inherits(fit, "DGEGLM")) {
    fit[["failed"]] > 0
  }
  if (!any(failed, na.rm = TRUE)) {
    return(NULL)
  }
  genes <- rownames(fit)[which(failed)]
  problem <- paste("fit did not converge for", plural(length(genes), "gene"))
  warn_user("the ", problem, ", whose results are doubtful: ", list_names(genes))
  paste0("The ", problem, ".")
}

#' The `Model` of src/results/manifest.ts
declared_model <- function(models, comparisons) {
  first <- models[[1]]
  joint <- if (!is.null(first$reduced)) join_and(first$reduced$terms)
  samples <- unique(unlist(lapply(comparisons, `[[`, "samples")))
  list(
    design = paste(designs_of(models), collapse = " or "), reduced = first$reduced$design, alpha = first$alpha,
    samples = I(samples), genes = nrow(first$counts), packages = as.list(first$results$packages),
    comparisons = lapply(comparisons, function(comparison) {
      list(
        name = comparison$full_name, label = paste(c(comparison$label, comparison$within), collapse = " in "),
        positive = comparison$positive, groups = as.list(comparison$columns), lfc = first$lfc, joint = joint,
        samples = if (length(comparison$samples) < length(samples)) I(comparison$samples)
      )
    })
  )
}

#' The packages that a script with a fit requires, and ashr if it was used
fitting_packages <- function(model, methods) {
  if (!is.null(model[["fit"]])) {
    required <- vapply(state$job$requires, function(requirement) requirement$name, "")
    union(required, if (any(grepl("ashr", methods, fixed = TRUE))) "ashr")
  }
}

#' Describe a fit's samples and dispersions for the report
declare_fit <- function(fit) {
  state$has_model <- TRUE
  load_once("script/fits")
  facts <- suppressMessages(suppressWarnings(describe_fit(fit)))
  path <- file.path(folder, "declared-fit.bin")
  facts <- facts[names(facts) %in% c("samples", "dispersions", "fitting")]
  if (is.null(facts)) unlink(path) else write_value(facts, path)
}

#' A row for each gene, also for those that were filtered out
for_every_gene <- function(table, genes) {
  table <- as.data.frame(table, optional = TRUE)
  unknown <- setdiff(rownames(table), genes)
  if (length(unknown) > 0) stop("these rows are no genes of the model: ", list_names(unknown, 5))
  structure(table[match(genes, rownames(table)), , drop = FALSE], row.names = genes)
}

result_column_names <- function() {
  strsplit(read.dcf(file.path(boot$bridge, "analysis", "inst", "result-columns.dcf"))[1, ], ", ", fixed = TRUE)
}

find_result_columns <- function(table) {
  lapply(result_column_names(), function(names) {
    if (!any(names %in% names(table))) stop("the table needs one of the columns ", toString(names))
    intersect(names, names(table))[[1]]
  })
}

is_significant <- function(table, named, alpha) table[[named$fdr]] < alpha & !is.na(table[[named$fdr]])

count_findings <- function(table, comparison, named, alpha) {
  folds <- table[[named$fold]][is_significant(table, named, alpha)]
  findings <- data.frame(
    name = comparison$name, label = comparison$label, positive = comparison$positive,
    tested = sum(!is.na(table[[named$p]])), significant = length(folds), up = sum(folds > 0), down = sum(folds < 0)
  )
  findings$level <- comparison$level
  findings
}

#' The field `comparison` of the params, where a default comparison has the tool's own name for its coefficient
comparison_field <- function(comparisons, named) {
  coefficient <- if (length(comparisons) == 1) comparisons[[1]]$coefficient
  if (length(coefficient) == 1 && named$fdr == "FDR") {
    return(coefficient)
  }
  is_interaction <- named$fdr == "padj" && any(grepl(":", coefficient))
  if (is_interaction) make.names(coefficient) else vapply(comparisons, `[[`, "", "full_name")
}

summarize <- function(model, findings, named) {
  threshold <- if (model$lfc > 0) paste(" for a log2 fold change beyond", model$lfc)
  bound <- paste0(" at an ", if (named$fdr == "FWER") "FWER" else "FDR", " below ", model$alpha, threshold)
  counts <- paste0(findings$up, " up and ", findings$down, " down")
  title <- ifelse(findings$name == findings$label, findings$label, paste0(findings$name, " (", findings$label, ")"))
  within <- if (!is.null(findings[["level"]])) paste(" in", model$part$split_by, findings[["level"]])
  direction <- paste0("a positive ", named$fold, " means ", findings$positive)
  if (is.null(model$reduced)) {
    tested <- paste0(": of ", findings$tested, " genes tested, ")
    return(paste0("compared ", title, within, tested, counts, bound, "\n  ", direction))
  }
  paste0(
    "tested ", join_and(model$reduced$terms), " as a whole", within, ", ", model$design,
    " against ", model$reduced$design, ": of ", findings$tested, " genes tested, ",
    findings$significant, " differ", bound,
    "\n  ", named$fold, " shows only ", title, ", by which they are ", counts, "\n  ", direction
  )
}
