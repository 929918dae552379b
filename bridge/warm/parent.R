# A warm parent: loads packages once, then gives each job a fork. Where it cannot fork, it runs one job itself.

# Returns only in the process that is to run a job.
serve_jobs <- function() {
  announce("started")
  state$own_input <- file.path(folder, "main.R")
  seed <- get0(".Random.seed", globalenv())
  if (!is_exec) {
    offer_functions()
    run_opening(boot$opening)
  }
  for (name in boot$preload) try(suppressWarnings(loadNamespace(name)), silent = TRUE)
  state$held <- Filter(isNamespaceLoaded, c(boot$opening_packages, boot$preload))
  rehearse()
  restore_seed(seed)
  open_shelf()
  learning(learn_wanted(boot$wanted))
  if (boot$has_proc) learning(borrow_parallel())
  requests <- file("stdin", "rb")
  unlink(tempdir(), recursive = TRUE)
  state$forks <- boot$has_proc && reserve_connections() && is_safe_to_fork()
  settle()
  announce("ready", if (state$forks) "forks" else "once", Sys.getpid())
  assignment <- if (state$forks) serve_by_forks(requests) else next_assignment(requests)
  close(requests)
  adopt(assignment)
}

is_safe_to_fork <- function() {
  boot$may_fork && !any(unsafe_to_fork %in% c(loadedNamespaces(), names(shelf))) && can_fork()
}

# Node may ask for packages to be ready, before it hands over a job. `on_change` is told that R is about to change.
next_assignment <- function(requests, on_change = function() NULL) {
  repeat {
    request <- read_request(requests)
    if (is.null(request$wanted)) {
      return(request)
    }
    count <- length(shelf)
    fits <- !is_too_large(request$wanted$names) && make_ready(request$wanted)
    if (length(shelf) > count) on_change()
    conclude_learning(fits, count)
  }
}

# Gives FALSE if this R cannot serve that order. Finding out leaves much garbage, so a fork tries it first.
make_ready <- function(wanted) {
  if (key_of(wanted) %in% state$served) {
    return(TRUE)
  }
  is_here <- all(wanted$names %in% c(names(shelf), loadedNamespaces(), state$refused))
  fits <- if (is_here && !is.null(state$plugs)) try_in_fork(wanted)
  if (!isTRUE(fits) && !isFALSE(fits)) fits <- learning(learn_wanted(wanted))
  if (fits) note_served(wanted)
  fits
}

# The fork ends without an answer when it meets a package that has yet to be learnt.
try_in_fork <- function(wanted) {
  trial <- parallel$mcparallel(mc.set.seed = FALSE, {
    state$before_recording <- function() parallel$mcexit(0L, NA)
    learning(learn_wanted(wanted))
  })
  suppressWarnings(parallel$mccollect(trial))[[1]]
}

key_of <- function(wanted) paste(wanted$names, wanted$libraries, collapse = "\n")

note_served <- function(wanted) state$served <- union(state$served, key_of(wanted))

read_request <- function(con) {
  request <- tryCatch(unserialize(con), error = function(e) quit("no", runLast = FALSE))
  if (is_exec) as_native(request) else request
}

learn_wanted <- function(wanted) {
  if (is_exec) for (name in getOption("defaultPackages")) learn(name)
  # Without a library, a name comes from a call of library() in the script's text.
  for (i in seq_along(wanted$names)) learn(wanted$names[[i]], wanted$libraries[[i]], is.na(wanted$libraries[[i]]))
}

# A fork of a large R is slow to make, and copies all of it when it collects its garbage.
is_too_large <- function(names) {
  used <- intersect(with_needs(names), names(shelf))
  length(shelf) - length(used) > max(30, 3 * length(used))
}

# `count` is how many packages the shelf held before.
conclude_learning <- function(fits, count) {
  if (length(shelf) > count) settle() else describe_parent()
  announce("prepared", if (fits) "fits" else "misfit")
}

settle <- function() {
  tidy_heap()
  if (state$forks) count_threads()
  if (state$forks) forget_cli_timer()
  describe_parent()
}

describe_parent <- function() {
  write_value(list(held = state$held, size = length(shelf), watched = watched_files()), file.path(folder, "parent.bin"))
}

# Node knows that it has all that was printed before, once this has come on both streams. It passes any sink().
announce <- function(...) {
  line <- paste(boot$marker, ..., "")
  writeLines(line, getConnection(1))
  flush(getConnection(1))
  writeLines(line, stderr())
}

# Attaching is half a second for DESeq2. This parent serves only scripts that start with these very calls, which in
# a fork then find nothing left to do, so what they print is kept and shown there.
run_opening <- function(text) {
  code <- tryCatch(parse(text = text, keep.source = FALSE), error = function(e) NULL)
  installed <- basename(find.package(setdiff(boot$opening_packages, never_shelved), quiet = TRUE))
  if (length(code) == 0 || !all(setdiff(boot$opening_packages, "methods") %in% installed)) {
    return()
  }
  heard <- overhear(eval(code, globalenv()))
  state$replay_opening <- function() repeat_heard(heard)
}

# R reads a function from disk when it is first used, which every fork would do again. Reading all of base R
# would make each fork slower, so only what most jobs need is used here once.
rehearse <- function() {
  path <- tempfile()
  if (is_exec) compiler::enableJIT(compiler::enableJIT(3)) else rehearse_helpers(path)
  write_value(c(parse_script("1", path)[[1]], describe_r()), path)
  c(read_value(path), Sys.sleep, file.create, setwd, delayedAssign, getAllConnections, quit, q, open, open.connection)
  c(sink, sink.number, library, require, attachNamespace, globalCallingHandlers)
  for (name in intersect(c(boot$preload, if (nzchar(boot$opening)) .packages()), loadedNamespaces())) {
    if (!name %in% c("base", getOption("defaultPackages"))) read_exports(name)
  }
}

rehearse_helpers <- function(path) {
  load_once("script/tables")
  load_once("script/json/encode")
  utils::write.csv(as_table(data.frame(a = 1, b = "x")), path)
  as_table(as.matrix(utils::read.csv(path, row.names = 1)[1] + 1))
  write_text(to_json(simplify_json(list(a = list(1), b = describe_r()))), path)
}

# A change to one of these makes this parent differ from a fresh R.
watched_files <- function() {
  own <- path.expand(unlist(strsplit(Sys.getenv(c("R_LIBS", "R_LIBS_USER", "R_LIBS_SITE")), ":", fixed = TRUE)))
  names <- unique(c(
    loadedNamespaces(), names(shelf), state$refused, state$absent_packages,
    boot$opening_packages, boot$preload, "jsonlite"
  ))
  libraries <- unique(c(.libPaths(), own, unlist(eapply(shelf, `[[`, "library"))))
  folders <- as.vector(outer(libraries, names, file.path))
  installed <- folders[dir.exists(folders)]
  c(
    own, file.path(folders, "DESCRIPTION"), file.path(installed, "R", paste0(basename(installed), ".rdb")),
    file.path(R.home("etc"), c("Renviron", "Renviron.site")),
    file.path(boot$project$root, c(".Rprofile", ".Renviron", "renv.lock", "renv/activate.R", "renv/settings.json"))
  )
}

# R calls these unless an error has ended the script. A script may have a .Last of its own, but a newer R can call
# .Last.sys only in base, which is locked. Comparing versions in each fork would be a fifth of its page faults.
last_hook <- if (getRversion() < "4.3.0") ".Last.sys" else ".Last"

# Takes on the caller's folder and variables. One that R's own start-up has changed stays, as it would cold.
adopt <- function(assignment) {
  bridge$folder <- assignment$folder
  state$warning_count <- 0
  if (state$forks && !is_exec) assign(last_hook, function() state$regular <- TRUE, envir = .AutoloadEnv)
  setwd(assignment$cwd)
  for (i in seq_along(assignment$names)) {
    name <- assignment$names[[i]]
    if (identical(Sys.getenv(name, NA), assignment$was[[i]])) set_variables(structure(assignment$now[i], names = name))
  }
  # R's own start-up script is a shell, which sets this.
  if (normalizePath(Sys.getenv("PWD"), mustWork = FALSE) != getwd()) Sys.setenv(PWD = getwd())
}
