# Lints every R file, and checks the bridge for undefined names. lintr's own check of those is off in .lintr, since it
# takes one file at a time: the bridge's files share one environment, and scripts get their variables from it.
files <- list.files(c("bridge", "examples", "bench", "scripts", "test"), "[.]R$", recursive = TRUE, full.names = TRUE)
files <- files[!grepl("^test/released/[0-9a-f]{7}/", files)]
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
for (lint in lints) print(lint)

source("scripts/check-names.R")
bridge <- files[startsWith(files, "bridge/") & !grepl("/tests/", files)]
# Those of setup/ and study/ are ordinary scripts, each run by itself.
scripts <- bridge[grepl("^bridge/(setup|study)/", bridge)]
helpers <- c(
  "read_counts", "read_metadata", "read_effects", "read_gene_lengths", "read_sets", "write_output", "write_params"
)
problems <- c(
  check_names(setdiff(bridge, scripts), c("boot", "folder", "jit_level", "as_native", "parallel", "tools", ".wrapr")),
  unlist(lapply(scripts, check_names, c("params", ".wrapr", helpers)))
)
cat(problems, sep = "")
cat(length(files), "R files,", length(lints), "lints,", length(problems), "problems with names\n")
quit(status = as.integer(length(lints) + length(problems) > 0))
