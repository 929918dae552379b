const NUMERIC_ANNOTATION = new RegExp(
  `^(${[
    "(gene|feature|transcript|tx|exon|exonic|effective|eff|median|mean|union|bp){0,2}(length|width|len)(bp|kb)?",
    "basepairs|(gene|transcript|tx)size|copies|unnamed\\d+|(gene|transcript)?version",
    "(gene|chrom|tx|transcript)?(start|end|stop)(pos|position|bp)?",
    "(gene)?(strand|chr|chrom|chromosome(scaffold)?(name)?)|seqnames?",
    "entrez(gene)?(id)?|ncbi(gene)?(formerlyentrezgene)?id|geneid|hgncid|taxid",
    "(percentage)?(gene)?gc(content|percent)|percentgc",
  ].join("|")})$`,
);
const DERIVED =
  /^(basemean|log2?(fc|foldchange|cpm)|lfcse|stat|[pq]val(ue)?|padj|adjpval|fdr|aveexpr|coverage|scaledestimate|total|sum|mean|average)$|^readspermillion/;
const NORMALIZED = /(^|[^a-z])(tpm|[fr]pkm|cpm)([^a-z]|$)|\(norm\)$/i;
const TEXT_ANNOTATION =
  /^((gene|hgnc|mgi|externalgene|feature)?(symbol|name|description|biotype)|genetype|gene|(ensembl)?(gene|transcript)ids?|ensembl(id)?)$/;

/** A name without case, signs and a unit in brackets. */
export function simplified(name: string): string {
  return name.toLowerCase().replace(/ \([^()]*\)$|[^a-z0-9]/g, "");
}

/** Whether a column of this name is annotation, even where it holds numbers. */
export function isAnnotationName(name: string): boolean {
  return NUMERIC_ANNOTATION.test(simplified(name)) || TEXT_ANNOTATION.test(simplified(name));
}

/** Whether a column of this name is most likely computed from counts. */
export function isDerivedName(name: string): boolean {
  return DERIVED.test(simplified(name)) || NORMALIZED.test(name);
}
