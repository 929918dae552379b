# The profile of an interactive R that `wrapr shell` starts. Its private folder is TMPDIR.
local({
  Sys.unsetenv("R_PROFILE_USER")
  bridge <- new.env(parent = .BaseNamespaceEnv)
  bridge$folder <- Sys.getenv("TMPDIR")
  bridge$boot <- readRDS(file.path(bridge$folder, "boot.bin"))
  sys.source(file.path(bridge$boot$bridge, "load.R"), bridge, keep.source = FALSE)
  bridge$emit_event(started = TRUE)
  # A profile runs before R attaches its default packages, which would then come to lie above the helpers.
  .First.sys()
  bridge$enter_environment()
  if (is.null(bridge$boot$kept)) {
    bridge$prepare_world(bridge$read_value(file.path(bridge$folder, "job.bin")))
  } else {
    source(file.path(bridge$boot$kept, "wrapr-bridge", "kept.R"), local = TRUE)
    message("wrapr: source(", deparse(open_kept_run(bridge$boot$kept)), ") repeats the run")
  }
  message("wrapr: ", paste(c(bridge$path_variables, "params"), collapse = ", "))
  helpers <- c(paste0(grep("^(read|write)_", ls("wrapr"), value = TRUE), "()"), 'and more in ls("wrapr")')
  message(paste(strwrap(toString(helpers), initial = "wrapr: ", prefix = "  "), collapse = "\n"))
})
