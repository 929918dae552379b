import { InputError } from "../errors.js";
import { isIdHeader } from "../read/grid/id-column.js";
import { type Column, cellAt, columnFrom, type Frame, narrow, textsOf } from "../table/column.js";
import type { Features } from "../table/counts.js";
import { formatCell } from "../write/text/cells.js";
import { annotationCells, type Genes, locateGenes } from "./locate-genes.js";
import type { ResultColumn, ResultTable } from "./result-table.js";

/** In the order of preference. A GCT file has its symbols under the last. */
const SYMBOL_HEADERS = [/symbol/i, /gene.?name$/i, /^(gene|name)$/i, /^description$/i];
const MAX_SYMBOL_LENGTH = 25;

/** A table with the annotation of the counts beside its IDs, where its rows are their genes. */
export function annotatedTable(
  given: Frame,
  counts: Features | undefined,
  idName?: string,
): { table: ResultTable; hasInputGenes: boolean } {
  const located = counts && (withGenes(given, counts) ?? withGenes(splitRowNames(given, counts), counts));
  const { frame = given, genes } = located ?? {};
  const columns = frame.columns.map((column, j) => resultColumn(frame.names[j], column));
  if (frame.rowNames) columns.unshift({ name: frame.indexName, values: frame.rowNames });
  if (!genes && likelyIds(columns, idName) < 0)
    columns.unshift({ name: "row", values: Int32Array.from({ length: frame.nrow }, (_, row) => row + 1) });
  const id = genes ? genes.after - (frame.rowNames ? 0 : 1) : likelyIds(columns, idName);
  if (genes && counts) {
    const added = counts.annotation
      .filter(({ name }) => !frame.names.includes(name))
      .map(({ name, typed }) =>
        resultColumn(name, columnFrom(annotationCells(genes, typed).map((cell) => cell ?? null))),
      );
    columns.splice(id + 1, 0, ...added.map((column) => ({ ...column, isAdded: true })));
  }
  return { table: { columns, nrow: frame.nrow, id, symbol: findSymbols(columns, id) }, hasInputGenes: Boolean(genes) };
}

function withGenes(frame: Frame | undefined, counts: Features): { frame: Frame; genes?: Genes } | undefined {
  try {
    return frame && { frame, genes: locateGenes(frame, counts) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** rbind() of a named list calls its rows "name.gene". This gives both a column. */
function splitRowNames(frame: Frame, { features }: Features): Frame | undefined {
  const known = new Set(features);
  const parts = (frame.rowNames ?? (frame.columns[0]?.type === "text" ? textsOf(frame.columns[0]) : [])).map((name) => {
    const dot = [...name.slice(0, 200).matchAll(/\./g)].find(({ index }) => known.has(name.slice(index + 1)));
    return dot ? [name.slice(0, dot.index), name.slice(dot.index + 1)] : [];
  });
  if (parts.length === 0 || parts.some((part) => part.length === 0)) return undefined;
  const from = frame.rowNames ? 0 : 1;
  return {
    ...frame,
    rowNames: parts.map(([, gene]) => gene),
    names: ["comparison", ...frame.names.slice(from)],
    columns: [columnFrom(parts.map(([name]) => name)), ...frame.columns.slice(from)],
  };
}

export function resultColumn(name: string, column: Column): ResultColumn {
  if (column.type === "number") return { name, values: narrow(column.values) };
  if (column.type === "text") return { name, values: column.values };
  const values = Array.from(column.values as ArrayLike<unknown>, (_, row) => {
    const cell = cellAt(column, row);
    return cell === null || typeof cell === "string" ? cell : formatCell(column, row, { delim: "," });
  });
  return { name, values };
}

function likelyIds(columns: ResultColumn[], idName?: string): number {
  const named = columns.findIndex(
    ({ name, values }) => name === idName || isIdHeader(name) || (name === "" && Array.isArray(values)),
  );
  return named >= 0
    ? named
    : columns.findIndex(({ values }, j) => Array.isArray(values) || (j === 0 && values instanceof Int32Array));
}

function findSymbols(columns: ResultColumn[], id: number): number | undefined {
  const holdsSymbols = ({ values }: ResultColumn): boolean => {
    const known = Array.isArray(values) ? values.filter((text) => text !== null) : [];
    const isShort = known.filter((text) => text.length > MAX_SYMBOL_LENGTH).length <= known.length / 10;
    return isShort && new Set(known).size > Math.min(known.length / 2, 100);
  };
  return SYMBOL_HEADERS.map((header) =>
    columns.findIndex((column, j) => j !== id && header.test(column.name) && holdsSymbols(column)),
  ).find((j) => j >= 0);
}
