args <- commandArgs(trailingOnly = TRUE)
counts <- read.csv(args[1], row.names = 1, check.names = FALSE)
write.csv(counts + 1, args[2])
