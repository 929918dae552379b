# Forks R and learns how the fork ended, with only what the package parallel offers.

# Returns only in a fork, with its assignment. Each fork is made ahead, while Node is busy with the last job's outputs.
serve_by_forks <- function(requests) {
  child <- fork()
  while (!is.null(child)) {
    assignment <- read_assignment(requests)
    # Node asks for a fresh fork after it has killed a job, since it may have hit the one that waits too.
    if (assignment$fresh || is.integer(parallel:::selectChildren(child$pid))) {
      release_fork(child)
      child <- fork()
      if (is.null(child)) break
    }
    hand_to_fork(child, assignment)
    announce("exit", await_fork(child, assignment$folder))
    child <- fork()
  }
  input <- file("stdin", "rb")
  on.exit(close(input))
  read_assignment(input)
}

# Gives NULL in the fork. Its standard input is a pipe from its parent, and would never end: R refuses to close the
# parent's side. So a connection is given that descriptor's number beforehand, and closing it closes the pipe.
fork <- function() {
  # The fork's two pipes take the four lowest free descriptors, and the parent's side of its input is the last.
  holders <- lapply(1:4, function(i) file("/dev/null", "rb", raw = TRUE))
  for (con in holders[1:3]) close(con)
  parallel:::closeFD(state$input_descriptor)
  child <- parallel:::mcfork()
  if (child$pid > 0) {
    return(list(pid = child$pid, descriptor = child$fd[[2]], input = holders[[4]]))
  }
  suppressWarnings(close(holders[[4]]))
  NULL
}

# A fork that has died at this very moment is reported as any other that was killed.
hand_to_fork <- function(child, assignment) {
  tryCatch(parallel:::sendChildStdin(child$pid, serialize(assignment, NULL)), error = identity)
  close(child$input)
}

release_fork <- function(child) {
  tools::pskill(child$pid, tools::SIGKILL)
  close(child$input)
  parallel:::rmChild(child$pid)
}

# Ends a fork whose script has run to its end. The libraries' exit handlers would take as long as a small job does.
leave_fork <- function() {
  flush(stdout())
  file.create(paste0(folder, "/finished"))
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
  works <- function() {
    first <- parallel:::mcfork()
    if (first$pid == 0) parallel:::mcexit(0L)
    state$input_descriptor <- first$fd[[2]]
    parallel:::selectChildren(first$pid, 5)
    parallel:::rmChild(first$pid)
    second <- fork()
    if (is.null(second)) tools::pskill(Sys.getpid(), if (length(readLines("stdin")) == 0) 9L else 15L)
    if (second$descriptor != state$input_descriptor) {
      release_fork(second)
      return(FALSE)
    }
    close(second$input)
    identical(await_fork(second), 9L)
  }
  tryCatch(works(), error = function(e) FALSE)
}

# data.table keeps to one thread in a fork, since OpenMP hangs there if the parent has used it. Where the parent has
# no threads but the timer of the package cli, it has not, and the fork can have as many as a fresh R.
data_table_threads <- function() {
  idle <- length(list.files("/proc/self/task")) <= 1 + isNamespaceLoaded("cli")
  if (idle && isNamespaceLoaded("data.table")) asNamespace("data.table")$getDTthreads()
}
