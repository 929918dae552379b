#' Differential expression in large groups with Firth's logistic regression
#' @inheritParams read_model
#' @inheritParams read_models
#' @inheritParams prepare_firth
#' @inheritParams read_sets
#' @param threads integer = 1  How many processors to use
#' @requires logistf

models <- read_models(params)
invisible(loadNamespace("logistf"))
steps <- 200

# Centring a gene changes no result, and the fit then converges in a few steps.
test_gene <- function(values, comparison) {
  if (sd(qr.resid(qr(comparison$covariates), values)) < 1e-8) {
    return(c(NA, NA, NA))
  }
  data <- list(group = comparison$response, x = cbind(values - mean(values), comparison$covariates))
  fit <- suppressWarnings(
    logistf::logistf(group ~ 0 + x, data, plconf = 1, control = logistf::logistf.control(maxit = steps))
  )
  has_converged <- max(fit$iter[["full"]], fit$pl.iter[1, "Null model"]) < steps
  c(fit$coefficients[[1]], sqrt(fit$var[1, 1]), if (has_converged) fit$prob[[1]] else NA)
}

fit_each(models, function(model) {
  prepared <- prepare_firth(model, params$min_count)
  tables <- lapply(prepared$comparisons, function(comparison) {
    genes <- asplit(prepared$logged[, comparison$samples, drop = FALSE], 1)
    found <- parallel::mclapply(genes, function(values) test_gene(c(values), comparison), mc.cores = params$threads)
    found <- vapply(found, as.double, numeric(3))
    failed <- colnames(found)[!is.na(found[1, ]) & is.na(found[3, ])]
    if (length(failed) > 0) write_notice(paste("the fit did not converge for", toString(failed, 200)), warning = TRUE)
    data.frame(
      baseMean = rowMeans(prepared$normalized), log2FoldChange = comparison$fold, logOddsRatio = found[1, ],
      logOddsRatioSE = found[2, ], pvalue = found[3, ], padj = p.adjust(found[3, ], "BH")
    )
  })
  list(tables = tables, size_factors = prepared$size_factors, methods = c(
    prepared$methods,
    paste0("The groups were regressed on those by Firth's method, with logistf ", packageVersion("logistf"), "."),
    "The test was the penalized likelihood ratio test.",
    "P-values were adjusted by the method of Benjamini and Hochberg."
  ))
})
