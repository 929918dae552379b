suppressPackageStartupMessages(library(DESeq2))
png(snakemake@output[[1]])
plotMA(readRDS(snakemake@input[[1]]))
invisible(dev.off())
