#' Library sizes, principal components and distances between samples
#' @param group string = null  A column of the sample sheet to colour the samples by
#' @param top integer = 500  How many of the most variable genes are compared

counts <- read_counts()
if (ncol(counts) < 2 || nrow(counts) < 2) stop("this needs at least two samples and two genes")
if (anyNA(counts) || any(counts < 0)) stop("counts must not be missing or negative")
group <- if (is.null(params$group)) rep("all", ncol(counts)) else read_metadata()[[params$group]]
if (is.null(group)) stop("the sample sheet has no column ", params$group)

sizes <- colSums(counts)
logged <- log2(sweep(counts, 2, pmax(sizes, 1) / 1e6, "/") + 1)
variable <- t(logged[head(order(-rowSums((logged - rowMeans(logged))^2)), params$top), ])
pca <- prcomp(variable)
explained <- pca$sdev^2 / sum(pca$sdev^2)
distances <- as.matrix(dist(variable))

write_output(cbind(library_size = sizes, detected = colSums(counts > 0), pca$x[, 1:2]))
write_params(list(variance_explained = explained, distances = distances))

if (getOption("wrapr.plots")) {
  group <- factor(group)
  shades <- hcl.colors(nlevels(group), "Dark 3")
  par(mar = c(7, 5, 3, 1), las = 2)
  barplot(sizes / 1e6, col = shades[group], border = NA, ylab = "million reads", main = "Library sizes")

  par(mar = c(5, 5, 3, 1), las = 1)
  axes <- sprintf("PC%d (%.0f%%)", 1:2, 100 * explained[1:2])
  limits <- apply(pca$x[, 1:2], 2, extendrange, f = 0.2)
  plot(pca$x, xlim = limits[, 1], ylim = limits[, 2], xlab = axes[1], ylab = axes[2], col = shades[group], pch = 19)
  title("Principal components")
  text(pca$x, colnames(counts), pos = 3, cex = 0.7)
  if (nlevels(group) > 1) legend("top", levels(group), col = shades, pch = 19, bty = "n", horiz = TRUE)

  heatmap(distances, symm = TRUE, distfun = as.dist, col = hcl.colors(50, "Blues"), margins = c(8, 8))
}
