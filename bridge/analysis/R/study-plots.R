# The figures that only a study draws.

genes_in_heatmap <- 30
sets_in_plot <- 15

#' A heatmap of a comparison's strongest hits in its samples, which stand by group
#'
#' Clustering the samples by genes that were picked for a difference would only show that choice.
draw_hits <- function(comparison, number, values, labels) {
  groups <- read_metadata()[comparison$samples, comparison$columns, drop = FALSE]
  groups <- groups[do.call(order, rev(unname(groups))), , drop = FALSE]
  groups[] <- lapply(groups, function(column) if (length(unique(column)) > 12) column else factor(column))
  scaled <- t(scale(t(values[, rownames(groups), drop = FALSE])))
  varies <- is.finite(rowSums(scaled))
  if (sum(varies) < 2) {
    return()
  }
  colours <- lapply(Filter(is.factor, groups), function(column) {
    structure(c(group_colours, grDevices::hcl.colors(5, "Set 3"))[seq_len(nlevels(column))], names = levels(column))
  })
  write_plot(paste0("heatmap-", number), invisible(pheatmap::pheatmap(
    scaled[varies, ], grDevices::hcl.colors(50, "Blue-Red 3"), breaks = seq(-2.5, 2.5, length.out = 51),
    cluster_cols = FALSE, treeheight_row = 20, border_color = NA, fontsize = 8, labels_row = labels[varies],
    show_colnames = ncol(scaled) <= 40, annotation_col = groups, annotation_colors = if (length(colours)) colours else NA,
    main = paste0("Strongest hits, as z-scores: ", comparison$full_name)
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
