#' Differential expression with edgeR: filtering, TMM and the quasi-likelihood F-test
#' @inheritParams read_model
#' @inheritParams read_models
#' @inheritParams prepare_edger
#' @inheritParams read_sets
#' @requires edgeR
#' @suggests statmod

models <- read_models(params)

suppressPackageStartupMessages(library(edgeR))
fit_each(models, function(model) {
  prepared <- prepare_edger(model, params$min_count)
  robust <- prepared$robust
  dge <- prepared$dge
  # From edgeR 4.2 on, the fit estimates the dispersion that it needs.
  if (packageVersion("edgeR") < "4.2") dge <- estimateDisp(dge, model$matrix, robust = robust)
  fit <- glmQLFit(dge, model$matrix, robust = robust)

  tables <- lapply(model$comparisons, function(comparison) {
    de <- glmQLFTest(fit, contrast = comparison$weights)$table
    if (model$lfc > 0) {
      de$F <- NA_real_
      # glmTreat() converges only on a contrast of ordinary size, which that of a slope need not be.
      size <- max(abs(comparison$weights))
      de$PValue <- glmTreat(fit, contrast = comparison$weights / size, lfc = model$lfc / size)$table$PValue
    }
    tested <- c("F", "PValue")
    if (!is.null(model$reduced)) de[tested] <- glmQLFTest(fit, contrast = model$reduced$weights)$table[tested]
    cbind(de, FDR = p.adjust(de$PValue, "BH"))
  })
  list(tables = tables, fit = fit, methods = c(
    prepared$methods,
    paste0("The quasi-likelihood fit was ", if (!robust) "not ", "robust."),
    if (model$lfc > 0) "The test was that of glmTreat." else "The test was the quasi-likelihood F-test.",
    "P-values were adjusted by the method of Benjamini and Hochberg."
  ))
})
