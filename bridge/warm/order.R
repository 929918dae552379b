# A package of S4 can be taken from the shelf only after those that came before it in the parent. library(DESeq2),
# DESeq2::results() and readRDS() each load the same ones in another order, so those that are sure to come are taken
# first.

take_ahead <- function(name, attaches, take) {
  waiting <- Filter(function(other) !is.null(shelf[[other]]$s4) && !isNamespaceLoaded(other), names(shelf))
  sure <- if (length(waiting) > 1) intersect(waiting, sure_to_load(name, attaches))
  repeat {
    before <- s4_packages()
    at <- Position(function(other) identical(shelf[[other]]$s4$after, before), sure)
    if (is.na(at)) break
    take(sure[[at]], shelf[[sure[[at]]]]$library)
    sure <- Filter(Negate(isNamespaceLoaded), sure[-at])
  }
}

sure_to_load <- function(name, attaches) {
  about <- function(package, file) {
    library <- find_library(package, NULL)
    if (!is.na(library)) tryCatch(readRDS(file.path(library, package, "Meta", file)), condition = function(e) NULL)
  }
  imports <- function(package) {
    names(shelf[[package]]$needs) %||% vapply(about(package, "nsInfo.rds")$imports, `[[`, "", 1)
  }
  depends <- function(package) names(about(package, "package.rds")$Depends)
  closure(if (attaches) closure(name, depends) else name, imports)
}

# These packages, and all that those on the shelf have asked for as they loaded.
with_needs <- function(packages) closure(packages, function(name) names(shelf[[name]]$needs))

closure <- function(found, step) {
  new <- found
  while (length(new) > 0) {
    new <- setdiff(unlist(lapply(new, step)), found)
    found <- c(found, new)
  }
  found
}

# The package that the outermost call of library() is attaching, if one is.
being_attached <- function() {
  for (i in seq_len(sys.nframe())) {
    if (identical(sys.function(i), library)) {
      return(get0("package", sys.frame(i), "character", inherits = FALSE))
    }
  }
}
