suppressPackageStartupMessages(library(DESeq2))
args <- commandArgs(trailingOnly = TRUE)
counts <- as.matrix(read.csv(args[1], row.names = 1))
write.csv(data.frame(value = estimateSizeFactorsForMatrix(counts)), args[2])
