# Extracts counts or a sample sheet from an .rds or .RData file for Node, without loading packages; or the
# genes of an OrgDb.

export_data <- function() {
  found <- if (boot$wants == "genes") open_org_db() else open_data_file()
  write_value(found, file.path(folder, "data.bin"))
  quit("no", runLast = FALSE)
}

open_org_db <- function() {
  load_once("data/org-db")
  suppressMessages(read_org_db(boot$name, boot$key_types, boot$ontologies))
}

open_data_file <- function() {
  replace_in_base("..getNamespace", function(name, object) .getNamespace(name[[1]]) %||% globalenv())
  replace_in_base("findPackageEnv", function(info) globalenv())
  objects <- tryCatch(suppressWarnings(read_objects()), error = function(e) {
    refuse_data("R cannot read it: ", conditionMessage(e))
  })
  if (boot$wants == "sheet") pick_sheet(objects) else pick_counts(objects)
}

refuse_data <- function(...) refuse(paste0(...), "wraprInputError", 2)

# Returns the file's objects as a list. A plain named list is treated like a workspace.
read_objects <- function() {
  source <- boot$path %||% file("stdin", "rb")
  start <- if (is.character(source)) first_bytes(source)
  if (isTRUE(boot$is_workspace) || identical(start, charToRaw("RD"))) {
    workspace <- new.env()
    return(mget(load(source, workspace), workspace))
  }
  object <- readRDS(source)
  if (is.list(object) && is.null(kind_of(object)) && !is.null(names(object))) unclass(object) else list(object)
}

first_bytes <- function(path) {
  con <- gzfile(path, "rb")
  on.exit(close(con))
  readBin(con, "raw", 2)
}

pick_sheet <- function(objects) {
  tables <- Filter(Negate(is.null), lapply(objects, function(x) plain_table(x) %||% parts_of(x)$samples))
  if (length(tables) == 0) refuse_data("it holds no data frame, but ", describe_objects(objects))
  at <- choose_among(tables, grepl("sample|meta|pheno|coldata|design|target", labels_of(tables), ignore.case = TRUE))
  list(kind = "data.frame", taken = names(tables)[at], others = names(tables)[-at], frame = tables[[at]])
}

pick_counts <- function(objects) {
  usable <- Filter(function(x) !is.null(kind_of(x)) && (!is.data.frame(x) || has_numbers(x)), objects)
  if (length(usable) == 0) refuse_data("it holds no matrix or table of counts, but ", describe_objects(objects))
  rank <- 2 * grepl("count|cts|raw", labels_of(usable), ignore.case = TRUE) + log10(1 + vapply(usable, count_rows, 1)) +
    2 * !grepl("matrix|data.frame|table", vapply(usable, kind_of, ""), ignore.case = TRUE)
  picks_object <- length(usable) > 1 || isTRUE(boot$pick %in% names(usable))
  at <- if (picks_object) choose_among(usable, rank) else 1
  x <- usable[[at]]
  found <- list(kind = kind_of(x), taken = names(usable)[at], others = names(usable)[-at])
  if (is.data.frame(x)) {
    return(c(found, list(frame = plain_table(x))))
  }
  parts <- parts_of(x)
  assays <- Filter(Negate(is.null), parts$assays)
  if (length(assays) == 0) refuse_data("its ", found$kind, " holds no matrix")
  is_counts <- grepl("^(raw.?)?counts?$|(gene|transcript)_counts$", labels_of(assays))
  chosen <- choose_among(assays, is_counts, if (!picks_object) boot$pick)
  choice <- list(taken = names(assays)[chosen], others = names(assays)[-chosen])
  if (length(usable) == 1 && length(assays) > 1) found[names(choice)] <- choice
  c(found, describe_matrix(assays[[chosen]], parts, c(choice$taken, boot$name)))
}

labels_of <- function(items) names(items) %||% character(length(items))

has_numbers <- function(x) any(vapply(x, function(column) is.numeric(unclass(column)) || is.character(column), NA))

count_rows <- function(x) if (is.data.frame(x)) nrow(x) else dim_of(parts_of(x)$assays[[1]])[1] %||% 0

choose_among <- function(items, rank, pick = boot$pick) {
  if (is.null(pick)) {
    return(which.max(rank))
  }
  at <- match(pick, names(items), match(pick, seq_along(items)))
  if (is.na(at)) refuse_data("it has nothing called \"", pick, "\"; there is ", toString(labels_of(items)))
  at
}

describe_objects <- function(objects) {
  classes <- vapply(objects, function(x) (attr(x, "class") %||% class(x))[[1]], "")
  labels <- ifelse(nzchar(labels_of(objects)), labels_of(objects), "one")
  if (length(objects) == 0) "nothing" else toString(paste(labels, "of class", classes), 300)
}

describe_matrix <- function(x, parts, labels) {
  size <- dim_of(x)
  counts <- cells_of(x)
  if (is.null(counts)) refuse_data("its matrix is of class ", class(x)[[1]], "; as.matrix() makes one that wrapr reads")
  own <- attr(x, "Dimnames") %||% attr(x, "dimnames")
  lengths <- lengths_for(x, parts, labels)
  if_fits <- function(table, count) if (identical(nrow(table), count)) table
  named <- function(names, count) if (length(names) == count) as.character(names)
  list(
    counts = counts, rows = named(parts$rows, size[[1]]) %||% own[[1]],
    columns = named(parts$columns, size[[2]]) %||% own[[2]],
    lengths = cells_of(lengths$values), lengths_kind = lengths$kind,
    features = if_fits(parts$features, size[[1]]), samples = if_fits(parts$samples, size[[2]])
  )
}
