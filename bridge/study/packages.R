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
    return(character())
  }
  words <- gsub("^[\"']|[\"']$", "", tokens$text[tokens$terminal])
  kinds <- tokens$token[tokens$terminal]
  given_to <- function(functions) which(kinds == "SYMBOL_FUNCTION_CALL" & words %in% functions) + 2
  attached <- Filter(function(at) words[at + 1] == ")", given_to("library"))
  setdiff(c(words[attached], words[kinds == "SYMBOL_PACKAGE"]), words[given_to(c("require", "requireNamespace"))])
}

check_step <- function(step) {
  parsed <- tryCatch(parse(text = c(step$code, ""), keep.source = TRUE), error = conditionMessage)
  if (is.character(parsed)) {
    return(list(syntax = sub("^<text>:([0-9]+):[0-9]+: ([^\n]*).*", "line \\1: \\2", parsed), unmet = list(), names = list()))
  }
  declared <- vapply(step$needs, `[[`, "", "name")
  needs <- c(step$needs, lapply(setdiff(packages_in(parsed), declared), function(name) list(name = name)))
  unmet <- .wrapr$unmet_requirements(needs)
  list(
    unmet = unname(Map(function(name, problem) list(name = name, problem = problem), names(unmet), unmet)),
    names = c(lapply(needs, `[[`, "name"), step$suggests)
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
