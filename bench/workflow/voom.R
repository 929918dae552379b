genes <- edgeR::calcNormFactors(edgeR::SE2DGEList(readRDS(snakemake@input[[1]])))
design <- model.matrix(~condition, genes$samples)
fit <- limma::eBayes(limma::lmFit(limma::voom(genes, design), design))
write.csv(limma::topTable(fit, coef = 2, number = Inf), snakemake@output[[1]])
