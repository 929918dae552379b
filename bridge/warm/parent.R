# A warm parent: loads packages once, then gives each job a fork. Where it cannot fork, it runs one job itself.

# These start threads or a runtime of their own, which a fork would inherit half dead.
unsafe_to_fork <- c("rJava", "reticulate", "tcltk", "arrow", "duckdb", "polars", "torch", "V8", "later", "httpuv")

# This one notes the working directory as it loads.
never_preloaded <- "here"

# Returns only in the process that is to run a job.
serve_jobs <- function() {
  announce("started")
  offer_functions()
  seed <- get0(".Random.seed", globalenv())
  run_opening(boot$opening)
  preload(setdiff(boot$preload, never_preloaded))
  # Without a seed, each fork makes a fresh one from the time and its process id.
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  if (!is.null(seed)) assign(".Random.seed", seed, envir = globalenv()) # nolint: object_name_linter.
  # A fork that had to collect this garbage would copy every page.
  invisible(gc())
  requests <- file("stdin", "rb")
  state$own_input <- file.path(folder, "main.R")
  forks <- boot$may_fork && reserve_connections() && !any(unsafe_to_fork %in% loadedNamespaces()) && can_fork()
  write_value(watched_files(), file.path(folder, "watched.bin"))
  # Each job makes its own.
  unlink(tempdir(), recursive = TRUE)
  announce("ready", if (forks) "forks" else "once", Sys.getpid())
  threads <- if (forks) data_table_threads()
  assignment <- if (forks) serve_by_forks(requests) else read_assignment(requests)
  close(requests)
  state$forked <- forks
  # R calls this after .Last, unless an error has ended the script.
  if (forks) assign(".Last.sys", function() state$regular <- TRUE, envir = .AutoloadEnv)
  if (!is.null(threads)) asNamespace("data.table")$setDTthreads(threads)
  adopt(assignment)
}

read_assignment <- function(con) tryCatch(unserialize(con), error = function(e) quit("no", runLast = FALSE))

# Node knows that it has all that was printed before, once this has come on both streams.
announce <- function(...) {
  line <- paste(boot$marker, ..., "\n")
  cat(line)
  flush(stdout())
  cat(line, file = stderr())
}

# Attaching is half a second for DESeq2. This parent serves only scripts that start with these very calls, which in
# a fork then find nothing left to do, so what they print is kept and shown there.
run_opening <- function(text) {
  code <- tryCatch(parse(text = text, keep.source = FALSE), error = function(e) NULL)
  named <- intersect(boot$preload, strsplit(text, "[^[:alnum:].]+")[[1]])
  installed <- basename(find.package(setdiff(named, never_preloaded), quiet = TRUE))
  if (length(code) == 0 || !all(named %in% installed)) {
    return()
  }
  warnings <- list()
  keep <- function(condition) {
    warnings[[length(warnings) + 1]] <<- condition
    tryInvokeRestart("muffleWarning")
  }
  stderr <- utils::capture.output(type = "message", {
    stdout <- utils::capture.output(invisible(withCallingHandlers(eval(code, globalenv()), warning = keep)))
  })
  state$replay_opening <- function() {
    writeLines(stdout)
    writeLines(stderr, base::stderr())
    for (condition in warnings) warning(condition)
  }
}

# Other packages are loaded but not attached, so that a script that lacks its library() call fails as it does cold.
preload <- function(packages) {
  wanted <- packages
  while (length(wanted) > 0) {
    loaded <- tryCatch(suppressWarnings(loadNamespace(wanted[[1]])), error = function(e) NULL)
    depends <- if (!is.null(loaded)) names(readRDS(system.file("Meta", "package.rds", package = wanted[[1]]))$Depends)
    packages <- union(packages, wanted[[1]])
    wanted <- union(wanted[-1], setdiff(depends, packages))
  }
  rehearse(Filter(isNamespaceLoaded, packages))
}

# R reads a function from disk when it is first used, which every fork would do again. Reading all of base R
# would make each fork slower, so only what most jobs need is used here once.
rehearse <- function(packages) {
  load_once("script/tables")
  load_once("script/json/encode")
  path <- tempfile()
  utils::write.csv(as_table(data.frame(a = 1, b = "x")), path)
  as_table(as.matrix(utils::read.csv(path, row.names = 1)[1] + 1))
  write_text(to_json(simplify_json(list(a = list(1), b = describe_r()))), path)
  write_value(parse_script("1", path)[[1]], path)
  c(read_value(path), Sys.sleep, file.create, setwd, delayedAssign, getAllConnections, quit, q, open, open.connection)
  c(sink, sink.number)
  # The package parallel loads tools as R ends.
  if (boot$may_fork) c(parallel:::mcexit, parallel:::cleanup, parallel:::sendChildStdin, tools::SIGKILL)
  # library() looks at everything that a package exports.
  for (name in packages) for (export in getNamespaceExports(name)) try(getExportedValue(name, export), silent = TRUE)
}

# A change to one of these makes this parent differ from a fresh R.
watched_files <- function() {
  own <- path.expand(unlist(strsplit(Sys.getenv(c("R_LIBS", "R_LIBS_USER", "R_LIBS_SITE")), ":", fixed = TRUE)))
  names <- union(loadedNamespaces(), c(boot$preload, "jsonlite"))
  folders <- as.vector(outer(union(.libPaths(), own), names, file.path))
  installed <- folders[dir.exists(folders)]
  c(
    own, file.path(folders, "DESCRIPTION"), file.path(installed, "R", paste0(basename(installed), ".rdb")),
    file.path(boot$project$root, c(".Rprofile", ".Renviron", "renv.lock", "renv/activate.R", "renv/settings.json"))
  )
}

# Takes on the caller's folder and variables. One that R's own start-up has changed stays, as it would cold.
adopt <- function(assignment) {
  bridge$folder <- assignment$folder
  state$warning_count <- 0
  setwd(assignment$cwd)
  for (i in seq_along(assignment$names)) {
    name <- assignment$names[[i]]
    if (!identical(Sys.getenv(name, NA), assignment$was[[i]])) next
    value <- assignment$now[[i]]
    if (is.na(value)) Sys.unsetenv(name) else do.call(Sys.setenv, structure(list(value), names = name))
  }
  # R's own start-up script is a shell, which sets this.
  if (normalizePath(Sys.getenv("PWD"), mustWork = FALSE) != getwd()) Sys.setenv(PWD = getwd())
}
