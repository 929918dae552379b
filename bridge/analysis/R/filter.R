# Chooses the genes that edgeR and limma test.

#' With more zeros than this share, a table in which few genes pass the filter is not tested at all
max_zeros_unfiltered <- 0.1

#' @return A list: `keep`, for each gene; and `methods`, a sentence.
filter_genes <- function(dge, model, min_count) {
  passing <- function(count) passes_filter(dge, model, count)
  keep <- passing(min_count)
  methods <- paste0("Of the genes, filterByExpr with min.count ", min_count, " left out ", sum(!keep), ".")
  zeros <- mean(dge$counts == 0)
  if (nrow(dge) >= min_genes_to_judge && zeros > max_zeros_unfiltered && !are_enough(keep, dge$counts)) {
    works <- function(count) are_enough(passing(count), dge$counts) && !is_depth_biased(model, passing(count))
    laxer <- Find(works, Filter(function(count) count < min_count, c(5, 2, 1)))
    reject(
      "too few genes (", sum(keep), ") reach min_count in as many samples as the smallest group has. With ",
      percent(zeros), " of the counts 0, testing all would give false hits\n", min_count_advice(laxer, passing, model)
    )
  }
  if (sum(keep) < 3) {
    warn_user("too few genes reach min_count, so all are tested, and faint ones may be false hits")
    keep[] <- TRUE
    methods <- "Too few genes passed filterByExpr, so all were tested."
  }
  check_depth_bias(model, keep, passing, min_count)
  list(keep = keep, methods = methods)
}

passes_filter <- function(dge, model, min_count) {
  group <- if (nlevels(model$groups) > 1) model$groups
  slopes <- unique(unlist(lapply(model$comparisons, `[[`, "columns")))
  design <- if (is.null(group)) scale(as.matrix(model$samples[slopes]))
  edgeR::filterByExpr(dge, design, group, min.count = min_count, min.total.count = 1.5 * min_count)
}

#' Whether the genes that are kept can scale every sample
are_enough <- function(keep, counts) {
  sum(keep) >= max(3, min(min_genes_to_judge, length(keep) / 10)) && all(colSums(counts[keep, , drop = FALSE]) > 0)
}

#' The compared groups, as a factor; it has one level if only slopes are compared
#'
#' Blocking terms are left out: in a paired design they would let a gene pass with reads in two samples.
compared_groups <- function(comparisons, reduced, design) {
  columns <- unlist(lapply(comparisons, `[[`, "columns"))
  is_compared <- function(variable) variable$column %in% columns || variable$code %in% reduced$variables
  factors <- Filter(is.factor, design$frame[names(Filter(is_compared, design$variables))])
  factor(do.call(paste, c(list(character(nrow(design$frame))), unname(factors))))
}

#' In a study, a comparison's results must not depend on the others that share its fit
with_own_groups <- function(comparisons, reduced, design) {
  lapply(comparisons, function(own) c(own, list(own_groups = compared_groups(list(own), reduced, design))))
}

#' A model for each set of columns by which a study's comparisons differ; any other model stays one
by_compared_columns <- function(model) {
  if (is.null(model$comparisons[[1]]$own_groups)) {
    return(list(model))
  }
  keys <- vapply(model$comparisons, function(own) paste(sort(own$columns), collapse = "\n"), "")
  lapply(unname(split(model$comparisons, match(keys, keys))), function(comparisons) {
    replace(model, c("comparisons", "groups"), list(comparisons, comparisons[[1]]$own_groups))
  })
}
