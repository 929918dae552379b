suppressPackageStartupMessages(library(DESeq2))
saveRDS(DESeq(readRDS(snakemake@input[[1]]), quiet = TRUE), snakemake@output[[1]])
