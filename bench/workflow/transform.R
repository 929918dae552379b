suppressPackageStartupMessages(library(DESeq2))
saveRDS(varianceStabilizingTransformation(readRDS(snakemake@input[[1]]), blind = FALSE), snakemake@output[[1]])
