# Objects that stay in R, and the test of what can leave it.

# Numbered slots, used again once they are free. Names in an environment would never be collected.
kept <- list()
free_slots <- integer()

keep_object <- function(object, keeping) {
  if (keeping == "never") {
    fail(paste0(
      "the result (", class(object)[[1]], ") is no plain data and would stay in R as a handle, ",
      "which only an RSession has; use RSession, or return a part of it"
    ), "wraprHandleError")
  }
  id <- if (length(free_slots) > 0) free_slots[[length(free_slots)]] else length(kept) + 1L
  length(free_slots) <<- max(0, length(free_slots) - 1)
  kept[id] <<- list(object)
  list(id = id, classes = as.vector(class(object)))
}

kept_object <- function(id) kept[[id]]

release_objects <- function(ids) {
  kept[ids] <<- list(NULL)
  free_slots <<- c(free_slots, ids)
  NULL
}

fill_placeholders <- function(value, env) {
  if (inherits(value, "wraprPlaceholder")) {
    return(switch(value[[1]],
      handle = kept_object(value[[2]]),
      expr = str2lang(value[[2]]),
      formula = as_formula(str2lang(value[[2]]), env)
    ))
  }
  if (!is.list(value)) {
    return(value)
  }
  items <- unclass(value)
  items[] <- lapply(items, fill_placeholders, env)
  `oldClass<-`(items, oldClass(value))
}

as_formula <- function(code, env) {
  if (!is.call(code) || !identical(code[[1]], quote(`~`))) fail(paste("a formula needs a ~, found", deparse(code)[[1]]))
  structure(code, class = "formula", .Environment = env)
}

object_part <- function(object, name) {
  if (is.numeric(name)) {
    return(object[[name + 1]])
  }
  slots <- if (isS4(object)) methods::slotNames(object)
  if (name %in% slots) {
    return(methods::slot(object, name))
  }
  if (!name %in% names(object)) {
    message <- paste0("this ", class(object)[[1]], ' has no part "', name, '"')
    fail(message, "wraprLookupError", unknown = name, known = c(slots, names(object)))
  }
  object[[name]]
}

# These are vectors, but their numbers mean nothing without R.
opaque_classes <- c("integer64", "unit", "rel", "connection")
most_depth <- 200

# The value in a list of one if it is plain data, else NULL.
as_plain <- function(value, depth = 0) {
  if (is.null(value)) {
    return(list(NULL))
  }
  if (!is_vector_data(value) || depth >= most_depth) {
    return(NULL)
  }
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (is.data.frame(value)) value <- without_bookkeeping(value)
  if (!all(vapply(attributes(value), function(part) !is.null(as_plain(part, depth + 1)), NA))) {
    return(NULL)
  }
  if (is.list(value)) plain_list(value, depth) else list(value)
}

is_vector_data <- function(value) {
  (is.atomic(value) || typeof(value) == "list") && !isS4(value) && !inherits(value, opaque_classes)
}

plain_list <- function(value, depth) {
  items <- unclass(value)
  for (i in seq_along(items)) {
    item <- items[[i]]
    if (missing(item)) {
      return(NULL)
    }
    if (is.atomic(item) && is.null(attributes(item))) next
    plain <- as_plain(item, depth + 1)
    if (is.null(plain)) {
      return(NULL)
    }
    if (is.list(item)) items[i] <- plain
  }
  oldClass(items) <- oldClass(value)
  list(items)
}

# data.table, readr and model.frame() hang pointers and terms on a table that is plain data otherwise.
without_bookkeeping <- function(frame) {
  for (name in setdiff(names(attributes(frame)), c("names", "row.names", "class"))) {
    if (is.null(as_plain(attr(frame, name)))) attr(frame, name) <- NULL
  }
  frame
}
