# data.table with its defaults, in its own idiom for changing columns.
library(data.table)
args <- commandArgs(trailingOnly = TRUE)
counts <- if (endsWith(args[1], ".gz")) fread(cmd = paste("gzip -dc", shQuote(args[1]))) else fread(args[1])
samples <- names(counts)[-1]
counts[, (samples) := lapply(.SD, function(column) column + 1), .SDcols = samples]
fwrite(counts, args[2], scipen = 100)
