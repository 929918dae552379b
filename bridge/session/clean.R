# A pool's calls come from anywhere and go to any worker, so each leaves R as it found it.

load_for_pool <- function(target, ...) {
  info <- load_session(target)
  state$clean <- list(devices = grDevices::dev.list(), sinks = sink.number(), folder = getwd(), options = options())
  state$clean$raw <- as.list(.Options)
  for (name in c("call", "eval", "plot")) bridge$operations[[name]] <- leaving_clean(operations[[name]])
  info
}

leaving_clean <- function(operate) {
  force(operate)
  function(target, args, placeholders) {
    on.exit(suspendInterrupts(clean_up(state$clean)))
    operate(target, args, placeholders)
  }
}

clean_up <- function(was) {
  while (sink.number() > was$sinks) sink()
  if (sink.number("message") != 2) sink(type = "message")
  if (length(.Devices) > 1) {
    for (device in setdiff(grDevices::dev.list(), was$devices)) try(grDevices::dev.off(device), silent = TRUE)
  }
  if (!identical(getwd(), was$folder)) try(setwd(was$folder), silent = TRUE)
  if (!identical(as.list(.Options), was$raw)) restore_options(was$options)
}

# Those that are new stay, since a package that the call has loaded may need them.
restore_options <- function(were) {
  options(were[!mapply(identical, were, options()[names(were)])])
  state$clean$raw <- as.list(.Options)
}
