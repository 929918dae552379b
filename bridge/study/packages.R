# Finds what a study's steps need of R, and loads none of it. Each of the param `steps` has `needs`, in the form of
# @requires; the packages that it `suggests`; and, if it is the user's, its `code`.

cite <- function(name) {
  entries <- tryCatch(suppressWarnings(utils::citation(name)), error = function(e) NULL)
  as.list(gsub("\\s+", " ", vapply(seq_along(entries), function(i) format(entries[i], style = "text"), "")))
}

# Those of library() and of ::, but for any that the code itself asks about first.
packages_in <- function(parsed) {
  tokens <- utils::getParseData(parsed)
  if (NROW(tokens) == 0) {
    return(list())
  }
  words <- gsub("^[\"']|[\"']$", "", tokens$text[tokens$terminal])
  kinds <- tokens$token[tokens$terminal]
  given_to <- function(functions) which(kinds == "SYMBOL_FUNCTION_CALL" & words %in% functions) + 2
  attached <- Filter(function(at) words[at + 1] == ")", given_to("library"))
  found <- list(attached = words[attached], called = words[kinds == "SYMBOL_PACKAGE"])
  lapply(found, setdiff, words[given_to(c("require", "requireNamespace"))])
}

# A call with :: may stand in a branch that is never taken, so its package is only reported as `absent`.
check_step <- function(step) {
  parsed <- tryCatch(parse(text = c(step$code, ""), keep.source = TRUE), error = conditionMessage)
  if (is.character(parsed)) {
    syntax <- sub("^<text>:([0-9]+):[0-9]+: ([^\n]*).*", "line \\1: \\2", parsed)
    return(list(syntax = syntax, unmet = list(), absent = list(), names = list()))
  }
  declared <- c(vapply(step$needs, `[[`, "", "name"), unlist(step$suggests))
  found <- lapply(packages_in(parsed), setdiff, declared)
  needs <- c(step$needs, lapply(found$attached, function(name) list(name = name)))
  unmet <- .wrapr$unmet_requirements(needs)
  absent <- Filter(function(name) length(.wrapr$installed_version(name)) == 0, setdiff(found$called, found$attached))
  list(
    unmet = unname(Map(function(name, problem) list(name = name, problem = problem), names(unmet), unmet)),
    absent = as.list(absent), names = c(lapply(needs, `[[`, "name"), found$called, step$suggests)
  )
}

steps <- lapply(.wrapr$state$job$params$steps, check_step)
packages <- setdiff(unlist(lapply(steps, `[[`, "names")), "R")
versions <- sapply(packages, function(name) paste(.wrapr$installed_version(name), collapse = ""), simplify = FALSE)
# statmod only serves edgeR and limma here, and its many references are for other uses.
is_cited <- function(name) {
  nzchar(versions[[name]]) && name != "statmod" && !identical(utils::packageDescription(name)$Priority, "base")
}
citations <- sapply(c("base", Filter(is_cited, packages)), cite, simplify = FALSE)
write_params(list(steps = steps, versions = versions, citations = citations))
