experiment <- readRDS(snakemake@input[[1]])
keep <- edgeR::filterByExpr(SummarizedExperiment::assay(experiment), group = experiment$condition)
saveRDS(experiment[keep, ], snakemake@output[[1]])
