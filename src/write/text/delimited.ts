import { stringify } from "csv-stringify/sync";
import { InputError } from "../../errors.js";
import { CHUNK_BYTES } from "../../read/bytes/chunks.js";
import { looksNumeric } from "../../read/grid/cells/number-reader.js";
import { type Column, cellAt, NA_INTEGER, type Numbers } from "../../table/column.js";
import type { Frame } from "../../table/table.js";
import { formatNumber, NUMBER_BYTES, putCounts, putNumber } from "./numbers.js";

export interface Style {
  delim: string;
  /** Put an apostrophe before text that a spreadsheet would run as a formula. */
  escapeFormulas?: boolean;
}

const BLOCK_CELLS = 1 << 15;

/**
 * Delimited text of a table that comes as one or more frames of rows. Rows without names get no ID column.
 * Each chunk is overwritten by the next.
 */
export function* formatFrames(frames: Iterable<Frame>, style: Style): Generator<Buffer> {
  const out = new ByteSink(style);
  let first = true;
  for (const frame of frames) {
    const ids: Column[] = frame.rowNames ? [{ type: "text", values: frame.rowNames }] : [];
    if (first) {
      const header = frame.rowNames ? [frame.indexName, ...frame.names] : frame.names;
      out.putText(
        `${header.map((name) => (name === "NA" ? name : formatText(name, style))).join(style.delim) || '""'}\n`,
      );
      first = false;
    }
    const columns = [...ids, ...frame.columns];
    for (const [j, column] of frame.columns.entries()) checkWritable(column, frame.names[j]);
    const blockRows = Math.max(4, Math.floor(BLOCK_CELLS / Math.max(1, columns.length)));
    for (let row = 0; row < frame.nrow && columns.length > 0; row += blockRows) {
      out.putRows(columns, row, Math.min(frame.nrow, row + blockRows));
      if (out.size >= CHUNK_BYTES) yield out.take();
    }
  }
  yield out.take();
}

/** One text field, quoted where a reader would otherwise take it for something else. */
export function formatText(text: string, style: Style): string {
  const safe = style.escapeFormulas && /^[=+\-@\t\r]/.test(text) && !looksNumeric(text) ? `'${text}` : text;
  const ordinary = !/["\r\n\t;]|^[\s#!]|\s$/.test(safe) && !safe.includes(style.delim) && safe !== "NA";
  if (ordinary && (safe !== "" || style.delim !== " ")) return safe;
  return stringify([[safe]], { quoted: true, quoted_empty: true, eof: false });
}

function checkWritable(column: Column, name: string): void {
  if (
    column.type === "other" &&
    column.values.some((cell) => typeof cell === "object" && cell !== null && !(cell instanceof Date))
  ) {
    throw new InputError("it holds lists or objects, which a table file cannot", { column: name });
  }
}

function formatCell(column: Column, row: number, style: Style): string {
  const cell = cellAt(column, row);
  if (typeof cell === "string") return formatText(cell, style);
  if (typeof cell === "number") return formatNumber(cell);
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  if (!(cell instanceof Date) || Number.isNaN(cell.getTime()))
    return cell === null || cell instanceof Date ? "NA" : String(cell);
  return cell.toISOString().replace(column.type === "time" && column.unit === "days" ? /T.*/ : /\.000(?=Z)/, "");
}

class ByteSink {
  size = 0;
  #bytes = Buffer.allocUnsafe(4096);
  #view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
  #block = new Float64Array(0);
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  take(): Buffer {
    const taken = this.#bytes.subarray(0, this.size);
    this.size = 0;
    return taken;
  }

  putText(text: string, spare = 0): void {
    this.#reserve(text.length * 3 + spare);
    this.size += this.#bytes.write(text, this.size);
  }

  /** Numbers are first laid out by row in a block that fits the cache; NaN there sends a cell the slow way. */
  putRows(columns: Column[], start: number, end: number): void {
    const width = columns.length;
    if (this.#block.length < width * (end - start)) this.#block = new Float64Array(width * (end - start));
    for (const [j, column] of columns.entries())
      layOut(column.type === "number" ? column.values : undefined, start, end, this.#block, j, width);
    for (let row = start; row < end; row++) this.#putRow(columns, row, (row - start) * width);
  }

  #putRow(columns: Column[], row: number, first: number): void {
    const [block, width, delim] = [this.#block, columns.length, this.#style.delim.charCodeAt(0)];
    this.#reserve(width * NUMBER_BYTES);
    let view = this.#view;
    let at = this.size;
    for (let j = 0; j < width; j++) {
      if (j < 2) {
        // Most rows are an ID and then counts.
        const cursor = { at, index: first + j };
        putCounts(view, cursor, delim, block, first + width - 1);
        j = cursor.index - first;
        at = cursor.at;
      }
      const value = block[first + j];
      if (Number.isNaN(value)) {
        this.size = at;
        this.putText(formatCell(columns[j], row, this.#style) || (width === 1 ? '""' : ""), width * NUMBER_BYTES);
        view = this.#view;
        at = this.size;
      } else at = putNumber(view, at, value);
      view.setUint8(at++, delim);
    }
    view.setUint8(at - 1, 10);
    this.size = at;
  }

  #reserve(more: number): void {
    if (this.size + more <= this.#bytes.length) return;
    const grown = Buffer.allocUnsafe(2 * (this.size + more));
    this.#bytes.copy(grown, 0, 0, this.size);
    this.#bytes = grown;
    this.#view = new DataView(grown.buffer, grown.byteOffset, grown.length);
  }
}

function layOut(
  values: Numbers | undefined,
  start: number,
  end: number,
  block: Float64Array,
  first: number,
  step: number,
): void {
  let at = first;
  if (values instanceof Float64Array) for (let row = start; row < end; row++, at += step) block[at] = values[row];
  else if (values)
    for (let row = start; row < end; row++, at += step)
      block[at] = values[row] === NA_INTEGER ? Number.NaN : values[row];
  else for (let row = start; row < end; row++, at += step) block[at] = Number.NaN;
}
