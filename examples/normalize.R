#' Scale each sample for its depth of sequencing
#' @param method enum(cpm, median_of_ratios, tmm, tpm, fpkm, library) = cpm  How; library gives shares of the reads
#' @param sparse boolean = null  The form of median_of_ratios or tmm for many zeros; by default where needed
#' @suggests edgeR

counts <- check_counts(read_counts())
sizes <- colSums(counts)
if (any(sizes == 0)) stop("these samples have no reads: ", toString(colnames(counts)[sizes == 0]))

if (params$method %in% c("tpm", "fpkm")) counts <- counts / (read_gene_lengths(counts) / 1000)
factors <- switch(params$method,
  library = sizes,
  cpm = ,
  fpkm = sizes / 1e6,
  tpm = colSums(counts) / 1e6,
  median_of_ratios = median_of_ratios(counts, params$sparse),
  tmm = sizes * tmm_factors(counts, params$sparse) / 1e6
)

storage.mode(counts) <- "double"
for (j in seq_along(factors)) counts[, j] <- counts[, j] / factors[[j]]
units <- c(
  library = "shares of each sample's reads", cpm = "counts per million (CPM)", tpm = "transcripts per million (TPM)",
  fpkm = "fragments per kilobase and million (FPKM)", tmm = "counts per million (CPM), scaled by TMM",
  median_of_ratios = "counts, normalized by the median of ratios"
)
write_output(counts, kind = "matrix", methods = paste0("The values are ", units[[params$method]], "."))
write_table("size_factors", cbind(library_size = sizes, size_factor = factors), kind = "samples")
write_params(list(size_factors = factors))
