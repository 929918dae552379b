# R CMD check's test for undefined names and wrong arguments, on files that are sourced into one environment.
# Only base R is in reach, since a script may have attached anything else, or nothing.
# `given` are the names that are set from outside these files' top level.
check_names <- function(files, given = character()) {
  code <- lapply(files, parse, keep.source = TRUE)
  shared <- new.env(parent = baseenv())
  for (name in given) assign(name, function(...) NULL, shared)
  problems <- character()
  report <- function(text) problems <<- c(problems, text)
  for (statement in unlist(lapply(code, as.list))) {
    if (!is_assignment(statement)) next
    name <- as.character(statement[[2]])
    is_function <- is.call(statement[[3]]) && identical(statement[[3]][[1]], quote(`function`))
    if (is_function && exists(name, shared, inherits = FALSE)) report(paste0(name, " is defined twice\n"))
    assign(name, if (is_function) eval(statement[[3]], shared) else function(...) NULL, shared)
  }
  for (i in seq_along(files)) {
    whole <- as.function(list(as.call(c(quote(`{`), as.list(code[[i]])))), shared)
    codetools::checkUsage(whole, files[[i]], report, suppressLocal = TRUE, suppressPartialMatchArgs = FALSE)
  }
  problems
}

is_assignment <- function(statement) {
  is.call(statement) && identical(statement[[1]], quote(`<-`)) && is.name(statement[[2]])
}
