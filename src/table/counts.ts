import { type Cells, columnAt, denseColumns, keepColumns, keepRows, sumRows } from "./cells.js";
import { type Column, pick, pickRows } from "./column.js";
import { sumWithLengths } from "./lengths.js";
import type { Frame } from "./table.js";

export interface Dialect {
  delim: string;
  decimal: string;
  encoding: string;
  gzip: boolean;
  compression?: string;
  sheet?: string;
  /** 0 when there is none. */
  headerLine: number;
}

/** A column that describes the features, not a sample. */
export interface Annotation {
  name: string;
  /** Text is kept as written, for counts.fn. */
  written: Column;
  typed: Column;
  /** How many samples precede it in the file. */
  position: number;
}

/** A counts file as wrapr understands it. */
export interface Counts {
  file: string;
  format: string;
  /** An ordinary table: a script written for detk expects all its columns in counts.fn. */
  plain: boolean;
  dialect?: Dialect;
  indexName: string;
  features: string[];
  /** The line of each feature, where there is one. */
  lines: number[];
  samples: string[];
  cells: Cells;
  annotation: Annotation[];
  summaryRows: string[];
  /** Rows that shared an ID were added up. Each sum has the annotation of its first row. */
  hasSums?: boolean;
  /** How many transcripts were added up to these genes. */
  transcripts?: number;
  /** The columns are known to be samples, as in a Table from the caller or a merge of separate files. */
  hasKnownSamples?: boolean;
  /** Why the file was read in this way. */
  reasons?: string[];
  /** The sample sheet embedded in the file, with the samples as its row names. */
  sampleTable?: Frame;
  /** The lengths that came with the counts, one for each cell. */
  lengths?: Cells;
  /** The lengths may stand for offsets. Counts that are "scaled" for length have none. */
  lengthsKind?: "lengths" | "offsets" | "scaled";
}

/** The rows of an input, and what describes them. */
export type Features = Pick<Counts, "file" | "indexName" | "features" | "annotation">;

/** Builds Counts for a source that is not a text table. */
export function countsOf(
  parts: Pick<Counts, "file" | "format" | "features" | "samples" | "cells"> & Partial<Counts>,
): Counts {
  return { plain: false, indexName: "gene_id", lines: [], annotation: [], summaryRows: [], ...parts };
}

export function annotationOf(frame: Pick<Frame, "names" | "columns"> | undefined): Annotation[] {
  return (frame?.columns ?? []).map((column, j) => ({
    name: frame?.names[j] ?? "",
    written: column,
    typed: column,
    position: 0,
  }));
}

/** Moves these sample columns to the annotation. */
export function moveToAnnotation(counts: Counts, columns: readonly number[]): Counts {
  const { samples, cells } = counts;
  if (columns.length === 0) return counts;
  const moved = new Set(columns);
  const added = columns.map((j): [number, Annotation] => {
    const column: Column = { type: "number", values: columnAt(cells, j) };
    return [j + 0.5, { name: samples[j], written: column, typed: column, position: j }];
  });
  const annotation = [...counts.annotation.map((column): [number, Annotation] => [column.position, column]), ...added]
    .sort((a, b) => a[0] - b[0])
    .map(([, column]) => ({
      ...column,
      position: column.position - columns.filter((j) => j < column.position).length,
    }));
  return {
    ...keepSamples(
      counts,
      [...samples.keys()].filter((j) => !moved.has(j)),
    ),
    annotation,
  };
}

export function keepFeatures(counts: Counts, rows: number[]): Counts {
  const { cells, lengths } = counts;
  return { ...describeRows(counts, rows), cells: keepRows(cells, rows), lengths: lengths && keepRows(lengths, rows) };
}

/** Adds each row to its target. A sum has the ID and the annotation of its row in `firsts`. */
export function sumFeatures(counts: Counts, targets: Int32Array, firsts: number[]): Counts {
  const sum = (cells: Cells): Cells => sumRows(cells, targets, firsts.length);
  return { ...describeRows(counts, firsts), ...sumWithLengths(counts, sum), hasSums: true };
}

function describeRows(counts: Counts, rows: number[]): Counts {
  return {
    ...counts,
    features: pick(counts.features, rows),
    lines: pick(counts.lines, rows),
    annotation: pickAnnotation(counts.annotation, rows),
  };
}

export function pickAnnotation(annotation: Annotation[], rows: number[]): Annotation[] {
  return annotation.map((column) => ({
    ...column,
    written: pickRows(column.written, rows),
    typed: pickRows(column.typed, rows),
  }));
}

export function keepSamples(counts: Counts, columns: number[]): Counts {
  if (columns.length === counts.samples.length) return counts;
  const { samples, cells, lengths } = counts;
  return {
    ...counts,
    samples: pick(samples, columns),
    cells: keepColumns(cells, columns),
    lengths: lengths && keepColumns(lengths, columns),
  };
}

/** The samples as a table; `everyColumn` adds the annotation columns, in the file's order. */
export function countsFrame(counts: Counts, everyColumn = false): Frame {
  const names = [...counts.samples];
  const columns = denseColumns(counts.cells, counts.file).map((values): Column => ({ type: "number", values }));
  for (const { name, written, position } of everyColumn ? counts.annotation.toReversed() : []) {
    names.splice(position, 0, name);
    columns.splice(position, 0, written);
  }
  return { ...featureRows(counts), names, columns };
}

/** The lengths in place of the counts, if there are any. Without their own, each sample gets those of `byGene`. */
export function lengthsOf(counts: Counts | undefined, byGene?: Float64Array): Counts | undefined {
  if (!counts) return undefined;
  const cells: Cells | undefined =
    counts.lengths ?? (byGene && { kind: "dense", nrow: byGene.length, columns: counts.samples.map(() => byGene) });
  return cells && { ...counts, cells };
}

export function annotationFrame(counts: Features): Frame {
  const { annotation } = counts;
  return {
    ...featureRows(counts),
    names: annotation.map(({ name }) => name),
    columns: annotation.map(({ typed }) => typed),
  };
}

function featureRows({ indexName, features }: Features): Pick<Frame, "indexName" | "rowNames" | "nrow"> {
  return { indexName, rowNames: features, nrow: features.length };
}
