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

# R has no waitpid(), but Linux shows the status of a child that is dead and not yet reaped.
await_fork <- function(child) {
  stat <- file.path("/proc", child$pid, "stat")
  repeat {
    ending <- is.integer(parallel:::selectChildren(child$pid, 0.1))
    fields <- strsplit(sub(".*\\) ", "", readLines(stat)), " ", fixed = TRUE)[[1]]
    if (fields[[1]] == "Z") break
    if (ending) Sys.sleep(0.0002)
  }
  parallel:::rmChild(child$pid)
  as.integer(fields[50])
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
