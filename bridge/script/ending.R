# Reports to Node how a script ended: at its last line, by quit(), or by an error and at which line.

watch_exit <- function() {
  for (name in c("quit", "q")) prepend_in_base(name, as.call(list(record_quit)))
  reg.finalizer(state, function(state) without_jit(report_exit()), onexit = TRUE)
}

record_quit <- function() state$quit_from <- sys.calls()[seq_len(sys.nframe() - 2)]

# Lets R unwind, so that on.exit() and finally run as they do under Rscript.
track_error <- function(condition, frames) {
  state$trace <- list(condition = condition, calls = sys.calls()[frames], functions = lapply(frames, sys.function))
  # If another top-level statement completes, the error was not fatal.
  addTaskCallback(function(...) {
    state$error <- state$trace <- NULL
    FALSE
  })
  if (!is_exec) force_halt(condition)
}

# Partial output must not look complete, so R halts after the script's options(error = ) handler has run.
force_halt <- function(condition) {
  handler <- getOption("error")
  if (!is.null(handler)) options(error = c(as.expression(handler), quote(base::options(error = NULL))))
  if (isTRUE(getOption("catch.script.errors"))) options(catch.script.errors = FALSE)
  # Node prints this error, so R need not.
  if (inherits(condition, "wraprInputError")) {
    options(show.error.messages = FALSE)
    sink(file(nullfile(), "w", raw = TRUE), type = "message")
  }
}

# Runs on any exit but a crash, after the finalizers of packages and of the script.
report_exit <- function() {
  if (!identical(Sys.getpid(), state$pid %||% Sys.getpid())) {
    return()
  }
  called_quit <- exists("quit_from", state, inherits = FALSE)
  failure <- describe_failure(any(called_quit, state$regular, state$interrupted))
  # R closes no connections on exit, so an open gzip stream or pipe would lose its last block.
  if (!is_exec) withCallingHandlers(close_open_outputs(), warning = on_warning)
  emit_event(
    info = describe_r(), error = failure$certain, last_error = failure$possible, full = state$disk_full,
    stdin_at = if (!is.null(state$job$stdin_at)) stdin_offset(), quit_from = vapply(state$quit_from, call_name, "")
  )
  if (isTRUE(state$job$report) && is.null(failure$certain)) try_record_fits()
  if (all(isTRUE(state$regular), !called_quit, length(failure) == 0)) leave_fork()
}

# On an error, the report omits the fits.
try_record_fits <- function() {
  load_once("script/fits")
  tryCatch(suppressMessages(suppressWarnings(record_fits())), error = function(e) unlink(file.path(folder, "fits.bin")))
}

# Unless the exit is `explained`, R's last error is a possible cause, and Node decides by the exit status.
describe_failure <- function(explained) {
  possible <- is.null(state$error) && !explained && nzchar(geterrmessage())
  error <- if (possible) unrecorded_error() else state$error
  if (is.null(error)) {
    return(list())
  }
  if (isTRUE(state$running)) error[c("file", "line")] <- list(state$job$script, find_error_line())
  if (possible) list(possible = error) else list(certain = error)
}

find_error_line <- function() {
  load_once("script/place")
  tryCatch(suppressWarnings(locate_error(state$trace)), error = function(e) NULL)
}

close_open_outputs <- function() {
  if (!is.null(state$pages) && is.null(state$error)) try(write_pdf_copies())
  if (length(.Devices) > 1) try(grDevices::graphics.off(), silent = TRUE)
  while (sink.number() > 0) sink()
  sink(type = "message")
  for (id in setdiff(getAllConnections(), 0:2)) {
    con <- getConnection(id)
    # Closing a pipe waits for its program, which exits only if the pipe is its input.
    if (isOpen(con) && isOpen(con, "write")) try(close(con), silent = TRUE)
  }
}
