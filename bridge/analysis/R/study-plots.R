# The figures that only a study draws.

genes_in_heatmap <- 30
sets_in_plot <- 15
further_pcas <- 4

#' The PCA again, coloured by the other columns of groups that go most closely with a component
draw_pca_by_others <- function(table, details, group) {
  related <- details$associations
  columns <- setdiff(related$column[order(as.numeric(related$p_value))], group)
  has_groups <- function(column) length(unique(read_metadata()[[column]])) <= min(12, nrow(table) / 2)
  columns <- utils::head(Filter(has_groups, columns), further_pcas)
  names <- make.unique(paste0("pca-by-", substring(gsub("[^A-Za-z0-9_]+", "_", columns), 1, 40)), sep = "_")
  for (i in seq_along(columns)) {
    groups <- read_metadata()[[columns[[i]]]]
    write_plot(names[[i]], draw_pca(table, details$variance_explained, group_style(groups, columns[[i]])))
  }
}

#' The PCA of the transformed values, from which the effects of the columns `removed` were taken out
draw_corrected_pca <- function(params) {
  pca <- pca_of_log_values(read_counts())
  table <- data.frame(pca$x[, 1:2], outlier = FALSE)
  groups <- if (is.null(params$group)) rep("all", nrow(table)) else read_metadata()[[params$group]]
  title <- paste("Principal components without the effects of", join_and(params$removed))
  write_plot("pca-corrected", {
    graphics::par(cex.main = min(1.2, 50 / nchar(title)))
    draw_pca(table, pca$explained, group_style(groups, params$group), title)
  })
}

#' A heatmap of a comparison's strongest hits in its samples, which stand by group
#'
#' Clustering the samples by genes that were picked for a difference would only show that choice.
#' @param removed The columns whose effects the values are free of.
draw_hits <- function(comparison, number, values, labels, removed) {
  groups <- read_metadata()[comparison$samples, union(removed, comparison$columns), drop = FALSE]
  groups <- groups[do.call(order, rev(unname(groups))), , drop = FALSE]
  groups[] <- lapply(groups, function(column) if (length(unique(column)) > 12) column else factor(column))
  scaled <- t(scale(t(values[, rownames(groups), drop = FALSE])))
  varies <- is.finite(rowSums(scaled))
  if (sum(varies) < 2) {
    return()
  }
  # The compared column, which comes last, gets the first colours.
  levels <- lapply(rev(Filter(is.factor, groups)), levels)
  palette <- rep_len(c(group_colours, grDevices::hcl.colors(5, "Set 3")), sum(lengths(levels)))
  colours <- Map(stats::setNames, split(palette, rep(seq_along(levels), lengths(levels))), levels)
  names(colours) <- names(levels)
  if (length(colours) == 0) colours <- NA
  without <- if (length(removed) > 0) paste0("\nwithout the effects of ", join_and(removed))
  write_plot(paste0("heatmap-", number), invisible(pheatmap::pheatmap(
    scaled[varies, ], grDevices::hcl.colors(50, "Blue-Red 3"), breaks = seq(-2.5, 2.5, length.out = 51),
    cluster_cols = FALSE, treeheight_row = 20, border_color = NA, fontsize = 8, labels_row = labels[varies],
    show_colnames = ncol(scaled) <= 40, annotation_col = groups, annotation_colors = colours,
    annotation_names_col = FALSE, main = paste0("Strongest hits, as z-scores\n", comparison$full_name, without)
  )))
}

#' Bars of the sets with the smallest FDR, to the right for those that went up
draw_sets <- function(comparison, number, alpha) {
  table <- utils::head(comparison$sets$table, sets_in_plot)
  if (NROW(table) == 0) {
    return()
  }
  table <- table[rev(seq_len(nrow(table))), ]
  is_up <- table$direction == "up"
  heights <- ifelse(is_up, -1, 1) * log10(pmax(table$FDR, 1e-300))
  names <- ifelse(nchar(table$set) > 50, paste0(substring(table$set, 1, 47), "..."), table$set)
  write_plot(paste0("sets-", number), {
    graphics::par(mar = c(5, 1.5 + lines_for(names, 0.7), 3, 1))
    at <- graphics::barplot(
      heights, horiz = TRUE, border = NA, xlim = c(-1.1, 1.1) * max(abs(heights), -log10(alpha)), axes = FALSE,
      col = ifelse(table$FDR >= alpha, "grey75", ifelse(is_up, "#d55e00", "#0072b2"))
    )
    graphics::axis(1, graphics::axTicks(1), abs(graphics::axTicks(1)))
    graphics::mtext(names, side = 2, line = 0.5, at = at, cex = 0.7, las = 1)
    graphics::abline(v = c(-1, 1) * log10(alpha), lty = 2, col = "grey40")
    title <- paste0("Gene sets: ", comparison$full_name)
    graphics::title(title, xlab = "-log10 FDR (left: down, right: up)", cex.main = min(1.2, 40 / nchar(title)))
  })
}
