#' Differential expression with DESeq2
#' @inheritParams read_model
#' @inheritParams read_models
#' @param shrink boolean = false  Shrink the fold changes with the package ashr
#' @param threads integer = 1  How many processors to use
#' @inheritParams read_sets
#' @requires DESeq2

models <- read_models(params)
# Loaded before other work, so that a warm run finds it ready.
invisible(loadNamespace("DESeq2"))
if (params$shrink) invisible(loadNamespace("ashr"))
several <- params$threads > 1
if (several) BiocParallel::register(BiocParallel::MulticoreParam(params$threads))

fit_each(models, function(model) {
  prepared <- prepare_deseq2(model)
  dds <- if (is.null(model$reduced)) {
    DESeq2::DESeq(prepared$dds, quiet = TRUE, parallel = several)
  } else {
    DESeq2::DESeq(prepared$dds, "LRT", reduced = model$coded$reduced, quiet = TRUE, parallel = several)
  }

  tables <- lapply(model$comparisons, function(comparison) {
    de <- DESeq2::results(dds, comparison$coded, alpha = model$alpha, lfcThreshold = model$lfc)
    estimates <- c("log2FoldChange", "lfcSE")
    if (params$shrink) de[estimates] <- DESeq2::lfcShrink(dds, res = de, type = "ashr", quiet = TRUE)[estimates]
    de
  })
  by_gene <- DESeq2::normalizationFactors(dds)
  factors <- if (is.null(by_gene)) DESeq2::sizeFactors(dds) else exp(colMeans(log(by_gene)))

  genes <- S4Vectors::mcols(dds)
  is_screened <- !all(is.na(genes$maxCooks))
  outliers <- sum(is.na(tables[[1]]$pvalue) & genes$baseMean > 0)
  faint <- unique(range(vapply(tables, function(de) sum(is.na(de$padj) & !is.na(de$pvalue)), 1)))
  threshold <- if (packageVersion("DESeq2") >= "1.44") "of DESeq2 1.44 and later" else "of DESeq2 before 1.44"
  list(tables = tables, fit = dds, size_factors = factors, methods = c(
    prepared$methods,
    paste0("The test was the ", if (is.null(model$reduced)) "Wald" else "likelihood ratio", " test."),
    if (model$lfc > 0) paste0("Its threshold had the form ", threshold, "."),
    if (is_screened) paste("Cook's distance left out", outliers, "of the genes for an outlying count."),
    if (!is_screened && is.null(genes$replace)) {
      "Outliers were not screened, since no three samples agree in all terms of the design."
    },
    paste("Independent filtering left", paste(faint, collapse = " to "), "of the genes without an adjusted p-value."),
    "P-values were adjusted by the method of Benjamini and Hochberg.",
    if (params$shrink) "Fold changes were shrunk with ashr."
  ))
})
