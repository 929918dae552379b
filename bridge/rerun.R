# Repeats this run in plain R, without wrapr or Node. Give this file to Rscript, or source it at R's prompt.
# It runs script.R on the inputs in this folder, and writes counts_out.csv, meta_out.csv and params_out.json here.
local({
  sourced <- unlist(lapply(sys.frames(), function(frame) frame$ofile))
  started <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
  kept <- normalizePath(dirname(c(rev(sourced), started)[[1]]))
  source(file.path(kept, "wrapr-bridge", "kept.R"), local = TRUE)
  source(open_kept_run(kept), print.eval = TRUE, encoding = "UTF-8")
})
