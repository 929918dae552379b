# Prints the median milliseconds of a small call in callr and mirai, and of 10 million doubles through a file.
each <- function(count, action) {
  median(vapply(seq_len(count), function(i) {
    start <- Sys.time()
    action(i)
    1000 * as.numeric(Sys.time() - start, units = "secs")
  }, 0))
}

session <- callr::r_session$new()
callr_time <- each(50, function(i) session$run(function(a, b) a + b, list(i, 1)))
invisible(session$close())

invisible(mirai::daemons(1))
mirai_time <- each(2000, function(i) stopifnot(mirai::mirai(a + b, a = i, b = 1)[] == i + 1))
invisible(mirai::daemons(0))

doubles <- runif(1e7)
path <- tempfile()
file_time <- each(7, function(i) {
  writeBin(doubles, path)
  readBin(path, "double", 1e7)
  unlink(path)
})
cat(sprintf('{"callr": %f, "mirai": %f, "file": %f}', callr_time, mirai_time, file_time))
