#' The gene sets that the param `sets` names
#'
#' A script gets the three params below with `@inheritParams read_sets`, and Node then reads the sets and matches them
#' to the input's rows before the script starts.
#'
#' @param sets file|string[] = null  Gene sets: GMT files, tables of set and gene, or GO:BP, GO:MF, GO:CC with --genes
#' @param min_size integer = 10  Test the sets that have at least so many of the tested genes
#' @param max_size integer = 500  Test the sets that have at most so many
#' @return A named list with the input's IDs of each set's genes. The sizes apply to all of the input's genes.
#' @export
read_sets <- function() {
  sets <- staged_sets()
  lapply(sets_among(sets, sets$ids), function(index) sets$ids[index])
}

has_sets <- function() isTRUE(state$job$has_sets)

#' @return The `GeneSets` of src/read/sets/match.ts, with `min_size` and `max_size`. Repeated IDs are numbered.
staged_sets <- function() {
  if (!has_sets()) reject("this run was given no gene sets; name them as in -p sets=hallmark.gmt")
  if (is.null(state$sets)) {
    sets <- c(read_value(fetch("sets.bin")), read_params()[c("min_size", "max_size")])
    sets$ids <- make.unique(sets$ids)
    check_set_sizes(sets)
    state$sets <- sets
  }
  state$sets
}

check_set_sizes <- function(sets) {
  if (sets$min_size < 1 || sets$max_size < sets$min_size) {
    reject("min_size is at least 1 and at most max_size, and they are ", sets$min_size, " and ", sets$max_size)
  }
  sizes <- lengths(sets$rows)
  if (!any(sizes >= sets$min_size)) {
    reject("no set has ", sets$min_size, " of the genes; the largest has ", max(0, sizes), ". Lower -p min_size")
  }
}

#' The positions of each set's genes among these IDs, for the sets whose size is then within the bounds
#'
#' A set needs genes outside it to be compared with.
sets_among <- function(sets, ids) {
  positions <- match(sets$ids, ids)
  indices <- lapply(sets$rows, function(rows) {
    index <- positions[rows]
    index[!is.na(index)]
  })
  indices[lengths(indices) >= sets$min_size & lengths(indices) <= min(sets$max_size, length(ids) - 2)]
}
