# Sets up the variables and helpers of a run that --routput-dir has kept, and returns its script's path.
open_kept_run <- function(kept) {
  bridge <- new.env(parent = .BaseNamespaceEnv)
  bridge$folder <- file.path(kept, "wrapr-bridge")
  bridge$boot <- readRDS(file.path(bridge$folder, "boot.bin"))
  bridge$boot$bridge <- bridge$folder
  sys.source(file.path(bridge$folder, "load.R"), bridge, keep.source = FALSE)
  job <- readRDS(file.path(bridge$folder, "job.bin"))
  job$paths <- file.path(kept, job$paths)
  job$script <- file.path(kept, "script.R")
  bridge$enter_environment()
  bridge$prepare_world(job)
  job$script
}
