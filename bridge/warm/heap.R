# Loading packages leaves gaps all over R's heap. A fork that filled them would copy a page of its parent for every
# few objects that it makes. So the parent fills them, and its forks get fresh memory, which comes in huge pages.

# A smaller heap has too few gaps to matter.
fewest_nodes_to_plug <- 2e6

tidy_heap <- function() {
  state$plugs <- NULL
  # A fork that had to collect this garbage would copy every page.
  nodes <- gc()[[1]]
  # Under a limit of the user's, the plugs would take the script's room.
  if (state$forks && nodes > fewest_nodes_to_plug && is.infinite(min(mem.maxVSize(), mem.maxNSize()))) {
    # This grows so old here that only a full collection frees it.
    state$elder <- new.env()
    await_full_collection()
    state$plugs <- list(make_plugs(), eapply(shelf, repack))
    make_room()
    # The gaps that plugging itself has left are few, and garbage fills them until the next collection.
    make_plugs()
  }
}

# R makes every 126th collection a full one, which in a fork copies every page. Right after one, the next is furthest.
await_full_collection <- function() {
  is_due <- TRUE
  elder <- new.env()
  reg.finalizer(elder, function(elder) is_due <<- FALSE)
  for (i in 1:150) {
    # One of the first 21 collections makes it so old that only a full one frees it.
    if (i == 23) elder <- NULL
    if (is_due) gc(full = FALSE)
  }
}

# R also collects fully when little is free. Asking for this much raises its limit, and makes the plugs old on the way.
make_room <- function() {
  cells <- gc(full = FALSE)[2, ]
  if (cells[[3]] < 2 * cells[[1]]) numeric(cells[[1]]) else gc()
  gc(full = FALSE)
}

# The gaps of malloc() come first, and then those among R's five sizes of small vectors and among its pairs.
make_plugs <- function() {
  top <- top_of_heap()
  fill <- function(make, ...) {
    plugs <- list()
    while (length(plugs) < 2000) {
      plugs[[length(plugs) + 1]] <- batch <- make(...)
      if (address_of(if (is.pairlist(batch)) batch else batch[[length(batch)]]) >= top) break
    }
    plugs
  }
  compiled <- compiler::cmpfun(`environment<-`(make_vectors, baseenv()))
  vectors <- Map(fill, list(compiled), c(1000, 100, 17, 16, 8, 4, 2, 1), c(100, 500, rep(2000, 6)))
  list(vectors, fill(vector, "pairlist", 10000))
}

# Compiled, and with a copy in place of a call, this makes no garbage.
make_vectors <- function(size, count) {
  vectors <- vector("list", count)
  latest <- numeric(size)
  for (i in seq_len(count)) {
    latest[[1]] <- 1
    vectors[[i]] <- latest
  }
  vectors
}

# R writes to an object even to read it, so the changes that a fork goes through are moved close together. Gives the
# old ones, which would leave new gaps.
repack <- function(entry) {
  old <- list(entry$s3, entry$s4)
  copy <- function(part) if (is.vector(part)) part[seq_along(part)] else part
  move <- function(change) replace(lapply(change, copy), "set", list(copy_of(change$set)))
  entry$s3 <- lapply(entry$s3, move)
  if (!is.null(entry$s4)) entry$s4$changes <- lapply(entry$s4$changes, move)
  old
}

# While a fork waits, it copies the pages that it will write to if its job asks for these packages.
touch_shelf <- function(packages) {
  for (name in with_needs(packages)) {
    entry <- shelf[[name]]
    for (change in entry$s4$changes) list(fits(change), names(change$table), as.list.environment(change$set, TRUE))
    for (change in entry$s3) copy_of(change$set)
  }
}

top_of_heap <- function() {
  parts <- grep("[heap]", readLines("/proc/self/maps"), fixed = TRUE, value = TRUE)
  max(0, as.numeric(sub("^[^-]*-([^ ]*) .*", "0x\\1", parts)))
}

address_of <- function(object) as.numeric(gsub("<pointer: |>", "", as.character(list(.Internal(address(object))))))

# After a job of this length, the next is likely to be long too.
long_job_seconds <- 2
claimed_megabytes <- 192

# While a fork waits for a long job, it gets the fresh memory that the job would wait for. The file `called` ends that.
claim_memory <- function(called) {
  if (file.exists(called)) {
    return()
  }
  blocks <- list()
  # Blocks of this size come from malloc()'s heap, which keeps them for the job as long as the last is held.
  while (length(blocks) < claimed_megabytes / 4 && !file.exists(called)) {
    blocks[[length(blocks) + 1]] <- lapply(rep(8000, 64), numeric)
  }
  state$pin <- numeric(8000)
  blocks <- NULL
  gc(full = FALSE)
}

objects_between_collections <- 2e6

# A large parent leaves its forks so much room that they would take hundreds of fresh megabytes before they reused any.
# A job that gets as far as a full collection may hold so much that R's own pace suits it better.
collect_early <- function() {
  usual <- gctorture2(objects_between_collections)
  if (usual > 0) gctorture2(usual)
  reg.finalizer(state$elder, function(elder) {
    current <- gctorture2(0)
    if (current != objects_between_collections) gctorture2(current)
  })
  state$elder <- NULL
}
