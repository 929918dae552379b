# What a script finds when it starts: detk's variables, the helpers, and its seed.

path_variables <- c("counts.fn", "metadata.fn", "params.fn", "out.fn", "metadata.out.fn", "params.out.fn")

prepare_world <- function(job) {
  state$job <- job
  global <- globalenv()
  for (i in 2:6) assign(path_variables[[i]], job$paths[[i]], envir = global)
  # The CSV is written only for a script that asks where it is.
  delayedAssign("counts.fn", script_arguments()[[1]], assign.env = global)
  delayedAssign("args", script_arguments(), assign.env = global)
  assign("params", simplify_json(job$params), envir = global)
  replace_command_args(job$script)
  offer_jsonlite()
  attach(helpers, name = "wrapr", warn.conflicts = FALSE)
  if (!is.null(job$plots)) capture_plots(job$plots)
  apply_seed(job$seed)
}

script_arguments <- function() {
  if (state$job$has_counts && boot$mode != "kept") fetch("counts.csv")
  state$job$paths
}

# Packages such as optparse ask base R itself, so masking the function would not do.
replace_command_args <- function(script) {
  start <- c(commandArgs()[[1]], "--no-echo", "--no-restore", "--vanilla", paste0("--file=", script), "--args")
  replacement <- function(trailingOnly = FALSE) { # nolint: object_name_linter.
    # A package that looks at R's own flags has no use for the counts.
    paths <- if (trailingOnly || !isNamespace(topenv(parent.frame()))) script_arguments() else state$job$paths
    if (trailingOnly) paths else c(start, paths)
  }
  unlockBinding("commandArgs", baseenv())
  assign("commandArgs", replacement, envir = baseenv())
  lockBinding("commandArgs", baseenv())
}
