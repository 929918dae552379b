# The read_* and write_* functions. Node parses and formats; R sees only binary.

read_input <- function(name, given, what) {
  if (state$job$as_is) stop("with --as-is the inputs are not parsed; read counts.fn and metadata.fn", call. = FALSE)
  if (!given && what == "counts" && isTRUE(state$job$has_results)) {
    stop("the header says that the input is a table of results; read it with read_results()", call. = FALSE)
  }
  if (!given) stop("this run was given no ", what, call. = FALSE)
  read_value(fetch(name))
}

read_counts <- function(sparse = FALSE, double = FALSE) {
  if (!all(isTRUE(sparse) || isFALSE(sparse), isTRUE(double) || isFALSE(double))) {
    stop("its arguments, sparse and double, are TRUE or FALSE", call. = FALSE)
  }
  if (sparse) {
    return(sparse_from(read_input("sparse.bin", state$job$has_counts, "counts")))
  }
  # A kept run has the counts only once.
  name <- if (double && boot$mode != "kept") "doubles.bin" else "counts.bin"
  counts <- read_input(name, state$job$has_counts, "counts")
  if (double && is.integer(counts)) storage.mode(counts) <- "double"
  counts
}

read_features <- function() read_input("features.bin", state$job$has_counts || !is.null(state$job$genes), "counts")

read_metadata <- function() read_input("metadata.bin", state$job$has_metadata, "metadata; add --meta-in")

read_lengths <- function() {
  if (boot$mode != "kept") emit_event(read_lengths = TRUE)
  genes <- state$job$genes
  what <- if (is.null(genes)) {
    "lengths; add --lengths, or --genes with a GTF file"
  } else {
    paste0("lengths; ", genes$label, " gives them only for genes whose exons it has, so add --lengths")
  }
  read_input("lengths.bin", state$job$has_lengths || (state$job$has_counts && isTRUE(genes$has_lengths)), what)
}

read_params <- function() simplify_json(state$job$params)

read_results <- function(name = NULL) {
  if (is.null(name) && (isTRUE(state$job$has_results) || is.null(state$job$study))) {
    what <- "table of results, the first input of a script with @input results"
    return(read_input("results.bin", isTRUE(state$job$has_results), what))
  }
  if (is.null(state$job$study)) stop("read_results() takes a table's name only in a step of a study", call. = FALSE)
  name <- name %||% "genes"
  tables <- state$job$study$tables
  if (!isTRUE(name %in% tables)) {
    stop("the steps before this one made no table ", toString(name), "; they made ", toString(tables), call. = FALSE)
  }
  read_value(fetch(paste0("table-", name, ".bin")))
}

write_output <- function(x, kind = NULL, columns = NULL, methods = NULL) {
  write_declared(NULL, x, list(kind = kind, columns = columns, methods = methods))
}

write_table <- function(name, x, kind = NULL, columns = NULL, methods = NULL) {
  load_once("script/declare")
  check_table_name(name)
  write_declared(name, x, list(kind = kind, columns = columns, methods = methods))
}

# `name` is NULL for the main output, which most scripts write with nothing to declare.
write_declared <- function(name, x, declaration) {
  force(x)
  if (isTRUE(state$job$report)) state$written[name %||% "."] <- list(x)
  if (!is.null(name) || any(lengths(declaration) > 0)) {
    load_once("script/declare")
    return(declare_table(name, x, declaration))
  }
  unlink(file.path(folder, "declared", ".json"))
  write_binary_table(x, "output.bin", state$job$paths[[4]])
}

write_metadata <- function(x) write_binary_table(x, "metadata_out.bin", state$job$paths[[5]])

write_params <- function(x) {
  write_text(to_json(x, auto_unbox = TRUE, null = "null", na = "null", keep_names = TRUE), state$job$paths[[6]])
  invisible(x)
}

write_notice <- function(text, warning = FALSE) {
  send_notice(paste(text, collapse = "\n"), if (isTRUE(warning)) "warning" else "note")
}

# Node prints these, at the verbosity that the user asked for. At a prompt and in a kept run there is no Node to do so.
send_notice <- function(texts, level) {
  if (!is.null(state$hold_notice)) {
    state$hold_notice(texts, level)
  } else if (boot$mode %in% c("kept", "prompt")) {
    message(paste0("wrapr: ", if (level == "warning") "warning: ", texts, collapse = "\n"))
  } else {
    emit_event(notice = list(texts = enc2utf8(texts), level = level))
  }
  invisible()
}

# Node formats the table once R has ended. A file that the script wrote to `path` is removed, so the later write counts.
write_binary_table <- function(x, name, path, id_header = state$job$id_header) {
  load_once("script/tables")
  force(x)
  table <- without_jit(as_table(x))
  unlink(path)
  if (boot$mode == "kept") write_plain_csv(table, path, id_header) else write_value(table, file.path(folder, name))
  invisible(x)
}

helpers <- mget(c(
  "read_counts", "read_features", "read_metadata", "read_lengths", "read_params", "read_results", "write_output",
  "write_table", "write_metadata", "write_params", "write_notice", "write_progress", "write_plot"
))

# The exports of analysis/ are helpers too, but most scripts use none, so that folder is sourced on first use.
analysis_exports <- gsub("^export[(]|[)]$", "", readLines(file.path(boot$bridge, "analysis", "NAMESPACE")))

load_analysis <- function() {
  for (file in list.files(file.path(boot$bridge, "analysis", "R"), "[.]R$")) {
    load_once(paste0("analysis/R/", sub("[.]R$", "", file)))
  }
}

attach_helpers <- function() {
  attached <- attach(helpers, name = "wrapr", warn.conflicts = FALSE)
  for (name in analysis_exports) {
    eval(bquote(delayedAssign(.(name), analysis_function(.(name)), bridge, attached)))
  }
}

analysis_function <- function(name) {
  load_analysis()
  bridge[[name]]
}
