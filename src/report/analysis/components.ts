import { PCA } from "ml-pca";
import { type Samples, valueAt } from "../common/page-data.js";
import type { Experiment } from "./samples.js";

/** The pseudocount keeps faint genes, whose logarithms are mostly noise, from passing for the most variable. */
export const PCA_METHOD = { genes: 500, pseudocount: 10 };

/** The samples' first two principal components. Each points so that the first sample is not on its positive side. */
export function principalComponents({ counts, scale }: Experiment): Samples["pca"] {
  if (counts.length < 3) return undefined;
  const logsOf = (row: number): number[] =>
    counts.map((values, j) => Math.log2(valueAt(values, row) / scale[j] + PCA_METHOD.pseudocount));
  const spreads = Array.from(counts[0], (_, row) => {
    const logs = logsOf(row);
    const mean = logs.reduce((sum, value) => sum + value) / logs.length;
    return logs.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  });
  const genes = [...spreads.keys()]
    .filter((row) => spreads[row] > 1e-12)
    .sort((a, b) => spreads[b] - spreads[a])
    .slice(0, PCA_METHOD.genes)
    .map(logsOf);
  if (genes.length < 2) return undefined;
  const bySample = counts.map((_, j) => genes.map((logs) => logs[j]));
  const pca = new PCA(bySample);
  const points = pca.predict(bySample, { nComponents: 2 }).to2DArray();
  return {
    points: points.map(([x, y]) => [points[0][0] > 0 ? -x : x, points[0][1] > 0 ? -y : y]),
    shares: pca.getExplainedVariance().slice(0, 2),
  };
}
