import { packageVersion } from "../../../files.js";
import type { DifferentialExpression } from "../../../results/describe.js";
import type { Analysis } from "../../common/page-data.js";
import type { SectionContext } from "../section.js";
import { titleOf } from "./findings.js";

/** The default of sample_pca(). */
const PCA_GENES = 500;
const SCALINGS = {
  fit: "those of the fit",
  ratios: "its own, by the median of ratios, and may differ from the script's",
  totals: "its own, by each sample's total, and may differ from the script's",
};

/** The paragraph on methods, around the result's own sentences. It also says what is not known. */
export function describeMethods(
  steps: string[],
  { model, experiment, isModelDeclared, areMethodsDeclared }: DifferentialExpression,
  { comparisons, samples }: Analysis,
  { environment, isInStudy }: SectionContext,
): string {
  const { packages = {}, rVersion } = environment ?? {};
  const versions = model.packages.filter((name) => name in packages).map((name) => `${name} ${packages[name]}`);
  const software = `${rVersion ? ` in R ${rVersion}` : ""}, through wrapr ${packageVersion()}`;
  const [{ lfc, measure }] = comparisons;
  const titles = comparisons.map(titleOf).filter(Boolean);
  const unknown = [
    !model.design && "design",
    !areMethodsDeclared && "own filter",
    !areMethodsDeclared && !steps.some((step) => step.includes("test")) && "test",
  ].filter(Boolean);
  return [
    `${model.samples ? `The counts of ${model.samples.length} samples` : "The counts"} were analysed${versions.length > 0 ? ` with ${versions.join(" and ")}` : ""}${isInStudy ? "" : software}.`,
    model.design && `The design was ${model.design}${model.reduced ? `, tested against ${model.reduced}` : ""}.`,
    titles.length > 0 && `The ${titles.length > 1 ? "comparisons were" : "comparison was"} ${titles.join("; ")}.`,
    ...steps,
    lfc && `Genes were tested for a log2 fold change beyond ${lfc}.`,
    isModelDeclared && comparisons.length > 1 && "Each comparison was adjusted by itself.",
    measure === "unadjusted p-value" && "The table has no adjusted p-values, so many of the hits may be chance.",
    unknown.length > 0 && `The report cannot tell the script's ${unknown.join(" or ")}.`,
    experiment && !isInStudy && `The report's normalized counts are ${SCALINGS[experiment.scaledBy]}.`,
    samples?.pca &&
      `Its PCA is of log2(counts per million + 1), over the ${Math.min(PCA_GENES, experiment?.counts[0].length ?? 0)} genes that vary most.`,
  ]
    .filter(Boolean)
    .join(" ");
}
