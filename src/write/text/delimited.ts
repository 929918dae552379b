import type { Column } from "../../table/column.js";
import type { Frame } from "../../table/table.js";
import { type Labour, shareOut } from "../../threads/share-out.js";
import { checkWritable, formatText, type Style } from "./cells.js";
import { RowWriter } from "./rows.js";

/** Formatting this many cells takes up to 30 ms, for which the event loop stands still. */
const PIECE_CELLS = 1 << 17;

/** Some rows, with their IDs as the first column. */
export interface Piece {
  columns: Column[];
  style: Style;
}

/**
 * Delimited text of a table that comes as one or more frames of rows. Rows without names get no ID column.
 * Each chunk is overwritten by the next.
 */
export async function* formatFrames(frames: Iterable<Frame>, style: Style): AsyncGenerator<Uint8Array> {
  let header: string | undefined;
  let [rows, total] = [0, 0];
  function* pieces(): Generator<Piece> {
    for (const frame of frames) {
      header ??= formatHeader(frame, style);
      total = frame.rowsInAll ?? frame.nrow;
      for (const [j, column] of frame.columns.entries()) checkWritable(column, frame.names[j]);
      const columns: Column[] = frame.rowNames
        ? [{ type: "text", values: frame.rowNames }, ...frame.columns]
        : frame.columns;
      const step = Math.max(16, Math.floor(PIECE_CELLS / (columns.length + 3)));
      for (let row = 0; row < frame.nrow && columns.length > 0; row += step) {
        rows += Math.min(step, frame.nrow - row);
        yield { columns: columns.map((column) => sliceOf(column, row, row + step)), style };
      }
    }
  }
  const writer = new RowWriter(style);
  for await (const [piece, text] of shareOut<Piece, Uint8Array>(FORMATTING, pieces(), () => rows / total)) {
    if (header) yield Buffer.from(header);
    header = "";
    yield text ?? writer.format(piece.columns);
  }
  if (header) yield Buffer.from(header);
}

const FORMATTING: Labour<Piece> = {
  program: "format-thread.cjs",
  copy: ({ columns, style }, share) => ({
    columns: columns.map((column) =>
      Array.isArray(column.values) ? column : ({ ...column, values: share(column.values) } as Column),
    ),
    style,
  }),
};

function formatHeader({ rowNames, indexName, names }: Frame, style: Style): string {
  const header = rowNames ? [indexName, ...names] : names;
  return `${header.map((name) => (name === "NA" ? name : formatText(name, style))).join(style.delim) || '""'}\n`;
}

function sliceOf(column: Column, start: number, end: number): Column {
  const { values } = column;
  return {
    ...column,
    values: Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end),
  } as Column;
}
