# The plots of quality control that --plots gets.

#' Okabe and Ito's colours, which stay apart for colour-blind readers
group_colours <- c("#e69f00", "#1c2330", "#56b4e9", "#009e73", "#cc79a7", "#0072b2", "#d55e00")
group_symbols <- c(16, 15, 17, 18, 8)

draw_qc <- function(table, details, clustered, style) {
  old <- graphics::par(c("mar", "las"))
  on.exit(graphics::par(old))
  draw_page("library-sizes", draw_library_sizes(table, style))
  draw_page("pca", draw_pca(table, details$variance_explained, style))
  draw_page("sample-distances", draw_distances(details$distances[clustered, clustered]))
  if (!is.null(details$associations)) draw_page("variance-explained", draw_associations(details$associations))
}

#' Each sample's colour and symbol, and the legend that explains them. A blank is grey.
group_style <- function(groups, column) {
  groups <- factor(groups)
  names <- c(levels(groups), if (anyNA(groups)) "(blank)")
  colours <- c(rep_len(group_colours, nlevels(groups)), "grey60")
  symbols <- rep_len(group_symbols, length(names))
  index <- ifelse(is.na(groups), length(names), as.integer(groups))
  longest <- max(graphics::strwidth(c(names, column), "inches"))
  size <- min(0.8, 18 / length(names), graphics::par("din")[[1]] / 3 / longest)
  draw_legend <- function(pch = symbols) {
    corner <- graphics::par("usr")[c(2, 4)]
    graphics::legend(corner[[1]], corner[[2]], names, col = colours, pch = pch, title = column, cex = size, xpd = NA)
  }
  list(
    colour = colours[index], symbol = symbols[index], order = order(index),
    draw_legend = if (is.null(column)) function(...) NULL else draw_legend,
    margin = if (is.null(column)) 1 else 3 + lines_for(c(names, column), size)
  )
}

#' The lines of margin that this text takes, when it stands at right angles to the axis
lines_for <- function(text, size) max(graphics::strwidth(text, "inches", cex = size)) / graphics::par("csi")

#' The size at which all names fit side by side into so many inches, and each into a third of the page's height
name_size <- function(names, inches) {
  longest <- max(graphics::strwidth(names, "inches"))
  min(0.8, inches / length(names) / graphics::par("csi") * 1.2, graphics::par("din")[[2]] / 3 / longest)
}

draw_library_sizes <- function(table, style) {
  names <- rownames(table)[style$order]
  size <- name_size(names, graphics::par("din")[[1]] - (5 + style$margin) * graphics::par("csi"))
  graphics::par(mar = c(1.5 + lines_for(names, size), 5, 3, style$margin), las = 2)
  heights <- table$library_size[style$order] / 1e6
  at <- graphics::barplot(heights, col = style$colour[style$order], border = NA, ylab = "million reads")
  # axis() would leave out the names that it finds too close.
  graphics::mtext(names, side = 1, line = 0.5, at = at, cex = size)
  graphics::title("Library sizes")
  style$draw_legend(pch = 15)
}

draw_pca <- function(table, explained, style, title = "Principal components") {
  graphics::par(mar = c(5, 5, 3, style$margin), las = 1)
  axes <- sprintf("PC%d (%.0f%%)", 1:2, 100 * explained[1:2])
  limits <- lapply(table[c("PC1", "PC2")], grDevices::extendrange, f = 0.2)
  graphics::plot(limits$PC1, limits$PC2, type = "n", ann = FALSE)
  graphics::points(table$PC1, table$PC2, col = style$colour, pch = style$symbol)
  graphics::title(title, xlab = axes[[1]], ylab = axes[[2]])
  is_flagged <- table$outlier | !is.na(table$resembles %||% NA)
  named <- utils::head(order(!is_flagged), if (nrow(table) <= 24) 24 else sum(is_flagged))
  size <- min(0.6, graphics::par("pin")[[1]] / 2.5 / max(graphics::strwidth(rownames(table), "inches")))
  label_points(table$PC1[named], table$PC2[named], rownames(table)[named], size)
  style$draw_legend()
}

draw_distances <- function(distances) {
  shades <- grDevices::hcl.colors(50, "Blues")
  draw_cells(distances, "Distances between samples", shades, range(distances), las = 2)
}

draw_associations <- function(associations) {
  columns <- factor(associations$column, unique(associations$column))
  shares <- tapply(associations$r_squared, list(columns, associations$component), identity)
  draw_cells(shares, "Variance explained by each column", grDevices::hcl.colors(50, "Blues", rev = TRUE), 0:1, las = 1)
  ink <- ifelse(shares > 0.5, "white", "black")
  graphics::text(col(shares), nrow(shares) + 1 - row(shares), sprintf("%.2f", shares), col = ink)
}

#' A matrix as it is printed, with all its names and a key to its shades
draw_cells <- function(values, title, shades, limits, las) {
  size <- name_size(rownames(values), 0.55 * graphics::par("din")[[2]])
  below <- if (las == 2) lines_for(colnames(values), size) else 1
  graphics::par(mar = c(1.5 + below, 1.5 + lines_for(rownames(values), size), 3, 5))
  edges <- lapply(dim(values), function(count) 0:count + 0.5)
  upright <- t(values[rev(seq_len(nrow(values))), , drop = FALSE])
  graphics::image(edges[[2]], edges[[1]], upright, zlim = limits, col = shades, axes = FALSE, ann = FALSE)
  graphics::title(title)
  graphics::mtext(colnames(values), side = 1, line = 0.5, at = seq_len(ncol(values)), cex = size, las = las)
  graphics::mtext(rownames(values), side = 2, line = 0.5, at = rev(seq_len(nrow(values))), cex = size, las = 1)
  steps <- seq(1, 0, by = -0.25)
  key <- signif(limits[[1]] + steps * diff(limits), 2)
  corner <- graphics::par("usr")[c(2, 4)]
  fill <- shades[round(1 + steps * (length(shades) - 1))]
  graphics::legend(corner[[1]], corner[[2]], key, fill = fill, bty = "n", cex = 0.8, xpd = NA)
}
