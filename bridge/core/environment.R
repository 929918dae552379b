# Puts R into the environment that Node has resolved.

enter_environment <- function() {
  Sys.unsetenv(boot$tuning)
  use_utf8()
  use_headless_bitmaps()
  # The embedded R has a small stack, and crashes when it runs out.
  if (R.version$os == "emscripten") options(expressions = 1000)
  if (!is.null(boot$project)) activate_project(boot$project)
  put_libraries_first()
}

put_libraries_first <- function() {
  if (length(boot$libs) > 0) assign(".lib.loc", unique(c(boot$libs, .libPaths())), envir = environment(.libPaths))
}

# Only the character set changes, so that the user's order of sorting stays.
use_utf8 <- function() {
  for (locale in c("C.UTF-8", "en_US.UTF-8", "UTF-8")) {
    if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", locale))
  }
}

use_headless_bitmaps <- function() {
  if (identical(getOption("bitmapType"), "Xlib") && capabilities("cairo")) options(bitmapType = "cairo")
}

activate_project <- function(project) {
  caller <- setwd(project$root)
  # renv prints its notices to standard output, where a table may be going.
  sink(stderr())
  # Where renv or packrat is missing, their start-up scripts would install it, unasked.
  guard <- attach(list(system2 = refuse_to_install), name = "wrapr:guard", warn.conflicts = FALSE)
  on.exit({
    if (sink.number() > 0) sink()
    if (attr(guard, "name") %in% search()) detach(attr(guard, "name"), character.only = TRUE)
    setwd(caller)
  })
  run <- function(file) {
    tryCatch(source(file.path(project$root, file)), error = function(e) {
      refuse(paste0(file.path(project$root, file), " failed: ", conditionMessage(e)), "wraprRequirementError", 2)
    })
  }
  if (project$whole && file.exists(".Rprofile")) run(".Rprofile")
  if (project$manager == "none") {
    return()
  }
  if (!uses_project_library(project)) run(if (project$manager == "renv") "renv/activate.R" else "packrat/init.R")
  if (!uses_project_library(project)) {
    message <- paste0(
      "the ", project$manager, " library of ", project$root, " could not be activated, so packages would come from ",
      paste(.libPaths(), collapse = ", "), "\nset it up with: wrapr env restore ", shQuote(project$root)
    )
    refuse(message, "wraprRequirementError", 127)
  }
}

refuse_to_install <- function(command, args = character(), ...) {
  if ("INSTALL" %in% args) stop("wrapr installs nothing unasked", call. = FALSE)
  system2(command, args, ...)
}

uses_project_library <- function(project) {
  same <- function(path) normalizePath(path, "/", mustWork = FALSE)
  if (project$manager == "packrat") {
    return(startsWith(same(.libPaths()[[1]]), same(file.path(project$root, "packrat", "lib"))))
  }
  isNamespaceLoaded("renv") && same(renv::paths$library(project = project$root)) %in% same(.libPaths())
}

describe_r <- function() {
  versions <- vapply(loadedNamespaces(), function(name) getNamespaceVersion(name)[[1]], "")
  list(version = paste(R.version$major, R.version$minor, sep = "."), libraries = .libPaths(), packages = versions)
}

# A seed is one number, or the six of an L'Ecuyer-CMRG stream that Node has worked out.
apply_seed <- function(seed) {
  if (length(seed) == 6) {
    assign(".Random.seed", c(10407L, seed), envir = globalenv()) # nolint: object_name_linter.
  } else if (!is.null(seed)) {
    set.seed(seed, kind = if (boot$mode == "session") "default")
  }
}

# A fork or the embedded R starts out with a temp folder that is not the run's own.
use_own_tempdir <- function() {
  if (!startsWith(tempdir(), folder)) {
    unlink(tempdir(), recursive = TRUE)
    Sys.setenv(TMPDIR = folder)
    tempdir(check = TRUE)
  }
}
