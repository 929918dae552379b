#' Differential expression with DESeq2
#' @param design string = "~ condition"  A formula of the sample sheet's columns
#' @param contrast string[] = null  column,numerator,denominator; by default the design's last term
#' @param alpha number = 0.1  The false discovery rate that counts as significant
#' @param round boolean = false  Round fractional counts
#' @requires DESeq2

counts <- read_counts()
samples <- read_metadata()
if (params$round) counts <- round(counts)
if (any(counts != round(counts), na.rm = TRUE)) stop("some counts are fractions; round them with -p round=true")
storage.mode(counts) <- "integer"

# A formula can run any code, so this one may hold only columns and operators.
design <- str2lang(sub("^\\s*~?", "~", params$design))
columns <- all.vars(design, unique = FALSE)
operators <- all.names(design) %in% c("~", "+", "-", "*", ":", "(")
if (sum(!operators) != length(columns) || !all(columns %in% names(samples))) {
  stop("the design may hold only + - * : and these columns of the sample sheet: ", toString(names(samples)))
}

contrast <- params$contrast
if (!is.null(contrast) && (length(contrast) != 3 || !all(contrast[2:3] %in% samples[[contrast[1]]]))) {
  stop("the contrast must be a column and two of its values, as in -p contrast=condition,treated,untreated")
}
grouping <- vapply(samples, is.character, NA) | names(samples) %in% contrast[1]
samples[grouping] <- lapply(samples[grouping], factor)

suppressPackageStartupMessages(library(DESeq2))
dds <- DESeq(DESeqDataSetFromMatrix(counts, samples, as.formula(design)), quiet = TRUE)
de <- if (is.null(contrast)) results(dds, alpha = params$alpha) else results(dds, contrast, alpha = params$alpha)
significant <- de$padj < params$alpha & !is.na(de$padj)
comparison <- sub(".*: ", "", mcols(de)$description[2])

write_output(de)
write_params(list(comparison = comparison, significant = sum(significant), size_factors = sizeFactors(dds)))

if (getOption("wrapr.plots")) {
  shade <- ifelse(significant, "#c0392b", "#00000030")
  plot(log10(de$baseMean), de$log2FoldChange, col = shade, pch = 20, cex = 0.6, ann = FALSE, las = 1)
  title(paste("MA plot:", comparison), xlab = "log10 mean of normalized counts", ylab = "log2 fold change")
  plot(de$log2FoldChange, -log10(pmax(de$pvalue, 1e-300)), col = shade, pch = 20, cex = 0.6, ann = FALSE, las = 1)
  title(paste("Volcano plot:", comparison), xlab = "log2 fold change", ylab = "-log10 p-value")
}
