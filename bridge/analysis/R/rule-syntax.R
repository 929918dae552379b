# Parses detk's filter language to nested lists. No part of a rule reaches R's own parser.
#
# Clauses are joined by "and", which binds more tightly, and by "or", and may stand in brackets. A clause is like
# mean(column[level]) > 10, like filterByExpr(column), or for annotation like biotype == a,b.

rule_functions <- c("mean", "median", "min", "max", "zero", "nonzero")
max_rule_depth <- 30

#' @return A node: a list of `any` or of `all`, which are nodes; or a clause, with the fields of `parse_clause()`.
parse_rule <- function(text) {
  reader <- list2env(list(text = text, rest = trimws(text)))
  rule <- parse_alternatives(reader, 1)
  if (nzchar(reader$rest)) reject_rule(reader, '"and", "or" or the end')
  rule
}

#' Take a match of the pattern from the start of what is left, or give NULL
take_token <- function(reader, pattern) {
  found <- utils::head(leading_match(paste0("(?i:", pattern, ")"), reader$rest), 1)
  if (length(found) > 0) {
    reader$rest <- trimws(substring(reader$rest, nchar(found) + 1))
    found
  }
}

expect_token <- function(reader, pattern, wanted) take_token(reader, pattern) %||% reject_rule(reader, wanted)

#' A word, or any text in quotes or backticks
take_name <- function(reader, wanted, bare = "[^\\s()\\[\\]<>=!,\"'`]+") {
  name <- expect_token(reader, paste0("\"[^\"]*\"|'[^']*'|`[^`]*`|", bare), wanted)
  trimws(sub("^([\"'`])(.*)\\1$", "\\2", name))
}

reject_rule <- function(reader, wanted) {
  position <- nchar(trimws(reader$text, "right")) - nchar(reader$rest) + 1
  reject(
    "keep, at character ", position, ": expected ", wanted, ", found ",
    if (nzchar(reader$rest)) quoted(strtrim(reader$rest, 30)) else "the end",
    "\na rule is like nonzero(condition) > 0.5 and mean(all) > 10"
  )
}

parse_alternatives <- function(reader, depth) {
  if (depth > max_rule_depth) reject("keep has more than ", max_rule_depth, " brackets within each other")
  alternatives <- parse_joined(reader, "or", function() {
    list(all = parse_joined(reader, "and", function() parse_item(reader, depth)))
  })
  if (any(utils::head(vapply(alternatives, function(node) length(node$all), 1), -1) > 1)) {
    warn_user('keep reads "a and b or c" as "(a and b) or c", and detk as "a and (b or c)"; brackets make it plain')
  }
  list(any = alternatives)
}

parse_joined <- function(reader, word, parse_one) {
  nodes <- list(parse_one())
  while (!is.null(take_token(reader, paste0(word, "\\b")))) nodes <- c(nodes, list(parse_one()))
  nodes
}

parse_item <- function(reader, depth) {
  if (is.null(take_token(reader, "[(]"))) {
    return(parse_clause(reader))
  }
  node <- parse_alternatives(reader, depth + 1)
  expect_token(reader, "[)]", '")"')
  node
}

#' @return For counts: `statistic`, `column`, `level`, `operator` and `number`. For annotation: `annotation`, `operator`
#'   and `values`.
parse_clause <- function(reader) {
  name <- take_name(reader, "a function such as mean(all), or a column of annotation")
  if (is.null(take_token(reader, "[(]"))) {
    clause <- list(annotation = name, operator = parse_operator(reader))
    clause$values <- take_name(reader, "a value")
    while (!is.null(take_token(reader, ","))) clause$values <- c(clause$values, take_name(reader, "a value"))
    return(clause)
  }
  clause <- list(statistic = ascii_lower(name))
  if (!clause$statistic %in% c(rule_functions, "filterbyexpr")) {
    reject("keep has no function ", quoted(name), "; there are ", toString(rule_functions), " and filterByExpr")
  }
  clause$column <- take_name(reader, '"all" or a column of the sheet', "[^()\\[\\]<>=!]+")
  if (!is.null(take_token(reader, "\\["))) {
    clause$level <- take_name(reader, "a level", "[^\\]]+")
    expect_token(reader, "\\]", '"]"')
  }
  expect_token(reader, "[)]", '")"')
  if (clause$statistic == "filterbyexpr") {
    return(clause)
  }
  clause$operator <- parse_operator(reader)
  number <- expect_token(reader, "[-+]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:e[-+]?[0-9]+)?", "a number")
  c(clause, number = as.numeric(number))
}

parse_operator <- function(reader) {
  operator <- expect_token(reader, "[<>=!]=|[<>=]", "one of > >= < <= == !=")
  if (operator == "=") "==" else operator
}
