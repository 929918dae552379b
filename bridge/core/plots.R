# Makes the default device write each page to a file of its own. Names sort in the order of drawing.
capture_plots <- function(settings) {
  opened <- 0
  options(device = function(...) {
    opened <<- opened + 1
    open_device(settings, paste(c(sprintf("%04d", opened), state$plot_name), collapse = "."))
  })
}

# Draws on a device of its own, whose files carry the name. A device that the script has open stays as it is.
write_plot <- function(name, code) {
  pattern <- "^(?!plot-[0-9]+\\z)[A-Za-z][A-Za-z0-9_-]{0,60}\\z"
  if (!is.character(name) || length(name) != 1 || !grepl(pattern, name, ignore.case = TRUE, perl = TRUE)) {
    stop("a plot's name is a letter and then up to 60 letters, digits, _ and -, as in \"volcano\"", call. = FALSE)
  }
  if (isTRUE(getOption("wrapr.plots"))) {
    previous <- grDevices::dev.cur()
    state$plot_name <- name
    tryCatch(grDevices::dev.new(), finally = state$plot_name <- NULL)
    own <- grDevices::dev.cur()
    on.exit({
      if (!is.null(state$pages)) record_page()
      if (own %in% grDevices::dev.list()) grDevices::dev.off(own)
      if (previous %in% grDevices::dev.list()) grDevices::dev.set(previous)
    })
  }
  # ggplot2 and lattice draw when their plot is printed.
  drawn <- withVisible(code)
  if (drawn$visible && is.object(drawn$value)) print(drawn$value)
  invisible(drawn$value)
}

open_device <- function(settings, prefix) {
  # A device reads its file name as a format, so that a percent sign in the folder must be doubled.
  file <- paste0(gsub("%", "%%", settings$folder, fixed = TRUE), "/", prefix, "-%05d.", settings$format)
  inches <- c(settings$width, settings$height) / settings$resolution
  switch(settings$format,
    png = grDevices::png(file, settings$width, settings$height, res = settings$resolution),
    svg = grDevices::svg(file, inches[[1]], inches[[2]], onefile = FALSE),
    pdf = grDevices::pdf(file, inches[[1]], inches[[2]], onefile = FALSE)
  )
}
