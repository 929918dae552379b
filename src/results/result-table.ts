// A result as a report shows it. This file also runs in the browser.
import { isMissing, type Numbers } from "../table/column.js";

export interface ResultTable {
  columns: ResultColumn[];
  nrow: number;
  /** The columns of the IDs and of the gene symbols. */
  id: number;
  symbol?: number;
}

export interface ResultColumn {
  name: string;
  values: Numbers | (string | null)[];
  /** It comes from the input's annotation. */
  isAdded?: boolean;
  /** The significant digits that its fractions were rounded to, if they were. */
  digits?: number;
}

/** The rows and columns of a table that hold one comparison. */
export interface ComparisonColumns {
  name: string;
  /** From the most significant to the least. */
  rows: Int32Array;
  fold: number;
  /** Where the table has only one of these two, both are that column. */
  p: number;
  fdr: number;
  measure: "FDR" | "FWER" | "unadjusted p-value";
  level?: number;
  /** The level is a mean of counts, not of their logarithms. */
  isLinear: boolean;
  /** The columns of the other comparisons, where these stand side by side. */
  hidden: number[];
}

export interface ComparisonLabels {
  name?: string;
  /** What was compared, and what a positive fold change means. */
  label?: string;
  positive?: string;
  /** The columns of the sample sheet that tell its groups apart. */
  groups: string[];
  /** The log2 fold change that was tested against. */
  lfc?: number;
  /** What the p-values test, where that is more than the fold change shows. */
  joint?: string;
  /** Where it has only some of the model's. */
  samples?: string[];
}

export interface SampleSheet {
  names: string[];
  /** A column that `isAdded` is made of others, for the groups of an interaction. */
  sheet: { name: string; values: (string | null)[]; isAdded?: boolean }[];
}

/** The samples of an analysis. Counts divided by their sample's scale are normalized. */
export interface SampleCounts extends SampleSheet {
  counts: Numbers[];
  scale: number[];
}

/** The genes among which sets were tested, in one comparison. */
export interface TestedGenes {
  title?: string;
  positive?: string;
  genes: Numbers;
  /** A ranked list has its scores as fold changes, and no p-values. */
  fold: Numbers;
  p: Numbers;
  fdr: Numbers;
}

export function numbersIn({ columns }: ResultTable, column: number): Numbers {
  return columns[column].values as Numbers;
}

/** NaN for what is missing. */
export function valueAt(values: Numbers, row: number): number {
  return isMissing(values, row) ? Number.NaN : values[row];
}

/** A cell with all the digits that the column has, in R's spelling; null where it is missing. */
export function cellText({ values, digits }: ResultColumn, row: number): string | null {
  if (Array.isArray(values)) return values[row];
  if (isMissing(values, row)) return null;
  const value = values[row];
  return String(digits && !Number.isInteger(value) ? Number(value.toPrecision(digits)) : value).replace(
    "Infinity",
    "Inf",
  );
}

export function idOf({ columns, id }: ResultTable, row: number): string {
  return cellText(columns[id], row) ?? "NA";
}

export function nameOf(table: ResultTable, row: number): string {
  return (table.symbol !== undefined && cellText(table.columns[table.symbol], row)) || idOf(table, row);
}
