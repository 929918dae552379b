suppressPackageStartupMessages(library(DESeq2))
dds <- DESeqDataSet(readRDS(snakemake@input[[1]]), ~condition)
saveRDS(estimateSizeFactors(dds), snakemake@output[[1]])
