# Forks R and learns how the fork ended, with only what the package parallel offers.

# The bridge keeps its own hold on these two, so that they can lie on the shelf.
borrow_parallel <- function() {
  held <- state$held
  learn("parallel")
  bridge$parallel <- asNamespace("parallel")
  bridge$tools <- asNamespace("tools")
  # Reading a function from the disk later would ask R for its package.
  c(as.list(parallel, all.names = TRUE), tools$pskill, tools$SIGKILL)
  state$held <- held
}

# Returns only in a fork, with its assignment. Each fork is made ahead, while Node is busy with the last job's outputs.
serve_by_forks <- function(requests) {
  child <- fork()
  while (!is.null(child)) {
    outdated <- FALSE
    assignment <- next_assignment(requests, function() outdated <<- TRUE)
    # Node asks for a fresh fork after it has killed a job, since it may have hit the one that waits too.
    if (outdated || assignment$fresh || is.integer(parallel$selectChildren(child$pid))) {
      release_fork(child)
      child <- fork()
      if (is.null(child)) break
    }
    serve_one(child, assignment)
    child <- fork()
  }
  input <- file("stdin", "rb")
  on.exit(close(input))
  restore_threads()
  if (!is.null(state$plugs)) touch_shelf(state$last_asked)
  if (isTRUE(state$was_long)) claim_memory(file.path(folder, "called"))
  if (!is.null(state$plugs)) collect_early()
  read_request(input)
}

serve_one <- function(child, assignment) {
  began <- proc.time()[[3]]
  if (isTRUE(state$was_long)) file.create(file.path(folder, "called"))
  hand_to_fork(child, assignment)
  attend(child, assignment)
  state$was_long <- !is.null(state$plugs) && proc.time()[[3]] - began > long_job_seconds
  if (state$was_long) unlink(file.path(folder, "called"))
}

# Waits for a job. Once that has to load a package, this R loads it too, so that the next job finds it ready.
attend <- function(child, assignment) {
  seen <- NULL
  repeat {
    status <- status_of(child, assignment$folder, 0.1)
    if (assignment$learns) seen <- read_reached(assignment$folder, seen)
    if (any(seen$news)) break
    if (!is.null(status)) {
      if (!is.null(seen)) note_served(seen)
      state$last_asked <- seen$names
      return(announce("exit", status))
    }
  }
  learn_alongside(child, assignment$folder, status, seen)
}

learn_alongside <- function(child, job_folder, status, seen) {
  # Node takes the job's folder away once it has heard of its end.
  announced <- FALSE
  look <- function(wait = 0) {
    if (announced) {
      return()
    }
    status <<- status %||% status_of(child, job_folder, wait)
    seen <<- read_reached(job_folder, seen)
    announced <<- !is.null(status)
    if (announced) announce("exit", status, "learning")
  }
  state$meanwhile <- look
  count <- length(shelf)
  fits <- learning({
    done <- 0
    while (!announced || done < length(seen$names)) {
      if (done == length(seen$names)) {
        look(0.1)
      } else {
        done <- done + 1
        learn(seen$names[[done]], seen$libraries[[done]])
      }
    }
  })
  state$meanwhile <- NULL
  conclude_learning(fits, count)
}

# What a job has asked for so far, and whether it has loaded anything that this R could have had ready.
read_reached <- function(job_folder, known = NULL) {
  path <- file.path(job_folder, "reached")
  size <- .Internal(file.info(path, FALSE))$size
  # Garbage that this R makes as it waits takes the room of its forks.
  if (identical(size, known$size)) {
    return(known)
  }
  lines <- if (!is.na(size)) tryCatch(readLines(path), condition = function(e) character())
  fields <- vapply(strsplit(as.character(lines), "\t", fixed = TRUE), `[`, character(3), 1:3)
  asked <- fields[1, ] == "asked"
  root <- c(NA, fields[2, asked])[cumsum(asked) + 1]
  news <- !asked & fields[3, ] %in% c("new", "classes", "library") & !root %in% state$refused
  list(names = fields[2, asked], libraries = fields[3, asked], news = news, size = size)
}

# Gives NULL in the fork. Its standard input is a pipe from its parent, and would never end: R refuses to close the
# parent's side. So a connection is given that descriptor's number beforehand, and closing it closes the pipe.
fork <- function() {
  # The fork's two pipes take the four lowest free descriptors, and the parent's side of its input is the last.
  holders <- lapply(1:4, function(i) file("/dev/null", "rb", raw = TRUE))
  for (con in holders[1:3]) close(con)
  parallel$closeFD(state$input_descriptor)
  child <- parallel$mcfork()
  if (child$pid > 0) {
    return(list(pid = child$pid, descriptor = child$fd[[2]], input = holders[[4]]))
  }
  suppressWarnings(close(holders[[4]]))
  NULL
}

# A fork that has died at this very moment is reported as any other that was killed.
hand_to_fork <- function(child, assignment) {
  tryCatch(parallel$sendChildStdin(child$pid, serialize(assignment, NULL)), error = identity)
  close(child$input)
}

release_fork <- function(child) {
  tools$pskill(child$pid, tools$SIGKILL)
  close(child$input)
  parallel$rmChild(child$pid)
}

# Ends a fork whose script has run to its end. The libraries' exit handlers would take as long as a small job does.
leave_fork <- function() {
  flush(stdout())
  file.create(paste0(folder, "/finished"))
  parallel$mcexit(0L)
}

# NULL while the fork runs. R has no waitpid(), but Linux shows the status of a child that is dead and not yet reaped.
status_of <- function(child, job_folder, wait) {
  ending <- is.integer(parallel$selectChildren(child$pid, wait))
  status <- if (file.exists(paste0(job_folder, "/finished"))) 0L else zombie_status(child$pid)
  if (!is.null(status)) parallel$rmChild(child$pid) else if (ending) Sys.sleep(0.002)
  status
}

zombie_status <- function(pid) {
  fields <- strsplit(sub(".*\\) ", "", readLines(paste0("/proc/", pid, "/stat"))), " ", fixed = TRUE)[[1]]
  if (fields[[1]] == "Z") as.integer(fields[50])
}

# Tries all of that out. The first fork shows which descriptor the input has; the second must find its input empty.
can_fork <- function() {
  works <- function() {
    first <- parallel$mcfork()
    if (first$pid == 0) parallel$mcexit(0L)
    state$input_descriptor <- first$fd[[2]]
    parallel$selectChildren(first$pid, 5)
    parallel$rmChild(first$pid)
    second <- fork()
    if (is.null(second)) tools$pskill(Sys.getpid(), if (length(readLines("stdin")) == 0) 9L else 15L)
    if (second$descriptor != state$input_descriptor) {
      release_fork(second)
      return(FALSE)
    }
    close(second$input)
    status <- NULL
    while (is.null(status)) status <- status_of(second, folder, 0.1)
    identical(status, 9L)
  }
  tryCatch(works(), error = function(e) FALSE)
}

# A fork has none of its parent's threads. At its end the package cli would stop its timer, and crash there.
forget_cli_timer <- function() {
  own <- if (is_loaded_ahead("cli")) peek_at("cli", function(cli) cli$clienv)
  if (is.environment(own)) own$unloaded <- TRUE
}

is_loaded_ahead <- function(name) isNamespaceLoaded(name) || !is.null(shelf[[name]])

# data.table keeps to one thread in a fork, since OpenMP hangs there if the parent has used it. Where the parent has
# no threads but the timer of the package cli, it has not, and the fork can have as many as a fresh R.
count_threads <- function() {
  idle <- is_loaded_ahead("data.table") && length(list.files("/proc/self/task")) <= 1 + is_loaded_ahead("cli")
  state$threads <- if (idle) peek_at("data.table", function(package) package$getDTthreads(FALSE))
}

restore_threads <- function() {
  if (!is.null(state$threads)) peek_at("data.table", function(package) package$setDTthreads(state$threads))
}
