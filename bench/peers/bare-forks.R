# The least that a fork for each job can cost: prints the seconds for one processor's share of the files.
invisible(compiler::enableJIT(0))
files <- commandArgs(trailingOnly = TRUE)
work <- function(file) write.csv(read.csv(file, row.names = 1) + 1, nullfile())
work(files[1])
cat(system.time(for (file in files) parallel::mccollect(parallel::mcparallel(work(file))))[["elapsed"]])
