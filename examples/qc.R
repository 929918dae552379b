#' Library sizes, principal components, distances, outliers and swapped labels among the samples
#' @param group string = null  A column of the sample sheet to colour the samples by, and to check for swapped labels
#' @param top integer = 500  How many of the most variable genes are compared

counts <- read_counts()
if (ncol(counts) < 2 || nrow(counts) < 2) stop("this needs at least two samples and two genes")
if (params$top < 2) stop("top must be at least 2")
if (anyNA(counts) || any(counts < 0)) stop("counts must not be missing or negative")
sheet <- if (file.size(metadata.fn) > 0) read_metadata()
group <- if (is.null(params$group)) rep("all", ncol(counts)) else read_metadata()[[params$group]]
if (is.null(group)) stop("the sample sheet has no column ", params$group)
group[!nzchar(trimws(group))] <- NA
if (anyNA(group)) {
  blank <- toString(colnames(counts)[is.na(group)], width = 500)
  write_notice(paste0("the sheet has no ", params$group, " for ", blank, "; the plots show such samples in grey"), TRUE)
}
resembles <- if (!is.null(sheet)) check_labels(counts, sheet, params$group)

sizes <- colSums(counts)
pca <- sample_pca(counts, params$top)
explained <- pca$explained
distances <- as.matrix(dist(t(pca$logged[head(pca$ranked, params$top), ])))

# An outlier is judged against the median sample. Its distance is to its nearest neighbour, so groups may lie far apart,
# and over expressed genes alone, since the noise of the others would hide it.
detected <- colSums(counts > 0)
expressed <- head(pca$ranked[rowMeans(counts >= 10)[pca$ranked] >= 0.5], params$top)
nearest <- apply(as.matrix(dist(t(pca$logged[expressed, , drop = FALSE]))) + diag(Inf, ncol(counts)), 1, min)
flags <- cbind(
  "few reads" = sizes < median(sizes) / 10, "few genes" = detected < median(detected) / 2,
  "far from all others" = ncol(counts) > 3 & length(expressed) > 1 & nearest > 2.5 * median(nearest)
)
outlier <- rowSums(flags) > 0
reasons <- apply(flags, 1, function(flagged) toString(colnames(flags)[flagged]))[outlier]
if (any(outlier)) {
  cells <- sprintf("; n_cells is %s", sheet[["n_cells"]][outlier])
  listed <- toString(paste0(names(reasons), " (", reasons, cells, ")"), width = 500)
  advice <- paste("  to go on without them, give --exclude", shQuote(paste(names(reasons), collapse = ",")))
  write_notice(c(paste("outliers:", listed), advice), warning = TRUE)
}

# The share of a component that a column explains. Numbers that mostly repeat are groups, and the others a slope.
relate <- function(column, component) {
  values <- sheet[[column]]
  known <- !is.na(values)
  distinct <- length(unique(values[known]))
  if (!is.numeric(values) || distinct <= sum(known) / 2) values <- factor(values)
  if (distinct < 2 || max(nlevels(values), 2) >= sum(known)) {
    return(NULL)
  }
  fit <- suppressWarnings(anova(lm(pca$x[, component] ~ values)))
  data.frame(component, column, r_squared = fit$`Sum Sq`[1] / sum(fit$`Sum Sq`), p_value = fit$`Pr(>F)`[1])
}
components <- head(colnames(pca$x)[which(explained > 1e-6)], 5)
pairs <- expand.grid(column = unique(names(sheet)), component = components, stringsAsFactors = FALSE)
related <- do.call(rbind, unname(Map(relate, pairs$column, pairs$component)))

table <- data.frame(library_size = sizes, detected, pca$x[, 1:2], outlier, row.names = NULL)
table$n_cells <- sheet[["n_cells"]]
if (!is.null(params$group)) table$resembles <- resembles
rownames(table) <- colnames(counts)
details <- list(
  variance_explained = explained, distances = distances, outliers = as.list(reasons), associations = related
)
write_qc(table, details, params$group, methods = c(
  paste("Principal components and Euclidean distances are of log2(counts per million + 1), over the",
        min(params$top, nrow(counts)), "genes that vary most."),
  "An outlier has under a tenth of the median sample's reads, or under half of its detected genes,",
  "or its nearest neighbour is 2.5 times as far away as the median sample's is."
))
