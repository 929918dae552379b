# Forks R and learns how the fork ended, with only what the package parallel offers.

# A fork's standard input is a pipe from its parent, and would never end: R refuses to close the parent's side.
# So a connection is given that descriptor's number beforehand, and closing the connection closes the pipe.
fork <- function() {
  if (is.null(state$input_descriptor)) {
    return(parallel:::mcfork())
  }
  # The fork's two pipes take the four lowest free descriptors, and the parent's side of its input is the last.
  holders <- lapply(1:4, function(i) file("/dev/null", "rb", raw = TRUE))
  for (con in holders[1:3]) close(con)
  parallel:::closeFD(state$input_descriptor)
  child <- parallel:::mcfork()
  suppressWarnings(close(holders[[4]]))
  child
}

# Ends a fork whose script has run to its end. The libraries' exit handlers would take as long as a small job does.
leave_fork <- function() {
  flush(stdout())
  file.create(file.path(folder, "finished"))
  parallel:::mcexit(0L)
}

# R has no waitpid(), but Linux shows the status of a child that is dead and not yet reaped.
await_fork <- function(child, job_folder = folder) {
  on.exit(parallel:::rmChild(child$pid))
  repeat {
    ending <- is.integer(parallel:::selectChildren(child$pid, 0.1))
    if (file.exists(paste0(job_folder, "/finished"))) {
      return(0L)
    }
    fields <- strsplit(sub(".*\\) ", "", readLines(paste0("/proc/", child$pid, "/stat"))), " ", fixed = TRUE)[[1]]
    if (fields[[1]] == "Z") {
      return(as.integer(fields[50]))
    }
    if (ending) Sys.sleep(0.002)
  }
}

# Tries all of that out. The first fork shows which descriptor the input has; the second must find its input empty.
can_fork <- function() {
  works <- function(reads) {
    child <- fork()
    if (inherits(child, "masterProcess")) quit("no", 7 + if (reads) length(readLines("stdin")) else 0, runLast = FALSE)
    expected <- state$input_descriptor %||% child$fd[[2]]
    state$input_descriptor <- child$fd[[2]]
    if (child$fd[[2]] != expected) parallel:::rmChild(child$pid)
    child$fd[[2]] == expected && identical(await_fork(child), 7L * 256L)
  }
  tryCatch(works(FALSE) && works(TRUE), error = function(e) FALSE)
}
