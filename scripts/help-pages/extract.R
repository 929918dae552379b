# Writes the examples of each help page as a script: Rscript extract.R <folder> <package>...
arguments <- commandArgs(trailingOnly = TRUE)
for (package in arguments[-1]) {
  pages <- tools::Rd_db(package)
  for (name in names(pages)) {
    path <- file.path(arguments[[1]], paste0(package, "-", sub("[.]Rd$", "", basename(name)), ".R"))
    tools::Rd2ex(pages[[name]], path, commentDontrun = TRUE)
    if (file.exists(path)) writeLines(c(sprintf("library(%s)", package), "set.seed(1)", readLines(path)), path)
  }
}
