# The steps of a package's guide on each round of an experiment: guides.R <tool> <name> <rounds>.
# The factors are made by hand, so that each design's last coefficient is the planted effect.
args <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(library(if (args[[1]] == "deseq2") "DESeq2" else "edgeR", character.only = TRUE))
sheet <- read.csv(file.path(args[[2]], "sheet.csv"), row.names = 1)
sheet[] <- lapply(sheet, function(column) factor(column, unique(column)))
formula <- reformulate(paste(names(sheet), collapse = if (args[[2]] == "interaction") "*" else "+"))
design <- model.matrix(formula, sheet)

filtered <- function(counts) {
  y <- DGEList(counts)
  calcNormFactors(y[filterByExpr(y, design), , keep.lib.sizes = FALSE])
}
analyse <- switch(args[[1]],
  deseq2 = function(counts) results(DESeq(DESeqDataSetFromMatrix(counts, sheet, formula), quiet = TRUE)),
  edger = function(counts) {
    y <- estimateDisp(filtered(counts), design, robust = TRUE)
    topTags(glmQLFTest(glmQLFit(y, design, robust = TRUE)), Inf)$table
  },
  limma = function(counts) topTable(eBayes(lmFit(voom(filtered(counts), design)), robust = TRUE), ncol(design), Inf)
)

folder <- file.path(args[[2]], paste0(args[[1]], "-guide"))
dir.create(folder)
invisible(parallel::mclapply(paste0(seq_len(as.integer(args[[3]])), ".csv"), function(file) {
  write.csv(analyse(as.matrix(read.csv(file.path(args[[2]], file), row.names = 1))), file.path(folder, file))
}))
