# Runs the user's script statement by statement, as Rscript does.

begin_script <- function() {
  job <- read_value(await_file(file.path(folder, boot$ticket)))
  state$pid <- Sys.getpid()
  use_own_tempdir()
  unmet <- unmet_requirements(job$requires)
  if (length(unmet) > 0) refuse(paste(unmet, collapse = "\n"), "wraprRequirementError", 127, packages = names(unmet))
  code <- parse_script(job$lines, job$script)
  if (inherits(code, "error")) refuse(code$message, "wraprSyntaxError", 1, file = code$file, line = code$line)
  state$code <- code
  state$index <- 0
  state$opening_ends <- length(parse(text = job$opening, keep.source = FALSE))
  prepare_world(job)
  if (!is.null(state$replay_opening)) state$replay_opening()
}

# Shows the last statement's value and warnings, and sets up the next one.
advance <- function() {
  if (state$index > 0) {
    if (isTRUE(bridge$step$visible)) show_value(bridge$step$value)
    if (isTRUE(state$warned)) show_warnings()
  }
  # A package may draw random numbers as it is attached, which a warm parent does ahead for the opening statements.
  if (state$index == state$opening_ends) apply_seed(state$job$seed)
  state$error <- NULL
  state$index <- state$index + 1
  more <- state$index <= length(state$code)
  if (more) queue_statement(state$code[[state$index]], attr(state$code, "srcref")[[state$index]])
  more
}

queue_statement <- function(statement, reference) {
  state$place <- list(file = state$job$script, line = reference[[7]])
  # An assignment's value is not held on to, or it would have to be copied when the script changes it.
  # withVisible() itself would be a frame, so its internal is called.
  assigns <- is.call(statement) && is.name(statement[[1]]) && as.character(statement[[1]]) %in% c("<-", "=")
  code <- if (assigns) call("{", statement, NULL) else as.call(list(quote(.Internal), call("withVisible", statement)))
  do.call(delayedAssign, list("step", code, globalenv(), bridge))
}

# R holds warnings back until a statement ends at the true top level. Asked for them sooner, it starts with words
# that are meant to follow an error.
show_warnings <- function() {
  state$warned <- FALSE
  held <- rawConnection(raw(), "w")
  own <- getConnection(sink.number("message"))
  sink(held, type = "message")
  .Internal(printDeferredWarnings())
  sink(own, type = "message")
  cat(sub("^In addition: ", "", rawToChar(rawConnectionValue(held))), file = own)
  close(held)
}

# Also reached when an error handler of the script's own lets R go on after an error.
finish <- function() {
  if (state$index <= length(state$code)) halt()
  # quit() would run this after the status is settled.
  last <- get0(".Last", globalenv(), mode = "function", inherits = FALSE)
  if (!is.null(last)) last()
  state$error <- NULL
  state$finished <- TRUE
  quit("no", status = 0, runLast = FALSE)
}

# Runs however R ends, short of a crash, and after the finalizers of packages and of the script.
report_end <- function(state) {
  if (!identical(Sys.getpid(), state$pid)) {
    return()
  }
  # R itself closes no files at the end, and a gzip stream or a pipe that is left open would lack its last block.
  withCallingHandlers(close_leftovers(), warning = on_warning)
  tell(info = describe_r(), error = state$error, full = state$disk_full)
  if (isTRUE(state$forked) && isTRUE(state$finished)) leave_fork()
}

close_leftovers <- function() {
  if (length(.Devices) > 1) try(grDevices::graphics.off(), silent = TRUE)
  while (sink.number() > 0) sink()
  sink(type = "message")
  for (id in setdiff(getAllConnections(), 0:2)) {
    con <- getConnection(id)
    # Closing a pipe waits for its program, which ends only if the pipe is its input.
    if (isOpen(con) && isOpen(con, "write")) try(close(con), silent = TRUE)
  }
}
