#' Differential expression with edgeR: TMM and the quasi-likelihood F-test
#' @param design string = "~ condition"  A formula of the sample sheet's columns
#' @param contrast string[] = null  column,numerator,denominator; by default the design's last term
#' @param alpha number = 0.1  The false discovery rate that counts as significant
#' @param round boolean = false  Round fractional counts
#' @requires edgeR

counts <- read_counts()
samples <- read_metadata()
if (params$round) counts <- round(counts)
if (any(counts != round(counts), na.rm = TRUE)) stop("some counts are fractions; round them with -p round=true")

# A formula can run any code, so this one may hold only columns and operators.
formula <- str2lang(sub("^\\s*~?", "~", params$design))
columns <- all.vars(formula, unique = FALSE)
operators <- all.names(formula) %in% c("~", "+", "-", "*", ":", "(")
if (sum(!operators) != length(columns) || !all(columns %in% names(samples))) {
  stop("the design may hold only + - * : and these columns of the sample sheet: ", toString(names(samples)))
}

wanted <- params$contrast
if (!is.null(wanted)) {
  if (length(wanted) != 3 || !wanted[1] %in% all.vars(formula) || !all(wanted[2:3] %in% samples[[wanted[1]]])) {
    stop("the contrast must be a column of the design and two of its values, as in condition,treated,untreated")
  }
  samples[[wanted[1]]] <- relevel(factor(samples[[wanted[1]]]), wanted[3])
}
design <- model.matrix(as.formula(formula), samples)
# The denominator has a column of its own only in a design without an intercept.
labels <- gsub("`", "", colnames(design))
terms <- if (is.null(wanted)) c(labels[length(labels)], "") else paste0(wanted[1], wanted[2:3])
weights <- (labels == terms[1]) - (labels == terms[2])

suppressPackageStartupMessages(library(edgeR))
dge <- estimateDisp(calcNormFactors(DGEList(counts)), design)
de <- topTags(glmQLFTest(glmQLFit(dge, design), contrast = weights), n = Inf, sort.by = "none")$table
significant <- de$FDR < params$alpha
comparison <- if (is.null(wanted)) terms[1] else paste(wanted[1], wanted[2], "vs", wanted[3])

write_output(de)
write_params(list(comparison = comparison, significant = sum(significant)))

if (getOption("wrapr.plots")) {
  shade <- ifelse(significant, "#c0392b", "#00000030")
  plot(de$logCPM, de$logFC, col = shade, pch = 20, cex = 0.6, ann = FALSE, las = 1)
  title(paste("MA plot:", comparison), xlab = "mean log2 counts per million", ylab = "log2 fold change")
  plot(de$logFC, -log10(pmax(de$PValue, 1e-300)), col = shade, pch = 20, cex = 0.6, ann = FALSE, las = 1)
  title(paste("Volcano plot:", comparison), xlab = "log2 fold change", ylab = "-log10 p-value")
}
