/** What the columns of a study's tables mean, for the workbook. */
const MEANINGS: [names: string, meaning: string][] = [
  ["symbol", "The gene's symbol."],
  ["description", "The gene's full name."],
  ["biotype", "The kind of gene, such as protein-coding."],
  ["entrez_id", "The gene's number at NCBI."],
  ["comparison", "The comparison's name. The sheet Summary says what each compares."],
  [
    "log2FoldChange logFC",
    "The change, as a log2: 1 is twice as much, and -1 half as much. The sheet Summary says which way is up.",
  ],
  [
    "padj FDR adj.P.Val",
    "The p-value, adjusted for the number of tests. Use this to call hits: of those below 0.05, about 5% are expected to be false. Empty for what was not tested, most often for having too few reads.",
  ],
  [
    "pvalue PValue P.Value",
    "The chance of so large a difference if there were none. It is not adjusted for the number of tests, so do not call hits by it.",
  ],
  ["baseMean", "The mean of the gene's normalized counts, over all samples of the fit."],
  ["logCPM AveExpr", "The gene's mean level over all samples of the fit, as log2 counts per million."],
  [
    "lfcSE",
    "The standard error of the log2 fold change. A 95% confidence interval is about twice this to either side.",
  ],
  ["stat", "DESeq2's test statistic, from which the p-value comes."],
  ["F t", "The test statistic, from which the p-value comes."],
  ["B", "limma's log odds that the gene differs."],
  ["logOddsRatio", "The change in the log odds of being in the first group, for a doubling of the gene."],
  ["logOddsRatioSE", "The standard error of logOddsRatio."],
  ["set", "The gene set's name."],
  ["size", "How many of the set's genes were tested."],
  ["direction", "Whether the set's genes went up or down, as a whole."],
  ["camera_PValue", "The p-value of the test of whether the set's genes changed more than the other genes did."],
  [
    "fry_PValue",
    "The p-value of the test of whether the set changed more than it varies between replicates. A set's PValue is the larger of the two tests'.",
  ],
  [
    "camera_FDR fry_FDR",
    "That test's p-value, adjusted for the number of sets. Call hits by FDR, which takes both tests.",
  ],
  ["source", "The file that the set comes from."],
  ["genes", "The genes that drive the set's change, the strongest first."],
  ["library_size", "The sample's reads, over all genes."],
  ["detected", "How many genes have a read in the sample."],
  ["PC1 PC2", "The sample's place on a principal component. Samples that are alike have similar values."],
  ["outlier", "Whether the sample has very few reads or genes, or is far from all others."],
  ["resembles", "The group that the sample is clearly more like than its own, if any. Check its label."],
  ["n_cells", "How many cells were added up to the sample."],
];

export function meaningOf(column: string): string | undefined {
  return MEANINGS.find(([names]) => names.split(" ").includes(column))?.[1];
}
