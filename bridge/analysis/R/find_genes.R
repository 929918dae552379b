#' The rows of the counts that IDs or symbols name
#'
#' Those that are not found are warned of, and it is an error if none is.
#'
#' @param genes IDs, whose versions do not matter, or symbols; or the path of a file with one at the start of each line.
#' @return The rows' numbers, in the order of `genes`. Their names are their symbols, or else their IDs.
#' @export
find_genes <- function(genes) {
  is_file <- length(genes) == 1 && utils::file_test("-f", genes)
  wanted <- if (is_file) read_gene_list(genes, basename(genes)) else unique(genes)
  labels <- gene_labels()
  ids <- names(labels)
  rows <- match(wanted, make.unique(ids))
  for (known in list(without_version(ids), labels)) {
    rows[is.na(rows)] <- match(without_version(wanted[is.na(rows)]), known)
  }
  if (all(is.na(rows))) {
    reject(
      "the counts have none of the genes ", list_names(wanted, 5), "; theirs are ", list_names(ids, 3),
      if (is.null(state$job$genes)) ", and --genes adds symbols" else paste(", or", list_names(labels, 3))
    )
  }
  # A file's first line may be a header.
  header <- if (is_file) grep("^(gene|symbol|id|name)[a-z_ .]*$", wanted[[1]], ignore.case = TRUE, value = TRUE)
  absent <- setdiff(wanted[is.na(rows)], header)
  if (length(absent) > 0) warn_user("the counts lack ", plural(length(absent), "gene"), ": ", list_names(absent))
  rows <- unique(rows[!is.na(rows)])
  structure(rows, names = unname(labels[rows]))
}

#' Each row's symbol, or else its ID, named by its ID
gene_labels <- function() {
  features <- read_features()
  ids <- rownames(features)
  symbols <- Filter(is.character, features[grep("symbol|gene.?name$", ascii_lower(names(features)))])
  labels <- if (length(symbols) > 0) symbols[[1]] else ids
  structure(ifelse(is.na(labels) | labels == "", ids, labels), names = ids)
}
