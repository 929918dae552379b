import { closeSync, openSync } from "node:fs";
import { WraprError } from "../../errors.js";
import type { Inputs } from "../../read/inputs.js";
import type { Column } from "../../table/column.js";
import type { Frame } from "../../table/table.js";
import { decodeFile, isCutShort, readFully, type VectorInFile, wireError } from "../../values/decode.js";
import { frameFromR } from "../../values/frame.js";
import { itemsOf, numbersOf, type RValue, stringsOf } from "../../values/r-value.js";

const BLOCK_CELLS = 1 << 19;

/**
 * The table that a write_* helper left, in blocks of rows. A matrix is never in memory whole, unless `whole`
 * asks for one block; otherwise each block is overwritten by the next.
 */
export function* readHandedTable(path: string, inputs: Inputs, whole = false): Generator<Frame> {
  const value = locateTable(path);
  if (value && "offset" in value) return yield* readMatrix(path, value, inputs, whole);
  const refuse = (): never => {
    throw wireError("no table");
  };
  const frame = value?.type === "list" ? frameFromR(value, refuse) : refuse();
  yield { ...frame, indexName: idHeader(frame.rowNames, inputs) };
}

export function isHandedMatrix(path: string): boolean {
  const value = locateTable(path);
  return value !== null && "offset" in value;
}

/** R's notice that the file did not fit is lost when the same disk has no room for that either. */
function locateTable(path: string): RValue | VectorInFile {
  try {
    return decodeFile(path, (decoder) => decoder.locateValue());
  } catch (error) {
    if (!isCutShort(error)) throw error;
    const problem = `R could not write the whole table to ${path}; if that disk is full, set TMPDIR to another folder`;
    throw new WraprError("OUTPUT", problem, { cause: error });
  }
}

function* readMatrix(path: string, matrix: VectorInFile, inputs: Inputs, whole: boolean): Generator<Frame> {
  const [nrow, ncol] = numbersOf(matrix.attributes?.get("dim"));
  const dimnames = matrix.attributes?.get("dimnames");
  const [rows, columns] = itemsOf(dimnames);
  // R drops the row names of a matrix that has no rows left, but the header keeps its place for them.
  const rowNames = rows || nrow === 0 ? stringsOf(rows) : null;
  const names = columns ? stringsOf(columns) : Array.from({ length: ncol }, (_, j) => `V${j + 1}`);
  const indexName = stringsOf(dimnames?.attributes?.get("names"))[0] || idHeader(rowNames, inputs);
  const Storage = matrix.type === "integer" ? Int32Array : Float64Array;
  const blockRows = whole ? nrow : Math.min(nrow, Math.max(1000, Math.floor(BLOCK_CELLS / ncol)));
  const storage = new Storage(blockRows * ncol);
  const fd = openSync(path, "r");
  try {
    let start = 0;
    do {
      const count = Math.min(blockRows, nrow - start);
      const block = names.map((_, j): Column => {
        const values = storage.subarray(j * count, (j + 1) * count);
        readFully(fd, values, matrix.offset + (j * nrow + start) * Storage.BYTES_PER_ELEMENT);
        return { type: "number", values };
      });
      const ids = rowNames?.slice(start, start + count) ?? null;
      yield { indexName, rowNames: ids, names, columns: block, nrow: count, ...(count < nrow && { rowsInAll: nrow }) };
      start += count;
    } while (start < nrow);
  } finally {
    closeSync(fd);
  }
}

/** The input's header for the IDs: the sheet's where the rows are samples, else that of the counts. */
function idHeader(rowNames: string[] | null, { counts, metadata }: Inputs): string {
  const first = rowNames?.[0] ?? "";
  const isSample = (counts?.samples ?? metadata?.typed.rowNames)?.includes(first) && !counts?.features.includes(first);
  return isSample ? (metadata?.typed.indexName ?? "sample") : (counts?.indexName ?? "");
}
