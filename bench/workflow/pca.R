for (name in c("DESeq2", "ggplot2")) suppressPackageStartupMessages(library(name, character.only = TRUE))
ggsave(snakemake@output[[1]], plotPCA(readRDS(snakemake@input[[1]])), width = 6, height = 4, dpi = 100)
