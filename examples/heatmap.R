#' Heatmaps of chosen genes, and of the distances between the samples
#' @param results file = null  A table of results, whose top genes are shown
#' @param genes file|string[] = null  IDs or symbols, or a file of them; by default the most variable genes
#' @param top integer = 50  How many of the results' genes, or of the most variable
#' @param columns string[] = null  The sheet's columns to show above; by default up to six that tell samples apart
#' @requires pheatmap

if (!is.null(params$results) && !is.null(params$genes)) stop("give results or genes, and not both")
if (params$top < 1) stop("top must be at least 1")
values <- log_values(read_counts())
if (ncol(values) < 2) stop("this needs at least two samples")
spread <- rowSums((values - rowMeans(values))^2)
variable <- order(-spread)

wanted <- if (is.null(params$results)) params$genes else top_genes(params$results, params$top)
rows <- find_genes(if (is.null(wanted)) make.unique(rownames(values))[head(variable, params$top)] else wanted)
is_flat <- spread[rows] < 1e-20
if (all(is_flat)) stop("these genes are the same in every sample")
if (any(is_flat)) write_notice(paste("left out, as the same in every sample:", toString(names(rows)[is_flat])), TRUE)
rows <- rows[!is_flat]
if (length(rows) > 5000) stop("a heatmap has at most 5000 genes, and these are ", length(rows))
scaled <- t(scale(t(values[rows, , drop = FALSE])))[, , drop = FALSE]
distances <- dist(t(values[head(variable, 500), , drop = FALSE]))

sheet <- if (file.size(metadata.fn) > 0 || !is.null(params$columns)) read_metadata() else data.frame()
absent <- setdiff(params$columns, names(sheet))
if (length(absent) > 0) stop("the sheet has no column ", absent[[1]], "; it has ", toString(names(sheet)))
blank <- Filter(function(name) all(is.na(sheet[[name]])), params$columns)
if (length(blank) > 0) stop("the sheet's column ", blank[[1]], " is blank")
is_grouping <- vapply(sheet, function(column) length(unique(column)) %in% setdiff(2:12, nrow(sheet)), NA)
shown <- if (is.null(params$columns)) head(names(sheet)[is_grouping], 6) else params$columns
as_shown <- function(column) if (is.numeric(column) && length(unique(column)) > 12) column else factor(column)
above <- if (length(shown) > 0) rev(replace(sheet[shown], TRUE, lapply(sheet[shown], as_shown))) else NA
# Okabe and Ito's colours stay apart for colour-blind readers.
shades <- function(n) if (n <= 8) unname(palette.colors(9))[1 + seq_len(n)] else hcl.colors(n, "Dynamic")
colours <- lapply(Filter(is.factor, above), function(groups) setNames(shades(nlevels(groups)), levels(groups)))

gene_tree <- if (length(rows) > 1) hclust(dist(scaled)) else FALSE
sample_tree <- hclust(dist(t(scaled)))
order <- if (length(rows) > 1) gene_tree$order else 1
write_output(scaled[order, sample_tree$order, drop = FALSE], kind = "matrix", methods = c(
  "Each gene's log values were scaled to a mean of 0 and a standard deviation of 1.",
  "Genes and samples were clustered by Euclidean distance, with complete linkage."
))
write_table("distances", as.matrix(distances), kind = "samples", methods = "They are over the 500 most variable genes.")

if (getOption("wrapr.plots")) {
  # Labels shrink to fit, and are left out below 3 points.
  label_size <- function(count) min(8, 72 * 0.6 * dev.size()[[2]] / count)
  draw <- function(x, ...) {
    sizes <- c(label_size(nrow(x)), label_size(ncol(x)))
    pheatmap::pheatmap(
      x, ..., annotation_col = above, annotation_colors = if (length(colours) > 0) colours else NA,
      border_color = NA, fontsize = 8, treeheight_row = 25, treeheight_col = 25,
      fontsize_row = sizes[[1]], show_rownames = sizes[[1]] >= 3, fontsize_col = sizes[[2]],
      show_colnames = sizes[[2]] >= 3
    )
    invisible()
  }
  write_plot("heatmap", draw(
    scaled, hcl.colors(50, "Blue-Red 3"), breaks = seq(-1, 1, length.out = 51) * min(3, max(abs(scaled))),
    cluster_rows = gene_tree, cluster_cols = sample_tree, labels_row = names(rows), main = "Genes, scaled by row"
  ))
  tree <- hclust(distances)
  write_plot("sample-distances", draw(
    as.matrix(distances), hcl.colors(50, "Blues"), cluster_rows = tree, cluster_cols = tree, main = "Sample distances"
  ))
} else {
  write_notice("to see the heatmaps, give --plots DIR or --report FILE", warning = TRUE)
}
