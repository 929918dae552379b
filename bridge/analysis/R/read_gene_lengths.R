#' Each gene's length in bases, for TPM and FPKM
#'
#' They are those of `--lengths` or of the input, else those of its column of lengths, as featureCounts writes one, and
#' else those of `--genes`. A gene with reads and no length is refused.
#'
#' @param counts The run's counts.
#' @return A matrix like the counts, or a vector for all samples. An unknown length of a gene without reads is 1.
#' @export
read_gene_lengths <- function(counts = read_counts()) {
  if (identical(state$job$lengths_origin$kind, "offsets") && state$job$has_lengths) {
    reject("the input holds offsets, which are no lengths in bases; give --lengths, or --no-lengths with --genes")
  }
  if (identical(state$job$lengths_origin$kind, "scaled")) {
    reject(state$job$lengths_origin$file, " is scaled for length already; give the counts that were not scaled")
  }
  lengths <- known_lengths() %||% reject(
    "this needs each gene's length, and the input has none",
    sprintf(", nor has %s", state$job$genes$label), "; give --lengths, or --genes with a GTF file that has exons"
  )
  is_unknown <- is.na(lengths) | lengths <= 0
  lacking <- if (any(is_unknown)) rownames(counts)[rowSums(counts > 0 & is_unknown) > 0]
  if (length(lacking) > 0) {
    reject(
      "no length for ", plural(length(lacking), "gene"), " with reads: ", list_names(lacking, 5),
      "\ngive the annotation that the reads were counted with, or first leave those genes out by the script filter, ",
      "with the same lengths and -p 'keep=length > 0'"
    )
  }
  replace(lengths, is_unknown, 1)
}

#' NULL if the run has none
known_lengths <- function() {
  if (state$job$has_lengths) {
    return(read_lengths())
  }
  features <- read_features()
  is_own <- grepl("^(gene.?|exon.?)?length$", ascii_lower(names(features)))
  own <- if (!identical(state$job$lengths_origin$kind, "unused")) Filter(is.numeric, features[is_own])
  if (length(own) > 0) own[[1]] else if (isTRUE(state$job$genes$has_lengths)) unname(read_lengths()[, 1])
}
