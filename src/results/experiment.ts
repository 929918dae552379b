import type { Inputs } from "../read/inputs.js";
import { columnAt, summarizeColumns } from "../table/cells.js";
import { type Frame, isMissing, type Numbers } from "../table/column.js";
import type { Counts } from "../table/counts.js";
import { positionsOf } from "../table/table.js";
import { makeUnique } from "../text.js";
import { frameFromR } from "../values/frame.js";
import { fieldsOf, numbersOf, type RValue, stringsOf } from "../values/r-value.js";
import { resultColumn } from "./annotated-table.js";
import { AMBIGUOUS, arrayOf, genesOf, indexGenes } from "./gene-index.js";
import type { Fit } from "./infer/fits.js";
import type { Model } from "./manifest.js";
import { cellText, type ResultTable, type SampleCounts, valueAt } from "./result-table.js";

const MAX_SAMPLES = 500;
const LEFT_OUT = "Counts and the plots of samples are left out";

/** The samples of an analysis, with the counts of all its genes. */
export interface Experiment extends SampleCounts {
  genes: Map<string, number>;
  sizes: number[];
  /** The fit's own size factors, or ones computed here. */
  scaledBy: "fit" | "ratios" | "totals";
}

/** From the script's fit where there is one, and else from the inputs. A string says why there is none. */
export function findExperiment(
  fitted: RValue | undefined,
  table: ResultTable,
  { counts, metadata }: Inputs,
  model?: Model,
): Experiment | string {
  const fit = fieldsOf(fitted);
  const names = fitted ? stringsOf(fit.names) : (model?.samples ?? counts?.samples ?? []);
  if (names.length > MAX_SAMPLES) return `${LEFT_OUT}, past ${MAX_SAMPLES} samples.`;
  // read_model() numbers the IDs that repeat in the order of the input.
  const given = counts && fromInputs(counts, names, indexGenes(model ? makeUnique(counts.features) : counts.features));
  const own = fit.counts && names.length > 0 ? fromFit(fit, genesOf(fit, table)) : undefined;
  // The inputs also have the genes that were filtered out.
  const found = own && !(given && !numbersOf(fit.by_gene)[0] && includesCounts(given, own)) ? own : given;
  if (!found) return `${LEFT_OUT}, since the counts behind this result are not known.`;
  if (!fitted && !found.counts.every(areCounts)) return `${LEFT_OUT}, since the input does not look like counts.`;
  // A script may correct its sheet. A ready analysis has the columns of its fit under code names.
  const used = sheetOf(fit.sheet?.type === "list" && !model ? frameFromR(fit.sheet, () => []) : undefined, names);
  const rest = sheetOf(metadata?.typed, names).filter(({ name }) => !used.some((column) => column.name === name));
  const scaling = fitted ? { scale: numbersOf(fit.scale), scaledBy: "fit" as const } : scalingOf(found);
  return { ...found, ...scaling, names, sheet: [...used, ...rest] };
}

/** Values that are all below 32, and not all whole, are taken for logarithms. */
function areCounts(values: Numbers): boolean {
  const isNegative = (value: number, row: number): boolean => value < 0 && !isMissing(values, row);
  return !values.some(isNegative) && (values.some((value) => value > 32) || values.every((value) => !(value % 1)));
}

type GeneCounts = Pick<Experiment, "genes" | "counts" | "sizes">;

function fromInputs({ samples, cells }: Counts, names: string[], genes: GeneCounts["genes"]): GeneCounts | undefined {
  // read.csv() changes the names that R could not spell.
  const indices = positionsOf([
    ...samples,
    ...samples.map((name) => name.replace(/[^\p{L}\d._]/gu, ".").replace(/^(?=[\d_])/, "X")),
  ]);
  const columns = names.map((name) => (indices.get(name) ?? Number.NaN) % samples.length);
  if (columns.length === 0 || columns.some(Number.isNaN)) return undefined;
  const totals = summarizeColumns(cells);
  return {
    genes,
    counts: columns.map((j) => columnAt(cells, j)),
    sizes: columns.map((j) => totals[j].total),
  };
}

function fromFit(fit: Fit, genes: GeneCounts["genes"]): GeneCounts {
  const [all, sizes] = [arrayOf(fit.counts), numbersOf(fit.sizes)];
  const nrow = all.length / sizes.length;
  return { genes, counts: sizes.map((_, j) => all.subarray(j * nrow, (j + 1) * nrow)), sizes };
}

/** Whether `all` has the same counts for each gene of `some`. */
function includesCounts(all: GeneCounts, some: GeneCounts): boolean {
  for (const [gene, row] of some.genes) {
    const index = all.genes.get(gene) ?? -1;
    if (row !== AMBIGUOUS && !some.counts.every((values, j) => Math.abs(values[row] - all.counts[j][index]) < 0.001))
      return false;
  }
  return true;
}

/** The columns in which these samples differ. */
export function sheetOf(frame: Frame | undefined, names: string[]): SampleCounts["sheet"] {
  const rows = positionsOf(frame?.rowNames ?? []);
  if (!frame || !names.every((name) => rows.has(name))) return [];
  const columns = frame.columns.map((column, j) => {
    const cells = resultColumn(frame.names[j], column);
    return { name: cells.name, values: names.map((name) => cellText(cells, rows.get(name) ?? 0)) };
  });
  return columns.filter(({ values }) => new Set(values).size > 1);
}

/** The median of ratios, as in DESeq2, unless too few genes have reads in every sample. */
function scalingOf({ counts, sizes }: GeneCounts): Pick<Experiment, "scale" | "scaledBy"> {
  const meanLog = (values: number[]): number => values.reduce((sum, value) => sum + Math.log(value), 0) / values.length;
  const levels = Array.from(counts[0], (_, row) => meanLog(counts.map((values) => valueAt(values, row))));
  const complete = [...levels.keys()].filter((row) => Number.isFinite(levels[row]));
  if (complete.length < Math.min(100, levels.length / 10)) {
    const typical = Math.exp(meanLog(sizes.filter((size) => size > 0)));
    return { scale: sizes.map((size) => size / typical || 1), scaledBy: "totals" };
  }
  const median = (values: Numbers): number =>
    (values.sort()[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  const scale = counts.map((values) =>
    Math.exp(median(Float64Array.from(complete, (row) => Math.log(values[row]) - levels[row]))),
  );
  return { scale, scaledBy: "ratios" };
}
