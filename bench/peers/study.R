# The tables and figures of a study in plain R: Rscript study.R METHOD STEP [COMPARISON].
# The step "all" makes them in one go, from one fit. It writes no report and no workbook, and checks nothing.
arguments <- commandArgs(TRUE)
method <- arguments[[1]]
counts <- as.matrix(read.csv("counts.csv", row.names = 1))
sheet <- read.csv("samples.csv", row.names = 1, stringsAsFactors = TRUE)
symbols <- read.csv("genes.csv")$symbol
design <- model.matrix(~ cell + dex, sheet)
contrasts <- list(dextreated = c("dex", "treated", "control"), cellB = c("cell", "B", "A"), cellC = c("cell", "C", "A"))
dir.create("peer", showWarnings = FALSE)

save_table <- function(table, name) write.csv(table, file.path("peer", paste0(name, ".csv")))
save_figure <- function(name, draw) {
  png(file.path("peer", paste0(name, ".png")), 1050, 750, res = 150)
  draw()
  dev.off()
  cairo_pdf(file.path("peer", paste0(name, ".pdf")), 7, 5)
  draw()
  dev.off()
}
log_cpm <- function() log2(t(t(counts) / colSums(counts)) * 1e6 + 1)
data_set <- function(formula) DESeq2::DESeqDataSetFromMatrix(counts, sheet, formula)
scaled <- function(groups) {
  dge <- edgeR::DGEList(counts)
  edgeR::calcNormFactors(dge[edgeR::filterByExpr(dge, group = groups), , keep.lib.sizes = FALSE])
}

qc <- function() {
  top <- log_cpm()
  top <- top[head(order(-apply(top, 1, var)), 500), ]
  pca <- prcomp(t(top))
  shares <- sapply(sheet, function(column) apply(pca$x[, 1:5], 2, function(pc) summary(lm(pc ~ column))$r.squared))
  save_table(cbind(sheet, library_size = colSums(counts), detected = colSums(counts > 0), pca$x[, 1:2]), "samples")
  save_figure("library-sizes", function() barplot(colSums(counts), col = sheet$dex))
  save_figure("pca", function() plot(pca$x, col = sheet$dex))
  save_figure("pca-by-cell", function() plot(pca$x, col = sheet$cell))
  save_figure("sample-distances", function() image(as.matrix(dist(t(top)))))
  save_figure("variance-explained", function() image(shares))
}

scale_counts <- function(name) {
  values <- if (method == "limma") {
    edgeR::cpm(edgeR::calcNormFactors(edgeR::DGEList(counts)), log = name == "transformed")
  } else if (name == "normalized") {
    DESeq2::counts(DESeq2::estimateSizeFactors(data_set(~1)), normalized = TRUE)
  } else {
    SummarizedExperiment::assay(DESeq2::varianceStabilizingTransformation(data_set(~1)))
  }
  save_table(data.frame(symbol = symbols, values), name)
}

# Each table has the columns of DESeq2.
fit <- function(wanted) {
  if (method == "deseq2") {
    dds <- DESeq2::DESeq(data_set(~ cell + dex), quiet = TRUE)
    return(lapply(contrasts[wanted], function(contrast) as.data.frame(DESeq2::results(dds, contrast))))
  }
  fits <- lapply(split(wanted, sapply(contrasts[wanted], `[[`, 1)), function(own) {
    limma::eBayes(edgeR::voomLmFit(scaled(sheet[[contrasts[[own[[1]]]][[1]]]]), design), robust = TRUE)
  })
  sapply(wanted, simplify = FALSE, function(name) {
    table <- limma::topTable(fits[[contrasts[[name]][[1]]]], name, Inf)[rownames(counts), ]
    with(table, data.frame(baseMean = 2^AveExpr, log2FoldChange = logFC, pvalue = P.Value, padj = adj.P.Val))
  })
}

test_sets <- function(table, name) {
  lines <- strsplit(readLines("sets.gmt"), "\t")
  logged <- limma::voom(scaled(sheet[[contrasts[[name]][[1]]]]), design)
  rows <- match(rownames(logged), rownames(counts))
  indices <- limma::ids2indices(setNames(lapply(lines, `[`, -(1:2)), sapply(lines, `[[`, 1)), symbols[rows])
  z <- sign(table$log2FoldChange[rows]) * qnorm(pmax(table$pvalue[rows], 1e-300) / 2, lower.tail = FALSE)
  camera <- limma::cameraPR(replace(z, is.na(z), 0), indices, inter.gene.cor = 0.005, sort = FALSE)
  fry <- limma::fry(logged, indices, design, match(name, colnames(design)), standardize = "none", sort = "none")
  fdr <- p.adjust(pmax(camera$PValue, fry$PValue), "BH")
  save_table(cbind(camera, fry, fdr), paste0("sets-", name))
  save_figure(paste0("sets-", name), function() barplot(-log10(head(sort(fdr), 15)), horiz = TRUE))
}

draw_figures <- function(table, name) {
  shade <- ifelse(table$padj < 0.1 & !is.na(table$padj), "#c0392b", "#00000030")
  scatter <- function(x, y) plot(x, y, col = shade, pch = 20, cex = 0.6)
  top <- head(order(table$pvalue), 30)
  save_figure(paste0("ma-", name), function() scatter(log10(table$baseMean), table$log2FoldChange))
  save_figure(paste0("volcano-", name), function() {
    scatter(table$log2FoldChange, -log10(table$pvalue))
    text(table$log2FoldChange[top[1:10]], -log10(table$pvalue[top[1:10]]), symbols[top[1:10]])
  })
  values <- log_cpm()[top, ]
  save_figure(paste0("heatmap-", name), function() {
    pheatmap::pheatmap(values, scale = "row", cluster_cols = FALSE, annotation_col = sheet, labels_row = symbols[top])
  })
}

save_genes <- function(table, name) save_table(data.frame(symbol = symbols, table, row.names = rownames(counts)), name)
earlier <- function() read.csv(file.path("peer", paste0(arguments[[3]], ".csv")), row.names = 1)

invisible(switch(arguments[[2]],
  qc = qc(),
  normalized = ,
  transformed = scale_counts(arguments[[2]]),
  fit = save_genes(fit(arguments[[3]])[[1]], arguments[[3]]),
  sets = test_sets(earlier(), arguments[[3]]),
  figures = draw_figures(earlier(), arguments[[3]]),
  all = {
    qc()
    lapply(c("normalized", "transformed"), scale_counts)
    tables <- fit(names(contrasts))
    for (step in c(save_genes, test_sets, draw_figures)) Map(step, tables, names(tables))
  }
))
