# Reads the comparisons that the user requests, as params or in a contrasts file.

#' Read the requested comparisons
#'
#' @param asked A list with `read_model()`'s `contrast`, `at`, `across` and `contrasts`.
#' @return For each comparison its `number`, and `contrast`, `at` and `across` as character vectors. One from
#'   `contrasts` also has `name`, `blocking`, `formula`, `exclude_column`, `exclude_values` and `location`, the prefix
#'   of its messages. One of a study may have a `name`, and a `place` as the prefix of its errors.
read_requests <- function(asked) {
  if (has_study_comparisons()) {
    listed <- state$job$study$comparisons
    return(Map(c, listed, number = as.numeric(seq_along(listed))))
  }
  single <- lapply(asked[c("contrast", "at", "across")], as.character)
  source <- asked[["contrasts"]]
  if (is.null(source)) {
    return(list(c(single, number = 1)))
  }
  if (any(lengths(single) > 0)) {
    reject("contrasts cannot go with ", names(single)[lengths(single) > 0][[1]], "; put that in the file")
  }
  label <- if (is.data.frame(source)) "contrasts" else basename(source)
  is_yaml <- !is.data.frame(source) && grepl("[.]ya?ml$", ascii_lower(source))
  requests <- if (is_yaml) requests_from_yaml(source, label) else requests_from_table(source, label)
  if (length(requests) == 0) reject(label, " lists no comparison")
  Map(c, requests, number = as.numeric(seq_along(requests)))
}

has_study_comparisons <- function() !is.null(state$job$study$comparisons)

requests_from_table <- function(source, label) {
  from_file <- !is.data.frame(source)
  table <- if (from_file) read_contrasts_file(source, label) else source
  if (nrow(table) > 0) table <- standardize_headers(table, label)
  lapply(seq_len(nrow(table)), function(i) {
    cells <- lapply(table, function(column) trimws(as.character(column[[i]])))
    request_from_row(cells, paste0(label, if (from_file) ", line " else ", row ", rownames(table)[[i]], ": "))
  })
}

#' Node has parsed the file, since base R cannot
requests_from_yaml <- function(path, label) {
  parsed <- state$job$yaml_contrasts
  if (!identical(parsed$file, path)) reject(label, " is YAML, which is read only as the param contrasts, of type file")
  if (!is.null(parsed$error)) reject(parsed$error)
  for (warning in parsed$warnings) warn_user(warning)
  lapply(parsed$requests, function(request) c(request, list(at = character(), across = character())))
}

#' The accepted headers of each column, which include those of nf-core's differentialabundance
contrast_headers <- list(
  name = c("name", "id", "comparison"), column = c("column", "variable", "factor"),
  numerator = c("numerator", "target"), denominator = c("denominator", "reference"),
  at = "at", across = "across", blocking = c("blocking", "blocking_factors"),
  exclude_column = "exclude_samples_col", exclude_values = "exclude_samples_values"
)

standardize_headers <- function(table, label) {
  positions <- match(ascii_lower(trimws(names(table))), unlist(contrast_headers))
  headers <- rep(names(contrast_headers), lengths(contrast_headers))[positions]
  hint <- "its header names column, numerator and denominator, and may name name, at, across and blocking"
  duplicate <- anyDuplicated(headers, incomparables = NA)
  if (duplicate > 0) reject(label, " has two columns for ", headers[[duplicate]])
  if (!"column" %in% headers) reject(label, " starts with ", list_names(names(table)), "; ", hint)
  if (anyNA(headers)) warn_user(label, ": passed over ", list_names(quoted(names(table)[is.na(headers)])), "; ", hint)
  structure(table[!is.na(headers)], names = headers[!is.na(headers)])
}

request_from_row <- function(cells, location) {
  filled <- Filter(function(cell) !is.na(cell) && nzchar(cell), cells)
  items <- function(header, separator) {
    trimws(unlist(strsplit(setdiff(as.character(filled[[header]]), "NA"), separator, fixed = TRUE)))
  }
  if (is.null(filled[["column"]])) reject(location, "this row names no column to compare by")
  list(
    name = filled[["name"]], contrast = unname(unlist(filled[c("column", "numerator", "denominator")])),
    at = items("at", ","), across = items("across", ","), blocking = items("blocking", ";"),
    exclude_column = setdiff(filled[["exclude_column"]], "NA"), exclude_values = items("exclude_values", ";"),
    location = location
  )
}

#' Read delimited text as editors and spreadsheets save it; the row names are line numbers
read_contrasts_file <- function(path, label) {
  lines <- strsplit(read_text_file(path, label), "\r\n?|\n")[[1]]
  used <- which(!grepl('^("?#|[\\s,;"]*$|sep=.$)', lines, perl = TRUE))
  if (length(used) == 0) reject(label, " is empty")
  used <- without_titles(used, lines, label)
  separator <- separator_of(lines[[used[[1]]]])
  rows <- lapply(lines[used], function(line) {
    suppressWarnings(scan(
      text = line, what = "", sep = separator, quote = '"', na.strings = character(), strip.white = TRUE, quiet = TRUE
    ))
  })
  widths <- vapply(rows, function(row) max(which(nzchar(row))), 1)
  too_wide <- which(widths > widths[[1]])
  if (length(too_wide) > 0) {
    reject(label, ", line ", used[[too_wide[[1]]]], ": more cells than the header has; quote a cell that holds commas")
  }
  cells <- do.call(rbind, lapply(rows, function(row) row[seq_len(widths[[1]])]))
  dimnames(cells) <- list(used, cells[1, ])
  as.data.frame(cells[-1, , drop = FALSE])
}

#' The separator of a table with this header; "" stands for white space
separator_of <- function(header) {
  c(Filter(function(sep) any(grepl(sep, header, fixed = TRUE)), c("\t", ";", ",")), "")[[1]]
}

#' The numbers of the lines from the header on, which is the first that names the column to compare by
without_titles <- function(used, lines, label) {
  words <- lapply(strsplit(ascii_lower(lines[used]), '[\t;,"]'), trimws)
  header <- Position(function(line) any(line %in% contrast_headers$column), words, nomatch = 1)
  if (header > 1) write_notice(paste0(label, ": passed over what is above its header, at line ", used[[header]]))
  used[header:length(used)]
}

read_text_file <- function(path, label) {
  bytes <- readBin(path, "raw", 1e7)
  is_utf16 <- paste(bytes[1:2], collapse = "") %in% c("fffe", "feff")
  if (!is_utf16 && any(bytes == 0)) reject(label, " is no text; save it as CSV")
  encoding <- if (is_utf16) "UTF-16" else if (validUTF8(rawToChar(bytes))) "UTF-8" else "WINDOWS-1252"
  text <- iconv(list(bytes), encoding, "UTF-8")
  if (is.na(text)) reject(label, " is in an unknown encoding; save it as UTF-8")
  if (encoding == "WINDOWS-1252") warn_user(label, " is not UTF-8, and was read as Windows-1252")
  sub("^\ufeff+", "", text)
}

#' The kind "factor" for each column of which a contrast compares two values, even if they are numbers
kinds_from_contrasts <- function(requests) {
  columns <- unlist(lapply(requests, function(request) if (length(request$contrast) == 3) request$contrast[[1]]))
  sapply(unique(columns), function(column) "factor", simplify = FALSE)
}
