import {
  type ComparisonColumns,
  type ComparisonLabels,
  cellText,
  type ResultColumn,
  type ResultTable,
  type SampleCounts,
  type SampleSheet,
  type TestedGenes,
  valueAt,
} from "../../results/result-table.js";
import type { Numbers } from "../../table/column.js";

/** What a page's program is given of one result. */
export interface PageData {
  /** Stands before the id of each of the result's elements. */
  prefix: string;
  table: ResultTable;
  /** The table has more rows than the page. */
  isPartial: boolean;
  analysis?: Analysis;
  enrichment?: Enrichment;
  qc?: { samples: SamplePca; group?: string };
}

export interface Thresholds {
  fdr: number;
  fold: number;
}

export interface HitCounts {
  up: number;
  down: number;
  significant: number;
}

export interface Comparison extends ComparisonColumns, Omit<ComparisonLabels, "name" | "groups" | "samples"> {
  /** The column of the sheet by which its samples are grouped at first. */
  group?: string;
  /** Its samples, where it has only some. */
  members?: number[];
  /** How many genes there are, where the table lacks some. */
  totalGenes?: number;
  /** These three are of all its rows, though the page may hold fewer. */
  tested: number;
  found: HitCounts;
  histogram: number[];
  /** The smallest FDR among the rows that the page does not hold. */
  cutAt?: number;
}

export interface Analysis {
  comparisons: Comparison[];
  thresholds: Thresholds;
  /** What the rows are called: "gene", or "row" where none is a gene of the input. */
  noun: string;
  /** The table is known to hold every gene that was tested. */
  isWhole: boolean;
  samples?: Samples;
}

export interface SamplePca extends SampleSheet {
  pca?: { points: [number, number][]; shares: number[] };
  /** The samples that quality control has warned of. */
  flagged?: number[];
}

/** `counts` has only the genes that the page holds. */
export interface Samples extends SampleCounts, SamplePca {
  /** For each row of the table, its index in `counts`, or -1. */
  geneOf: Int32Array;
}

/** A table of gene sets. */
export interface Enrichment {
  alpha: number;
  columns: { direction: number; fdr: number; size?: number; genes?: number };
  comparisons: SetComparison[];
  geneNames: string[];
  /** The genes of each set by its name, as indices of `geneNames`. */
  members: [name: string, genes: Numbers][];
}

export interface SetComparison {
  name: string;
  title: string;
  positive?: string;
  /** From the most significant to the least. */
  rows: Int32Array;
  /** These two are of all its sets, though the page may hold fewer. */
  tested: number;
  found: HitCounts;
  /** For each of `rows`, the row of the better set under which it is folded, or -1. */
  foldedUnder: Int32Array;
  /** The tested genes, from the most significant to the least. */
  genes?: Pick<TestedGenes, "genes" | "fold" | "p" | "fdr">;
}

export function showCell(column: ResultColumn, row: number): string {
  const { values } = column;
  return Array.isArray(values) || !Number.isFinite(valueAt(values, row))
    ? (cellText(column, row) ?? "NA")
    : showNumber(values[row]);
}

/** Four significant digits, or all those before the point. */
export function showNumber(value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NA" : value > 0 ? "Inf" : "-Inf";
  if (size >= 1e15 || (size < 1e-3 && size > 0)) return value.toExponential(2);
  return Number.isInteger(value) || size >= 1000 ? value.toFixed(0) : value.toPrecision(4);
}

export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 row", "2,400 rows". */
export function countOf(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}
