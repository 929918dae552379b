# The bridge's entry. Its one argument is a private folder that Node has filled.
# R's own loop reads the user's script next: it stands below these lines, or takes the place of this file in a fork.
local({
  if (getRversion() < "4.0.0") stop("wrapr needs R 4.0 or later, and this is ", getRversion(), call. = FALSE)
  bridge <- new.env(parent = .BaseNamespaceEnv)
  # Compiling the bridge would take longer than running it.
  bridge$jit_level <- compiler::enableJIT(0)
  bridge$folder <- commandArgs(trailingOnly = TRUE)[[1]]
  bridge$boot <- readRDS(file.path(bridge$folder, "boot.bin"))
  sys.source(file.path(bridge$boot$bridge, "load.R"), bridge, keep.source = FALSE)
  # No script clears or detaches this environment.
  assign(".wrapr", bridge, envir = .AutoloadEnv)
})
.wrapr$start()
