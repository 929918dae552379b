# data.table at its best: every processor, and each column changed in place.
library(data.table)
args <- commandArgs(trailingOnly = TRUE)
setDTthreads(0)
counts <- if (endsWith(args[1], ".gz")) fread(cmd = paste("gzip -dc", shQuote(args[1]))) else fread(args[1])
for (j in 2:ncol(counts)) set(counts, j = j, value = counts[[j]] + 1)
fwrite(counts, args[2], scipen = 100)
