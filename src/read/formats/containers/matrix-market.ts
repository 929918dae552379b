import { basename, join } from "node:path";
import { InputError } from "../../../errors.js";
import { fromTriplets, type Sparse, transpose } from "../../../table/cells.js";
import type { Column } from "../../../table/column.js";
import type { Counts } from "../../../table/counts.js";
import { checkLimit } from "../../../table/limits.js";
import { plural, quote } from "../../../text.js";
import type { Collection } from "../../bytes/collection.js";
import { sketchFields } from "../../grid/fields.js";
import { isIdHeader } from "../../grid/id-column.js";
import { openLines } from "../../grid/lines.js";
import { RowStore } from "../../grid/scanner/row-store.js";
import { planScan, scanRows } from "../../grid/scanner/rows.js";
import type { ReadContext } from "../../options.js";
import { findMatrixFiles } from "./matrix-market-files.js";

const FEATURE_FIELDS = ["gene_name", "feature_type", "chromosome", "start", "end"];

/** A 10x folder, or another MatrixMarket file with its two lists beside it. `file` names it in messages. */
export async function readMatrixMarket(
  collection: Collection,
  name: string,
  file: string,
  context: ReadContext,
): Promise<Counts> {
  const files = findMatrixFiles(collection, name, context.notify);
  const readOne = async <T>(member: string, read: (path: string, inner: ReadContext) => Promise<T>): Promise<T> => {
    const results: T[] = [];
    await collection.visit([member], async (_, path, inner) => void results.push(await read(path, inner)));
    return results[0];
  };
  const matrix = await readOne(files.matrix, readEntries);
  const [nrow, ncol] = [matrix.nrow, matrix.starts.length - 1];
  const list = (path: string, inner: ReadContext): Promise<string[][]> => readList(path, [nrow, ncol], inner);
  const features = await readOne(files.features, list);
  const samples = (await readOne(files.barcodes, list)).map(([barcode]) => barcode);
  const place = { file: join(collection.file, name) };
  const upright = nrow === features.length && ncol === samples.length;
  if (!upright && (ncol !== features.length || nrow !== samples.length)) {
    const lists = `${basename(files.features)} lists ${features.length} and ${basename(files.barcodes)} ${samples.length}`;
    throw new InputError(`the matrix is ${nrow} x ${ncol}, but ${lists}`, place);
  }
  if (!upright) context.notify(`${place.file} has the barcodes in rows, and was transposed`, "note");
  const annotation = FEATURE_FIELDS.slice(0, (features[0]?.length ?? 1) - 1).map((name, j) => {
    const column: Column = { type: "text", values: features.map((fields) => fields[j + 1] ?? null) };
    return { name, written: column, typed: column, position: 0 };
  });
  return {
    file,
    format: "10x MatrixMarket",
    plain: false,
    indexName: "gene_id",
    features: features.map(([id]) => id),
    lines: [],
    samples,
    cells: upright ? matrix : transpose(matrix),
    annotation,
    summaryRows: [],
  };
}

/** A list that R or pandas has written may have a header and row numbers. `sizes` are the matrix's. */
async function readList(path: string, sizes: number[], context: ReadContext): Promise<string[][]> {
  const rows: string[][] = [];
  const csv = /\.csv(\.gz)?$/.test(path);
  for await (const chunk of (await openLines(path, {}, context)).chunks) {
    for (const line of chunk.toString().split("\n")) {
      const delim = line.includes("\t") ? "\t" : csv ? "," : line.includes('" "') ? " " : "\t";
      if (line.trim() !== "") rows.push(sketchFields(line, delim));
    }
    checkLimit("rows", rows.length, { file: path });
  }
  const [first = "-"] = rows[0] ?? [];
  if (sizes.includes(rows.length - 1) && (isIdHeader(first) || /^(|x|V1|barcodes|bc_wells)$/.test(first))) {
    context.notify(`${path}: passed over its header`, "note");
    rows.shift();
  }
  const start = Number(rows[0]?.[0]);
  if (!(start <= 1 && rows.every((fields, i) => fields.length > 1 && fields[0] === String(start + i)))) return rows;
  context.notify(`${path}: the first column numbers the rows; the IDs are those of the second`, "note");
  return rows.map((fields) => fields.slice(1));
}

async function readEntries(file: string, context: ReadContext): Promise<Sparse> {
  const plan = planScan([true, true, true], " ", 1);
  plan.mark = 46;
  let shape: number[] | undefined;
  let store: RowStore | undefined;
  for await (const bytes of (await openLines(file, {}, context)).chunks) {
    for (let at = 0; at < bytes.length; plan.line++) {
      if (store) at = scanRows(bytes, at, plan, store);
      if (at >= bytes.length) break;
      const end = bytes.indexOf(10, at) + 1;
      const [text, place] = [bytes.toString("utf8", at, end).trim(), { file, line: plan.line }];
      at = end;
      if (plan.line === 1 && !/^%%MatrixMarket\s+matrix\s+coordinate\s+(integer|real|double)\s+general$/i.test(text)) {
        throw new InputError(
          `expected "%%MatrixMarket matrix coordinate integer general" (or real), found ${quote(text)}`,
          place,
        );
      }
      if (text === "" || text[0] === "%") continue;
      const numbers = text
        .split(/\s+/)
        .map((word) => (/^[-+\d.]+(e[-+]?\d+)?$/i.test(word) ? Number(word) : Number.NaN));
      if (
        numbers.length !== 3 ||
        numbers.some(Number.isNaN) ||
        (!store && !numbers.every((size) => Number.isInteger(size) && size >= 0))
      ) {
        throw new InputError(`expected three numbers, found ${quote(text)}`, place);
      }
      if (store) {
        store.scratch.set(numbers, store.at);
        store.endRow(plan.line);
      } else {
        shape = numbers;
        checkLimit("rows", Math.max(shape[0], shape[1]), place);
        checkLimit("cells", shape[2], place);
        store = new RowStore(file, 0, 3, shape[2], false);
      }
    }
  }
  if (!shape || !store) throw new InputError("the file ends before the matrix's size", { file });
  const [rows, columns, values] = store.finish();
  if (values.length !== shape[2]) {
    throw new InputError(`it declares ${plural(shape[2], "value")}, but holds ${values.length}; is it cut short?`, {
      file,
    });
  }
  const [nrow, ncol] = shape;
  return fromTriplets(
    { rows: fromOne(rows, nrow, file, "row"), columns: fromOne(columns, ncol, file, "column"), values },
    nrow,
    ncol,
  );
}

/** Positions counted from 0. */
function fromOne(positions: Int32Array | Float64Array, size: number, file: string, kind: string): Int32Array {
  const shifted = positions instanceof Int32Array ? positions : new Int32Array(positions.length);
  for (let k = 0; k < positions.length; k++) {
    const position = positions[k];
    if (!(position >= 1 && position <= size && Number.isInteger(position))) {
      throw new InputError(`entry ${k + 1} is in ${kind} ${position}, but the matrix has ${plural(size, kind)}`, {
        file,
      });
    }
    shifted[k] = position - 1;
  }
  return shifted;
}
