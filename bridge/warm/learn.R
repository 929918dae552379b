# Loads packages in a parent, notes what each does to R, and puts them on the shelf.

# These start threads or a runtime of their own, which a fork would inherit half dead.
unsafe_to_fork <- c("rJava", "reticulate", "tcltk", "arrow", "duckdb", "polars", "torch", "V8", "later", "httpuv")

# These belong to one project, and methods changes R itself.
never_shelved <- c("here", "this.path", "renv", "packrat", "methods")

# Runs `code`, which calls learn(), and leaves R as it was. Gives FALSE if a package here cannot serve that order.
learning <- function(code) {
  seed <- get0(".Random.seed", globalenv())
  kept <- list(options = options(), variables = variables(), namespaces = loadedNamespaces())
  kept[c("shelf", "held")] <- list(names(shelf), state$held)
  had_tempdir <- dir.exists(tempdir())
  tempdir(check = TRUE)
  set.seed(NULL)
  spied <- start_spying()
  state$learning <- state$fits <- TRUE
  code
  state$learning <- FALSE
  for (name in names(spied)) replace_in_base(name, spied[[name]])
  for (change in rev(state$undoing)) make_change(change)
  for (name in setdiff(loadedNamespaces(), kept$namespaces)) .Internal(unregisterNamespace(name))
  options(differences(options(), kept$options))
  set_variables(changed_variables(variables(), kept$variables))
  restore_seed(seed)
  if (!had_tempdir) unlink(tempdir(), recursive = TRUE)
  if (length(state$meddled) > 0) state$served <- NULL
  # What was loaded for an order that does not fit would stand in the way of others.
  drop_from_shelf(c(state$meddled, if (!state$fits) setdiff(names(shelf), kept$shelf)))
  if (!state$fits) state$held <- kept$held
  state$undoing <- state$taken <- state$seen <- state$meddled <- NULL
  state$fits
}

# Without a seed, each fork makes a fresh one from the time and its process id.
restore_seed <- function(seed) {
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  if (!is.null(seed)) assign(".Random.seed", seed, envir = globalenv()) # nolint: object_name_linter.
}

# As a script would ask for it: library() attaches what a package depends on first, and so loads in another order.
learn <- function(name, library = NA, attaches = FALSE) {
  library <- if (is.na(library)) find_library(name, NULL) else library
  if (is.na(library)) state$absent_packages <- c(state$absent_packages, name)
  if (!state$fits || is.na(library) || name %in% c(loadedNamespaces(), state$refused)) {
    return()
  }
  take_ahead(name, attaches, learn_as_it_is)
  description <- tryCatch(readRDS(file.path(library, name, "Meta", "package.rds")), condition = function(e) NULL)
  if (attaches) for (other in names(description$Depends)) learn(other, attaches = TRUE)
  learn_as_it_is(name, library)
}

learn_as_it_is <- function(name, library) {
  is_new <- is.null(shelf[[name]])
  withRestarts(try(loadNamespace(name, c(library, .libPaths())), silent = TRUE), wrapr_give_up = function() NULL)
  if (isNamespaceLoaded(name)) {
    state$held <- union(state$held, name)
    if (is_new) read_exports(name)
  } else if (state$fits) {
    state$refused <- c(state$refused, name)
  }
}

# library() looks at all that a package exports, which every fork would read from the disk again.
read_exports <- function(name) {
  for (export in getNamespaceExports(name)) try(getExportedValue(name, export), silent = TRUE)
}

# R is about to load this package, for learn() or for another package.
learn_package <- function(name, library, libraries) {
  if (!is.null(state$meanwhile)) state$meanwhile()
  if (name %in% c(never_shelved, state$meddlers)) invokeRestart("wrapr_give_up")
  if (name %in% state$taken) {
    return(uncover(name))
  }
  if (is.null(shelf[[name]]) && !(isTRUE(state$forks) && name %in% unsafe_to_fork)) {
    return(record_package(name, library, libraries))
  }
  # What a package from the shelf does is not the doing of the one that asks for it.
  recording <- state$recording
  if (length(recording) > 0) look_around()
  state$recording <- NULL
  on.exit({
    state$seen <- state$recording <- NULL
    if (length(recording) > 0) look_around()
    state$recording <- recording
  })
  if (!is.null(take_down(name, library, libraries))) {
    state$fits <- FALSE
    invokeRestart("wrapr_give_up")
  }
}

record_package <- function(name, library, libraries) {
  if (!is.null(state$before_recording)) state$before_recording()
  entry <- list2env(list(name = name, library = library, stamp = stamp_of(name, library), draws = FALSE))
  entry$locale <- Sys.getlocale("LC_CTYPE")
  entry$options <- entry$options_read <- list()
  look_around()
  state$recording <- c(list(entry), state$recording)
  covered <- cover_others()
  on.exit({
    for (other in covered) uncover(other)
    look_around(s4 = is.null(entry$namespace))
    state$recording <- if (length(state$recording) > 1) state$recording[-1]
  })
  attached <- search()
  heard <- overhear(state$load_namespace(name, libraries))
  if (!identical(search(), attached)) {
    for (other in setdiff(search(), attached)) detach(other, character.only = TRUE, force = TRUE)
    invokeRestart("wrapr_give_up")
  }
  look_around(s4 = has_s4(asNamespace(name)))
  entry$needs <- sapply(Filter(isNamespaceLoaded, setdiff(entry$needs, name)), asNamespace, simplify = FALSE)
  # A hook does later what the package would have done on finding the other.
  entry$absent <- setdiff(entry$absent, c(name, names(entry$needs), vapply(entry$hooks, `[[`, "", "awaits")))
  refuse_meddler(name, names(entry$needs))
  # R's own packages set only the options that are not set.
  entry$yields <- library == normalizePath(.Library) && name %in% r_itself
  list2env(c(heard, namespace = asNamespace(name)), entry)
  shelf[[name]] <- entry
  state$taken <- c(state$taken, name)
}

# A package is shown only those that it asks for, so that it does the same whichever others a job has. Those with S4
# classes stay, since the package methods looks for them.
cover_others <- function() {
  covered <- Filter(function(name) is.null(shelf[[name]]$s4), intersect(state$taken, loadedNamespaces()))
  for (name in covered) .Internal(unregisterNamespace(name))
  covered
}

uncover <- function(name) {
  if (!isNamespaceLoaded(name)) {
    .Internal(registerNamespace(name, shelf[[name]]$namespace))
    for (need in names(shelf[[name]]$needs)) uncover(need)
  }
}

# What a package sets within another cannot be taken back. It is left to each job, and the other is loaded again.
refuse_meddler <- function(name, needs) {
  meddled <- meddled_with(asNamespace(name), setdiff(needs, r_itself))
  if (length(meddled) > 0) {
    state$meddled <- c(state$meddled, meddled)
    state$meddlers <- c(state$meddlers, name)
    .Internal(unregisterNamespace(name))
    invokeRestart("wrapr_give_up")
  }
}

drop_from_shelf <- function(names) {
  while (length(names) > 0) {
    rm(list = intersect(names, names(shelf)), envir = shelf)
    names <- Filter(function(name) any(names(shelf[[name]]$needs) %in% names), names(shelf))
  }
}

# What `code` prints and signals, none of which is shown.
overhear <- function(code) {
  conditions <- list()
  keep <- function(condition) {
    conditions[[length(conditions) + 1]] <<- condition
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  printed <- rawConnection(raw(), "w")
  sink(printed)
  on.exit({
    sink()
    close(printed)
  })
  withCallingHandlers(code, message = keep, warning = keep)
  list(printed = rawToChar(rawConnectionValue(printed)), conditions = conditions)
}

# Puts what has changed since the last look down to the package that is loading. The tables of S4 are many, and are
# looked at only after a package that has some.
look_around <- function(s4 = FALSE) {
  entry <- state$recording[[1]]
  seen <- state$seen
  now <- list(options = options(), variables = variables(), seed = get0(".Random.seed", globalenv()))
  if (!is.null(entry) && !is.null(seen)) {
    methods <- if (isNamespaceLoaded(entry$name)) getNamespaceInfo(entry$name, "S3methods")
    entry$s3 <- c(entry$s3, s3_changes(seen$s3, c(paste(methods[, 1], methods[, 2], sep = "."), entry$registered)))
    changed <- differences(seen$options, now$options)
    entry$options[names(changed)] <- changed
    unread <- setdiff(names(changed), names(entry$options_read))
    entry$options_read[unread] <- lapply(unread, function(name) seen$options[[name]])
    entry$variables <- c(entry$variables, changed_variables(seen$variables, now$variables))
    entry$draws <- entry$draws || !identical(seen$seed, now$seed)
    entry$hooks <- c(entry$hooks, take_new_hooks(seen$hooks))
    if (s4) entry$s4 <- list(changes = s4_changes(seen$s4), after = s4_packages())
  }
  tables <- if (s4 || is.null(seen)) s4_tables() else seen$s4
  state$seen <- c(now, list(s3 = s3_tables(), s4 = tables, hooks = as.list(.userHooksEnv)))
}

# They must not run here, or one package's doings would be put down to another.
take_new_hooks <- function(before) {
  lapply(names(differences(before, as.list(.userHooksEnv))), function(name) {
    functions <- Filter(function(hook) !any(vapply(before[[name]], identical, NA, hook)), getHook(name))
    setHook(name, before[[name]], "replace")
    package <- regmatches(name, regexec("^UserHook::(.*)::onLoad$", name))[[1]][2]
    awaits <- if (is.na(package) || isNamespaceLoaded(package)) NA_character_ else package
    list(name = name, functions = functions, awaits = awaits)
  })
}

# The items of a list that have changed, with NULL for those that have gone.
differences <- function(before, after) {
  names <- union(names(before), names(after))
  changed <- Filter(function(name) !identical(before[[name]], after[[name]]), names)
  structure(lapply(changed, function(name) after[[name]]), names = changed)
}

variables <- function() {
  pairs <- .Internal(Sys.getenv(character(), ""))
  structure(sub("^[^=]*=", "", pairs, useBytes = TRUE), names = sub("=.*", "", pairs, useBytes = TRUE))
}

changed_variables <- function(before, after) {
  vapply(differences(as.list(before), as.list(after)), function(value) value %||% NA_character_, "")
}
