#' DESeq2's variance-stabilizing transformation, blind to the design
#' @param round boolean = false  Round fractional counts
#' @requires DESeq2

counts <- read_counts()
if (params$round) counts <- round(counts)
if (any(counts != round(counts), na.rm = TRUE)) stop("some counts are fractions; round them with -p round=true")
storage.mode(counts) <- "integer"

# vst() fits its trend on 1000 well-expressed genes, and refuses a table that has fewer.
scaled <- sweep(counts, 2, DESeq2::estimateSizeFactorsForMatrix(counts), "/")
stabilize <- if (sum(rowMeans(scaled) > 5) >= 1000) DESeq2::vst else DESeq2::varianceStabilizingTransformation

write_output(stabilize(counts))
