suppressPackageStartupMessages(library(DESeq2))
write_output(estimateSizeFactorsForMatrix(read_counts()))
