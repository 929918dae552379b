import type { Environment } from "./resolve.js";

const BIOCONDUCTOR = new Set(
  `ALDEx2 ANCOMBC AnnotationDbi AnnotationHub Biobase BiocGenerics BiocParallel Biostrings ChIPseeker ComplexHeatmap DESeq DESeq2 DEXSeq
  DOSE DelayedArray DiffBind DropletUtils EDASeq EnhancedVolcano GEOquery GO.db GSEABase GSVA GenomeInfoDb GenomicAlignments
  GenomicFeatures GenomicRanges Glimma IHW IRanges MAST NOISeq PCAtools RUVSeq ReactomePA Rsamtools Rsubread S4Vectors
  SingleCellExperiment SingleR SummarizedExperiment affy airway apeglm baySeq biomaRt clusterProfiler edgeR enrichplot ensembldb fgsea
  genefilter glmGamPoi goseq impute limma metagenomeSeq pasilla pathview phyloseq preprocessCore qvalue rhdf5 rtracklayer scater scran
  scuttle sva topGO tximeta tximport variancePartition vsn zinbwave`.split(/\s+/),
);

/** Whether a package is one of Bioconductor's that people who analyse counts meet. */
export function isBioconductor(name: string): boolean {
  return BIOCONDUCTOR.has(name) || /^(org\..+\.db$|BSgenome|TxDb\.|EnsDb\.)/.test(name);
}

export function condaPackage(name: string): string {
  return `${isBioconductor(name) ? "bioconductor" : "r"}-${name === "R" ? "base" : name.toLowerCase()}`;
}

/** How to get packages into this environment, as lines of a message. */
export function installAdvice(wanted: string[], { engine, conda, project }: Environment): string[] {
  const packages = wanted.filter((name) => name !== "R");
  if (packages.length === 0) return ["install another version of R, and name it with --rpath"];
  const vector = (names: string[]): string => {
    const list = names.map((name) => JSON.stringify(name)).join(", ");
    return names.length > 1 ? `c(${list})` : list;
  };
  if (conda)
    return [
      `install with: conda install -p ${conda} -c conda-forge -c bioconda ${packages.map(condaPackage).join(" ")}`,
    ];
  if (project?.manager === "renv") {
    const names = packages.map((name) => (isBioconductor(name) ? `bioc::${name}` : name));
    return [
      `restore the project's library with wrapr env restore, or install in R, from ${project.root}: renv::install(${vector(names)})`,
    ];
  }
  const [bioconductor, cran] = [packages.filter(isBioconductor), packages.filter((name) => !isBioconductor(name))];
  return [
    ...(engine.kind === "embedded" ? ["the embedded R has base packages only; install R itself first"] : []),
    ...(cran.length > 0 ? [`install in R, from CRAN: install.packages(${vector(cran)})`] : []),
    ...(bioconductor.length > 0
      ? [`install in R, from Bioconductor: BiocManager::install(${vector(bioconductor)})`]
      : []),
  ];
}
