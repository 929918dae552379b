#' The genes with the smallest p-values in a file of results; with several comparisons, the best of each in turn
#'
#' @param path A table of DESeq2, edgeR or limma, as text or .rds, with the IDs first.
#' @param top How many.
#' @return Their IDs.
#' @export
top_genes <- function(path, top = 50) {
  table <- read_results_file(path)
  named <- ranking_columns(table, NULL)
  if (is.null(named$p)) reject(basename(path), " has no p-values")
  table <- table[!is.na(table[[named$p]]), , drop = FALSE]
  keys <- table[comparison_keys(table, table[[1]], unlist(named))]
  ranks <- do.call(stats::ave, c(list(table[[named$p]]), unname(keys), FUN = function(p) order(order(p))))
  genes <- utils::head(unique(table[[1]][order(ranks, table[[named$p]])]), top)
  hits <- if (length(named$fdr) > 0) table[[1]][which(table[[named$fdr]] < 0.1)] else genes
  if (!all(genes %in% hits)) {
    write_notice(paste0(
      "only ", sum(genes %in% hits), " of the top ", length(genes), " genes have an FDR below 0.1; ",
      "genes that are picked for a difference show one even by chance"
    ))
  }
  genes
}

#' A data frame whose first column has the IDs, as text
read_results_file <- function(path) {
  if (grepl("[.]rds$", ascii_lower(path))) {
    table <- as.data.frame(readRDS(path))
    return(if (.row_names_info(table) > 0) cbind(id = rownames(table), table) else table)
  }
  if (grepl("[.]xls[xm]?$", ascii_lower(path))) reject(basename(path), " is a workbook; give the results as CSV")
  separator <- separator_of(readLines(path, 1, warn = FALSE))
  table <- utils::read.table(
    path, TRUE, separator, '"', row.names = NULL, colClasses = "character", check.names = FALSE, comment.char = ""
  )
  table[-1] <- lapply(table[-1], function(cells) {
    utils::type.convert(if (separator == ";") chartr(",", ".", cells) else cells, as.is = TRUE)
  })
  table
}
