# What a script finds when it starts: detk's variables, the helpers, and its seed.

path_variables <- c("counts.fn", "metadata.fn", "params.fn", "out.fn", "metadata.out.fn", "params.out.fn")

prepare_world <- function(job) {
  state$job <- job
  global <- globalenv()
  for (i in 2:6) assign(path_variables[[i]], job$paths[[i]], envir = global)
  # The CSV is written only for a script that asks where it is.
  delayedAssign("counts.fn", script_arguments()[[1]], assign.env = global)
  delayedAssign("args", script_arguments(), assign.env = global)
  assign("params", read_params(), envir = global)
  if (!isTRUE(state$offered)) offer_functions()
  options(wrapr.plots = !is.null(job$plots))
  if (!is.null(job$plots)) capture_plots(job$plots)
  if (!is.null(job$plots) && !is.null(job$study)) {
    load_once("script/pdf-copies")
    record_pages()
  }
  if (!isTRUE(state$keeps_seed)) apply_seed(job$seed)
}

# The part that is the same for every job, which a warm R does once.
offer_functions <- function() {
  replace_command_args()
  attach_jsonlite_lazily()
  attach_helpers()
  state$offered <- TRUE
}

script_arguments <- function() {
  if (any(state$job$has_counts, state$job$has_results) && boot$mode != "kept") fetch("counts.csv")
  state$job$paths
}

# Packages such as optparse ask base R itself, so masking the function would not do.
replace_command_args <- function() {
  start <- c(commandArgs()[[1]], "--no-echo", "--no-restore", "--vanilla")
  replacement <- function(trailingOnly = FALSE) { # nolint: object_name_linter.
    # A package that looks at R's own flags has no use for the counts.
    paths <- if (trailingOnly || !isNamespace(topenv(parent.frame()))) script_arguments() else state$job$paths
    if (trailingOnly) paths else c(start, paste0("--file=", state$job$script), "--args", paths)
  }
  replace_in_base("commandArgs", replacement)
}
