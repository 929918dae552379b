# The MA and volcano plots that --plots gets.

labelled_genes <- 10

#' A report draws these plots, and those of quality control, by itself.
wants_plot_files <- function() getOption("wrapr.plots") && !isTRUE(state$job$draws_in_report)

#' Each gene's symbol by its name in the model, where the run has counts
plot_labels <- function() {
  if (state$job$has_counts) {
    labels <- gene_labels()
    structure(labels, names = make.unique(names(labels)))
  }
}

#' A study names each figure for what it shows, and `--plots` numbers them
draw_page <- function(name, code) if (is.null(state$job$study)) code else write_plot(name, code)

#' @param number The comparison's, among those of `all_comparisons()`.
draw_results <- function(comparison, number, named, alpha, labels) {
  table <- comparison$table
  shade <- ifelse(is_significant(table, named, alpha), "#c0392b", "#00000030")
  scatter <- function(x, y, kind, xlab, ylab) {
    # A dot with an outline, as pch 20 has, takes three times as long to draw.
    graphics::plot(x, y, col = shade, pch = 16, cex = 0.5, ann = FALSE, las = 1)
    title <- paste0(kind, " plot: ", comparison$full_name)
    graphics::title(title, xlab = xlab, ylab = ylab, cex.main = min(1.2, 60 / nchar(title)))
  }
  folds <- table[[named$fold]]
  draw_page(paste0("ma-", number), if (named$level == "baseMean") {
    scatter(log10(table$baseMean), folds, "MA", "log10 mean of normalized counts", "log2 fold change")
  } else {
    scatter(table[[named$level]], folds, "MA", "mean log2 counts per million", "log2 fold change")
  })
  heights <- -log10(pmax(table[[named$p]], 1e-300))
  top <- top_hits(table, named, alpha, labelled_genes)
  names <- c(labels, character())[rownames(table)[top]]
  draw_page(paste0("volcano-", number), {
    scatter(folds, heights, "Volcano", "log2 fold change", "-log10 p-value")
    label_points(folds[top], heights[top], ifelse(is.na(names), rownames(table)[top], names))
  })
}

#' The rows of the significant genes with the smallest p-values
top_hits <- function(table, named, alpha, count) {
  hits <- which(is_significant(table, named, alpha))
  utils::head(hits[order(table[[named$p]][hits])], count)
}

#' Each label goes to the first place beside its point where it covers no earlier one
label_points <- function(x, y, labels, size = 0.7) {
  widths <- graphics::strwidth(labels, cex = size)
  height <- 1.4 * graphics::strheight("X", cex = size)
  edges <- graphics::par("usr")
  placed <- data.frame(x = numeric(), y = numeric(), width = numeric())
  for (i in seq_along(labels)) {
    reach <- widths[[i]] / 2 + graphics::strwidth("x", cex = size)
    places <- expand.grid(x = x[[i]] + c(1, -1) * reach, y = y[[i]] + c(0, 1, -1, 2, -2, -3, -4) * height)
    is_free <- mapply(function(at_x, at_y) {
      covers <- abs(placed$x - at_x) < (placed$width + widths[[i]]) / 2 & abs(placed$y - at_y) < 0.99 * height
      !any(covers) && at_x - widths[[i]] / 2 > edges[[1]] && at_x + widths[[i]] / 2 < edges[[2]] && at_y < edges[[4]]
    }, places$x, places$y)
    if (!any(is_free)) next
    place <- places[which(is_free)[[1]], ]
    graphics::segments(x[[i]], y[[i]], place$x - sign(place$x - x[[i]]) * widths[[i]] / 2, place$y, col = "grey50")
    graphics::text(place$x, place$y, labels[[i]], cex = size)
    placed <- rbind(placed, cbind(place, width = widths[[i]]))
  }
}
