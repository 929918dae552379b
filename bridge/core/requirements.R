# Checks the packages that a script declares.

installed_version <- function(name) {
  if (name == "R") {
    return(getRversion())
  }
  path <- find.package(name, quiet = TRUE)
  if (length(path) > 0) numeric_version(read.dcf(file.path(path[[1]], "DESCRIPTION"), "Version")[[1]])
}

# What is wrong with a requirement, or "". No package is loaded to find out.
unmet_requirement <- function(requirement) {
  version <- installed_version(requirement$name)
  wanted <- requirement$name
  operator <- requirement$operator
  if (!is.null(operator)) wanted <- paste0(wanted, " (", operator, " ", requirement$version, ")")
  if (is.null(version)) {
    return(paste("package", wanted, "is not installed"))
  }
  if (is.null(operator) || match.fun(operator)(version, numeric_version(requirement$version))) {
    return("")
  }
  paste0(wanted, " is needed, but ", version, " is installed")
}

# The problems, each named by its package.
unmet_requirements <- function(requirements) {
  problems <- vapply(requirements, unmet_requirement, "")
  names(problems) <- vapply(requirements, function(requirement) requirement$name, "")
  problems[nzchar(problems)]
}

# Ends the run as an unmet @requires does, for a package that only some params need.
require_packages <- function(names, purpose) {
  unmet <- unmet_requirements(lapply(names, function(name) list(name = name)))
  if (length(unmet) > 0) {
    problems <- paste0(unmet, ", and ", purpose, " needs it", collapse = "\n")
    refuse(problems, "wraprRequirementError", 127, packages = names(unmet))
  }
}
