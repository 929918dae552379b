import type { Experiment } from "../../../results/experiment.js";
import { findGene } from "../../../results/gene-index.js";
import { type ComparisonColumns, idOf, numbersIn, type ResultTable, valueAt } from "../../../results/result-table.js";
import { narrow, pickNumbers } from "../../../table/column.js";
import { type Analysis, type Comparison, type Samples, withCommas } from "../../common/page-data.js";
import { fitToPage, interleavedRows, PAGE_LIMITS, type PageContent, roundToBytes } from "../../limits.js";
import { DEFAULT_FDR, type Section } from "../section.js";
import { countHits, isTested, titleOf } from "./findings.js";
import { layOut } from "./layout.js";
import { describeMethods } from "./methods.js";
import { principalComponents } from "./pca.js";

const BINS = 20;

/** Differential expression: the findings, linked plots, diagnostics and methods. */
export const show: Section = async ({ table, methods, expression }, context) => {
  if (!expression) return undefined;
  const { model, experiment } = expression;
  const thresholds = { fdr: model.alpha ?? DEFAULT_FDR, fold: 0 };
  const comparisons = expression.comparisons.map((columns, i): Comparison => {
    const { groups, samples, name = columns.name, ...labels } = model.comparisons[i];
    return {
      ...columns,
      ...labels,
      name,
      group: groupColumn(groups, experiment),
      members: samples && experiment?.names.flatMap((sample, j) => (samples.includes(sample) ? j : [])),
      totalGenes: columns.rows.length < (model.genes ?? 0) ? model.genes : undefined,
      tested: columns.rows.filter((row) => isTested(table, columns, row)).length,
      found: countHits(table, columns, thresholds),
      histogram: histogramOf(table, columns),
    };
  });
  const content = fitToPage(table, context.share, comparisons);
  const inPage = withinPage(table, comparisons, content);
  const analysis: Analysis = {
    comparisons,
    thresholds,
    noun: expression.hasUnknownIds ? "row" : "gene",
    isWhole: expression.isModelDeclared && comparisons.every(({ totalGenes }) => !totalGenes),
    samples: experiment && {
      ...samplesOf(experiment, content, inPage, context.share),
      pca: context.isInStudy ? undefined : await principalComponents(experiment, context.environment),
    },
  };
  return {
    ...layOut(table, analysis, expression, describeMethods(methods, expression, analysis, context), context),
    subject: comparisons.length > 1 ? `${comparisons.length} comparisons` : titleOf(comparisons[0]) || undefined,
    tableTitle: `All ${analysis.noun}s`,
    tableNote: `NA in place of a p-value means that the ${analysis.noun} was left out of the test, most often for having too few reads.`,
    content,
    analysis: { ...analysis, comparisons: inPage },
  };
};

/** The groups of an interaction come from several columns, which are added to the sheet as one. */
function groupColumn(groups: string[], experiment?: Experiment): string {
  const { sheet = [], names = [] } = experiment ?? {};
  const parts = groups.toReversed().flatMap((column) => sheet.filter(({ name }) => name === column));
  const group = parts.map(({ name }) => name).join(" and ");
  if (parts.length > 1 && !sheet.some(({ name }) => name === group))
    sheet.push({
      name: group,
      values: names.map((_, j) => parts.map(({ values }) => values[j]).join(", ")),
      isAdded: true,
    });
  return group;
}

function histogramOf(table: ResultTable, { rows, p, fdr, measure }: ComparisonColumns): number[] {
  if (measure !== "unadjusted p-value" && p === fdr) return [];
  const counts = Array<number>(BINS).fill(0);
  for (const row of rows) {
    const value = valueAt(numbersIn(table, p), row);
    // Genes that were filtered out have p-values too, but from so few reads that they would make spikes.
    if (value >= 0 && value <= 1 && valueAt(numbersIn(table, fdr), row) >= 0)
      counts[Math.min(BINS - 1, Math.floor(value * BINS))]++;
  }
  return counts;
}

/** The comparisons with their rows and columns numbered as the page has them. */
function withinPage(whole: ResultTable, comparisons: Comparison[], { rows, columns }: PageContent): Comparison[] {
  const indices = new Int32Array(whole.nrow).fill(-1);
  for (const [index, row] of rows.entries()) indices[row] = index;
  const at = (column: number): number => columns.indexOf(column);
  return comparisons.map((comparison) => {
    const { fold, p, fdr, level, hidden } = comparison;
    const cutAt = valueAt(numbersIn(whole, fdr), comparison.rows.find((row) => indices[row] < 0) ?? -1);
    return {
      ...comparison,
      rows: comparison.rows.map((row) => indices[row]).filter((row) => row >= 0),
      fold: at(fold),
      p: at(p),
      fdr: at(fdr),
      level: level === undefined ? undefined : at(level),
      hidden: hidden.map(at),
      cutAt: cutAt >= 0 ? cutAt : undefined,
    };
  });
}

/** The counts of as many genes as a page holds, the strongest first. */
function samplesOf(
  experiment: Experiment,
  { table, omissions }: PageContent,
  comparisons: Comparison[],
  share: number,
): Samples {
  const { names, sheet, scale, genes } = experiment;
  const rowOf = Array.from({ length: table.nrow }, (_, row) => findGene(genes, idOf(table, row)));
  const wanted = new Set<number>();
  for (const row of interleavedRows(comparisons)) if (rowOf[row] >= 0) wanted.add(rowOf[row]);
  const kept = [...wanted].slice(0, Math.floor((share * PAGE_LIMITS.counts) / names.length)).sort((a, b) => a - b);
  if (kept.length < wanted.size)
    omissions.push(
      `This page holds the counts of the strongest ${withCommas(kept.length)} of ${withCommas(wanted.size)} genes.`,
    );
  const keptAt = new Map(kept.map((row, index) => [row, index]));
  return {
    names,
    sheet,
    scale,
    counts: experiment.counts.map((values) => narrow(roundToBytes(pickNumbers(values, kept), 3))),
    geneOf: Int32Array.from(rowOf, (row) => keptAt.get(row) ?? -1),
  };
}
