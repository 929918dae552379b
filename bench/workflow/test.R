result <- DESeq2::results(readRDS(snakemake@input[[1]]))
write.csv(as.data.frame(result), snakemake@output[[1]])
