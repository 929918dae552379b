# detk attaches jsonlite for every script. Loading it takes longer than a small script runs, so its functions
# are promises here. Under the package's own name they make library(jsonlite) change nothing, as under detk.
offer_jsonlite <- function() {
  path <- find.package("jsonlite", quiet = TRUE)
  if (length(path) == 0 || "package:jsonlite" %in% search()) {
    return()
  }
  exports <- attach(NULL, name = "package:jsonlite")
  attr(exports, "path") <- path[[1]]
  promise <- function(name) delayedAssign(name, getExportedValue("jsonlite", name), assign.env = exports)
  for (name in readRDS(file.path(path[[1]], "Meta", "nsInfo.rds"))$exports) promise(name)
}

# jsonlite's, but with every digit by default, and also where jsonlite is not installed.
write_json <- function(x, path, ..., digits = NULL) {
  exact <- is.null(digits) || is.na(digits)
  text <- if (length(find.package("jsonlite", quiet = TRUE)) == 0) {
    to_json(x, ..., digits = if (!exact) digits)
  } else if (exact) {
    shorten_numbers(jsonlite::toJSON(x, ..., digits = I(17)))
  } else {
    jsonlite::toJSON(x, ..., digits = digits)
  }
  write_text(text, path)
}

helpers$write_json <- write_json

write_text <- function(text, path) writeLines(enc2utf8(text), path, useBytes = TRUE)

to_json <- function(x, ...) {
  load_once("json")
  encode_json(x, json_style(...))
}

# 15 digits where they give the same double back, else 17.
exact_text <- function(x) {
  text <- sprintf("%.15g", as.double(x))
  long <- which(is.finite(x))
  long <- long[as.double(text[long]) != x[long]]
  text[long] <- sprintf("%.17g", x[long])
  text
}

shorten_numbers <- function(json) {
  json <- as.character(json)
  outside_strings <- '"(?:[^"\\\\]++|\\\\.)*+"(*SKIP)(*FAIL)|[0-9]+\\.[0-9]{8,}(?:e[-+]?[0-9]+)?'
  found <- gregexpr(outside_strings, json, perl = TRUE, useBytes = TRUE)
  long <- regmatches(json, found)[[1]]
  short <- sprintf("%.15g", as.double(long))
  regmatches(json, found) <- list(ifelse(as.double(short) == as.double(long), short, long))
  Encoding(json) <- "UTF-8"
  json
}
