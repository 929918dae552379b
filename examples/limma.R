#' Differential expression with limma: filtering, TMM, voom and moderated t-tests
#' @inheritParams read_model
#' @inheritParams read_models
#' @inheritParams prepare_limma
#' @inheritParams read_sets
#' @requires limma, edgeR
#' @suggests statmod

models <- read_models(params, mixed = TRUE)

suppressPackageStartupMessages(library(edgeR))
# At equal depth, a trend takes the place of voom's weights.
trend <- params$rarefy

fit_genes <- function(dge, design, block) {
  if (!trend) {
    return(suppressMessages(voomLmFit(dge, design, block = block, save.plot = TRUE, keep.EList = TRUE)))
  }
  logged <- cpm(dge, log = TRUE, prior.count = 3)
  correlation <- if (!is.null(block)) duplicateCorrelation(logged, design, block = block)$consensus.correlation
  lmFit(logged, design, block = block, correlation = correlation)
}

fit_each(models, function(model) {
  prepared <- prepare_limma(model, params$min_count, params$rarefy)
  robust <- prepared$robust
  fit <- NULL

  # With voom's weights contrasts.fit() is approximate, so the contrast is made a coefficient.
  test <- function(weights) {
    turned <- contrastAsCoef(model$matrix, weights)
    fit <<- fit_genes(prepared$dge, turned$design, model$block$values)
    moderated <- if (model$lfc > 0) {
      treat(fit, lfc = model$lfc, trend = trend, robust = robust)
    } else {
      eBayes(fit, trend = trend, robust = robust)
    }
    topTable(moderated, turned$coef, number = Inf, sort.by = "none")
  }
  tables <- lapply(model$comparisons, function(comparison) {
    de <- test(comparison$weights)
    if (is.null(model$reduced)) {
      return(de)
    }
    joint <- test(model$reduced$weights)
    statistic <- if (is.null(joint$F)) joint$t^2 else joint$F
    cbind(de[c("logFC", "AveExpr")], F = statistic, joint[c("P.Value", "adj.P.Val")])
  })

  correlation <- sprintf("consensus correlation within each %s was %.2f", model$block$column, fit$correlation)
  if (!is.null(model$block)) write_notice(paste("the", correlation))
  moderated <- paste0("The test was the moderated ", if (is.null(model$reduced)) "t" else "F", "-test.")
  list(tables = tables, fit = if (trend) prepared$dge else fit, correlation = fit$correlation, methods = c(
    prepared$methods,
    if (trend) "The fit was limma-trend, with a prior count of 3." else "The counts were weighted by voomLmFit.",
    if (!is.null(model$block)) paste0("The random term was fitted by duplicateCorrelation, whose ", correlation, "."),
    paste0("The empirical Bayes fit was ", if (!robust) "not ", "robust."),
    if (model$lfc > 0) "The test was that of treat." else moderated,
    "P-values were adjusted by the method of Benjamini and Hochberg."
  ))
})
