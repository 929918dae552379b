# Draws each captured page again as PDF, from what its device has recorded. A script's code thus runs only once.

record_pages <- function() {
  state$pages <- list()
  open <- getOption("device")
  options(device = function(...) {
    open(...)
    grDevices::dev.control("enable")
  })
  setHook("before.plot.new", function() if (graphics::par("page")) record_page())
  setHook("before.grid.newpage", record_page)
}

# A device that the script has opened on a file of its own is left alone.
record_page <- function() {
  pattern <- attr(.Device, "filepath") %||% ""
  folder <- state$job$plots$folder
  files <- list.files(folder)
  pages <- files[startsWith(files, sub("%05d.*", "", basename(pattern)))]
  if (grepl("%05d", pattern, fixed = TRUE) && length(pages) > 0) {
    state$pages[[file.path(folder, pages[[length(pages)]])]] <- grDevices::recordPlot()
  }
}

write_pdf_copies <- function() {
  for (device in grDevices::dev.list()) {
    grDevices::dev.set(device)
    record_page()
  }
  inches <- c(state$job$plots$width, state$job$plots$height) / state$job$plots$resolution
  # pdf() knows only the letters of Latin-1.
  open <- if (capabilities("cairo")) grDevices::cairo_pdf else grDevices::pdf
  for (page in names(state$pages)) {
    open(paste0(gsub("%", "%%", page, fixed = TRUE), ".copy"), inches[[1]], inches[[2]])
    grDevices::replayPlot(state$pages[[page]])
    grDevices::dev.off()
  }
}
