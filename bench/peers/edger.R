suppressPackageStartupMessages(library(edgeR))
args <- commandArgs(trailingOnly = TRUE)
design <- model.matrix(~condition, read.csv(args[1]))
counts <- as.matrix(read.csv(args[2], row.names = 1))
dge <- DGEList(counts)
dge <- calcNormFactors(dge[filterByExpr(dge, design), , keep.lib.sizes = FALSE])
de <- glmQLFTest(glmQLFit(estimateDisp(dge, design, robust = TRUE), design, robust = TRUE))$table
de <- cbind(de, FDR = p.adjust(de$PValue, "BH"))[match(rownames(counts), rownames(de)), ]
write.csv(`rownames<-`(de, rownames(counts)), args[3])
