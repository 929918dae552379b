# The least that a fork for each job can cost: one R for each processor's share of the files, which keeps no output.
invisible(compiler::enableJIT(0))
files <- commandArgs(trailingOnly = TRUE)
work <- function(file) write.csv(read.csv(file, row.names = 1) + 1, nullfile())
work(files[1])
for (file in files) parallel::mccollect(parallel::mcparallel(work(file)))
