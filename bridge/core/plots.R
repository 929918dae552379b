# Makes the default device write each page to a file of its own. Names sort in the order of drawing.
capture_plots <- function(settings) {
  opened <- 0
  options(device = function(...) {
    opened <<- opened + 1
    open_device(settings, sprintf("%04d", opened))
  })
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
