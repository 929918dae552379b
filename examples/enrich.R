#' Gene sets in a table of results or a ranked list
#' @input results
#' @inheritParams read_sets
#' @param method enum(camera, ora, gsea) = camera  limma's cameraPR, over-representation among the hits, or fgsea
#' @param alpha number = 0.1  The false discovery rate that counts as significant, for sets and for the genes of ora
#' @param score string = null  A column of signed numbers to rank the genes by, in place of their p-values
#' @suggests limma

camera <- function(genes, sets) {
  found <- limma::cameraPR(genes$score, sets, sort = FALSE)
  data.frame(set = names(sets), direction = ifelse(found$Direction == "Up", "up", "down"), PValue = found$PValue)
}

ora <- function(genes, sets) {
  if (anyNA(genes$fdr)) stop("ora needs hits, and a ranked list has no p-values; use -p method=camera")
  signs <- c(up = 1, down = -1)
  do.call(rbind, lapply(names(signs), function(direction) {
    is_hit <- genes$fdr < params$alpha & sign(genes$fold) == signs[[direction]]
    hits <- unname(lapply(sets, function(index) index[is_hit[index]]))
    p <- phyper(lengths(hits) - 1, sum(is_hit), sum(!is_hit), lengths(sets), lower.tail = FALSE)
    expected <- lengths(sets) * mean(is_hit)
    data.frame(set = names(sets), direction, PValue = p, hits = lengths(hits), expected, genes = I(hits))
  }))
}

gsea <- function(genes, sets) {
  ids <- lapply(sets, function(index) genes$id[index])
  found <- fgsea::fgsea(ids, setNames(genes$score, genes$id), eps = 0, BPPARAM = BiocParallel::SerialParam())
  data.frame(
    set = found$pathway, direction = ifelse(found$ES > 0, "up", "down"), PValue = found$pval, NES = found$NES,
    genes = I(lapply(found$leadingEdge, match, genes$id))
  )
}

methods <- c(
  camera = "Sets were tested by limma's cameraPR, with an inter-gene correlation of 0.01.",
  ora = "Sets were tested for over-representation among the hits, up and down apart, by the hypergeometric test.",
  gsea = "Sets were tested by fgsea."
)
caveat <- "cannot rule out that a set's genes merely vary together from sample to sample, which gives false hits"

told <- c(methods[[params$method]], paste0("That test ", caveat, "."))
enrich_each(get(params$method), params$alpha, told, params$score)
write_notice(warning = TRUE, c(
  paste("without the samples, enrich", caveat),
  "  with the counts, give -p sets to deseq2, edger or limma, which allow for that"
))
