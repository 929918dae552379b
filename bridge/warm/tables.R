# The tables of methods and classes that packages share, and changes to them that can be made and taken back.

# A change gives a table the bindings in the environment `set`, and drops those named in `drop`.
make_change <- function(change) {
  table <- change$table
  drop <- change$drop
  # What dispatch has inherited and kept meanwhile may have a closer method now.
  if (!is.null(change$holds)) drop <- names(table)[!names(table) %in% change$holds]
  if (isTRUE(state$learning)) keep_undoing(table, copy_of(table), c(names(change$set), drop))
  if (length(drop) > 0) rm(list = drop[drop %in% names(table)], envir = table)
  .Internal(importIntoEnv(table, names(change$set), change$set, names(change$set)))
}

fits <- function(change) {
  same_size <- is.null(change$size) || length(change$table) == change$size
  same_size && identical(mget(change$expects, change$table, ifnotfound = list(NULL)), change$expected)
}

# Most S3 methods are promises, and reading them all from the disk would make every fork slower.
copy_of <- function(table, names = base::names(table)) {
  copy <- new.env(parent = emptyenv())
  .Internal(importIntoEnv(copy, names, table, names))
  copy
}

change_to <- function(table, source, names) {
  there <- names %in% base::names(source)
  list(table = table, set = copy_of(source, names[there]), drop = names[!there], expects = character(), expected = none)
}

none <- mget(character())

keep_undoing <- function(table, before, names) {
  state$undoing[[length(state$undoing) + 1]] <- change_to(table, before, names)
}

s3_tables <- function() {
  namespaces <- c(as.list(.Internal(getNamespaceRegistry())), eapply(shelf, `[[`, "namespace")[state$taken])
  tables <- Filter(is.environment, lapply(namespaces[!duplicated(names(namespaces))], `[[`, ".__S3MethodsTable__."))
  list(tables = tables, before = lapply(tables, copy_of))
}

# `declared` are the methods of the package that is loading, which may have replaced others.
s3_changes <- function(seen, declared) {
  known <- lapply(seen$before, names)
  redeclares <- rep(seq_along(known), lengths(known))[unlist(known, use.names = FALSE) %in% declared]
  lapply(union(which(lengths(seen$tables) != lengths(known)), redeclares), function(i) {
    table <- seen$tables[[i]]
    differs <- function(name) !identical(seen$before[[i]][[name]], table[[name]])
    replaced <- Filter(differs, intersect(declared, known[[i]]))
    changed <- c(setdiff(names(table), known[[i]]), replaced)
    keep_undoing(table, seen$before[[i]], changed)
    change_to(table, table, changed)
  })
}

# The registers of classes and generics, and for each generic its own variables, its methods and its cache of them.
s4_tables <- function() {
  if (!isNamespaceLoaded("methods")) {
    return(list())
  }
  home <- asNamespace("methods")
  registers <- mget(c(".classTable", ".genericTable", ".implicitTable", ".S3MethodsClasses"), home)
  registers <- Filter(is.environment, registers)
  generics <- unlist(c(as.list(home$.genericTable, TRUE), as.list(home$.implicitTable, TRUE), home$.BasicFunsList))
  frames <- unique(lapply(Filter(function(generic) is.function(generic) && isS4(generic), generics), environment))
  frames <- Filter(function(frame) !is.null(frame) && !isNamespace(frame), frames)
  groups <- list(
    register = c(lapply(registers, as.environment), frames),
    methods = lapply(frames, `[[`, ".MTable"), cache = lapply(frames, `[[`, ".AllMTable")
  )
  groups <- lapply(groups, Filter, f = is.environment)
  tables <- unlist(groups, use.names = FALSE)
  list(tables = tables, kinds = rep(names(groups), lengths(groups)), before = contents_of(tables))
}

contents_of <- function(tables) lapply(tables, as.list.environment, TRUE)

s4_changes <- function(seen) {
  same <- as.logical(.mapply(identical, list(contents_of(seen$tables), as.list(seen$before)), NULL))
  lapply(which(!same), function(i) s4_change(seen$tables[[i]], seen$before[[i]], seen$kinds[[i]]))
}

s4_change <- function(table, contents, kind) {
  before <- list2env(contents, parent = emptyenv())
  changed <- Filter(function(name) !identical(before[[name]], table[[name]]), union(names(before), names(table)))
  keep_undoing(table, before, changed)
  change <- change_to(table, table, changed)
  if (kind == "cache") {
    return(c(change, list(holds = names(table))))
  }
  change$expects <- changed
  change$expected <- mget(changed, before, ifnotfound = list(NULL))
  # A method of the script's own may have changed how all of the generic's methods are named.
  if (kind == "methods") change$size <- length(before)
  change
}
