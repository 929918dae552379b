import { type Column, NA_INTEGER } from "../../table/column.js";
import { formatCell, type Style } from "./cells.js";
import { COUNT_LIMIT, NUMBER_BYTES, putCounts, putNumber } from "./numbers.js";

const BLOCK_CELLS = 1 << 15;

/** Turns rows into delimited text. */
export class RowWriter {
  #size = 0;
  #bytes = Buffer.allocUnsafe(4096);
  #view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
  /** Some rows' cells, laid out by row so that they fit the cache. A negative count sends a cell to `others`. */
  #counts = new Int32Array(0);
  /** NaN sends it on to the slow way. */
  #others = new Float64Array(0);
  readonly #cursor = { at: 0, index: 0 };
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  /** The lines of these columns, which the next call overwrites. */
  format(columns: Column[]): Buffer {
    const [width, nrow] = [columns.length, columns[0].values.length];
    const step = Math.min(nrow, Math.max(4, Math.floor(BLOCK_CELLS / width)));
    if (this.#counts.length < width * step)
      [this.#counts, this.#others] = [new Int32Array(width * step), new Float64Array(width * step)];
    this.#size = 0;
    for (let start = 0; start < nrow; start += step) {
      const end = Math.min(nrow, start + step);
      for (let j = 0; j < width; j++) this.#layOut(columns[j], start, end, j, width);
      for (let row = start; row < end; row++) this.#putRow(columns, row, (row - start) * width);
    }
    return this.#bytes.subarray(0, this.#size);
  }

  #layOut({ type, values }: Column, start: number, end: number, first: number, step: number): void {
    if (type === "number" && values instanceof Float64Array)
      layOutDoubles(values, start, end, this.#counts, this.#others, first, step);
    else if (type === "number" && values instanceof Int32Array)
      layOutIntegers(values, start, end, this.#counts, this.#others, first, step);
    else {
      for (let row = start, at = first; row < end; row++, at += step) {
        this.#counts[at] = -1;
        this.#others[at] = Number.NaN;
      }
    }
  }

  #putRow(columns: Column[], row: number, first: number): void {
    const cursor = this.#cursor;
    const width = columns.length;
    const delim = this.#style.delim.charCodeAt(0);
    this.#reserve(width * NUMBER_BYTES);
    cursor.at = this.#size;
    for (cursor.index = first; cursor.index < first + width; cursor.index++) {
      putCounts(this.#view, cursor, delim, this.#counts, first + width);
      if (cursor.index === first + width) break;
      const value = this.#others[cursor.index];
      if (Number.isNaN(value)) {
        const text = formatCell(columns[cursor.index - first], row, this.#style) || (width === 1 ? '""' : "");
        this.#size = cursor.at;
        this.#reserve(text.length * 3 + width * NUMBER_BYTES);
        cursor.at += this.#bytes.write(text, cursor.at);
      } else cursor.at = putNumber(this.#view, cursor.at, value);
      this.#view.setUint8(cursor.at++, delim);
    }
    this.#view.setUint8(cursor.at - 1, 10);
    this.#size = cursor.at;
  }

  #reserve(more: number): void {
    if (this.#size + more <= this.#bytes.length) return;
    const grown = Buffer.allocUnsafe(2 * (this.#size + more));
    this.#bytes.copy(grown, 0, 0, this.#size);
    this.#bytes = grown;
    this.#view = new DataView(grown.buffer, grown.byteOffset, grown.length);
  }
}

function layOutDoubles(
  values: Float64Array,
  start: number,
  end: number,
  counts: Int32Array,
  others: Float64Array,
  first: number,
  step: number,
): void {
  for (let row = start, at = first; row < end; row++, at += step) {
    const value = values[row];
    const count = value | 0;
    // Dividing tells 0 from -0.
    if (count === value && count >>> 0 < COUNT_LIMIT && 1 / value > 0) counts[at] = count;
    else {
      counts[at] = -1;
      others[at] = value;
    }
  }
}

function layOutIntegers(
  values: Int32Array,
  start: number,
  end: number,
  counts: Int32Array,
  others: Float64Array,
  first: number,
  step: number,
): void {
  for (let row = start, at = first; row < end; row++, at += step) {
    const value = values[row];
    if (value >>> 0 < COUNT_LIMIT) counts[at] = value;
    else {
      counts[at] = -1;
      others[at] = value === NA_INTEGER ? Number.NaN : value;
    }
  }
}
