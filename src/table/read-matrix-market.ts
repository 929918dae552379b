import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, reasonOf } from "../errors.js";
import { listNames, plural, quote } from "../text.js";
import { fromTriplets, type Sparse, transpose } from "./cells.js";
import type { Column } from "./column.js";
import type { Counts } from "./counts.js";
import { checkLimit } from "./limits.js";
import { openLines } from "./lines.js";
import type { ReadContext } from "./options.js";
import { sketchFields } from "./record.js";
import { RowStore } from "./row-store.js";
import { scanRows } from "./scan.js";

const MATRIX_FILE = /^(.*?)(?:matrix)?\.mtx(?:\.gz)?$/i;
const FEATURE_FIELDS = ["gene_name", "feature_type", "chromosome", "start", "end"];

export function isMatrixMarket(path: string): boolean {
  try {
    return MATRIX_FILE.test(path) || statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The three files of a 10x folder. GEO puts the same prefix before each name. */
export function findMatrixFiles(path: string): { matrix: string; features: string; barcodes: string } {
  let [folder, names] = [path, [] as string[]];
  try {
    if (!statSync(path).isDirectory()) folder = dirname(path);
    names = readdirSync(folder).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`cannot read it: ${reasonOf(error)}`, { file: path });
  }
  const found = folder === path ? names.filter((name) => MATRIX_FILE.test(name)) : [basename(path)];
  const matrices = found.filter((name) => !found.includes(`${name}.gz`));
  if (matrices.length === 0) throw new InputError("this folder holds no matrix.mtx or matrix.mtx.gz", { file: path });
  if (matrices.length > 1)
    throw new InputError(`this folder holds several matrices; give one of ${listNames(matrices)}`, { file: path });
  const prefix = MATRIX_FILE.exec(matrices[0])?.[1] ?? "";
  // Another sample's list, which starts with another accession, must not be taken for this one's.
  const prefixFits = (name: string): boolean =>
    /^(features|genes|barcodes)/.test(name) || name.split(/[_.]/)[0] === prefix.split(/[_.]/)[0];
  const beside = (...kinds: string[]): string => {
    const wanted = kinds.flatMap((kind) =>
      ["", "_", "."].flatMap((joint) =>
        [".tsv", ".tsv.gz", ".txt", ".txt.gz"].map((end) => prefix + joint + kind + end),
      ),
    );
    const alike = names.filter(
      (candidate) => kinds.some((kind) => candidate.includes(kind)) && /\.(tsv|txt)(\.gz)?$/.test(candidate),
    );
    const twin = kinds.map((kind) => matrices[0].replace("matrix", kind).replace(".mtx", ".tsv"));
    const name =
      [...wanted, ...twin].find((candidate) => names.includes(candidate)) ??
      (alike.length === 1 && prefixFits(alike[0]) ? alike[0] : undefined);
    if (!name)
      throw new InputError(`found no ${prefix}${kinds[0]}.tsv or ${prefix}${kinds[0]}.tsv.gz beside ${matrices[0]}`, {
        file: folder,
      });
    return join(folder, name);
  };
  return { matrix: join(folder, matrices[0]), features: beside("features", "genes"), barcodes: beside("barcodes") };
}

export async function readMatrixMarket(path: string, outer: ReadContext): Promise<Counts> {
  const context = { ...outer, label: undefined };
  const files = findMatrixFiles(path);
  const features = await readList(files.features, context);
  const samples = (await readList(files.barcodes, context)).map(([barcode]) => barcode);
  const matrix = await readEntries(files.matrix, context);
  const [nrow, ncol] = [matrix.nrow, matrix.starts.length - 1];
  const upright = nrow === features.length && ncol === samples.length;
  if (!upright && (ncol !== features.length || nrow !== samples.length)) {
    const lists = `${basename(files.features)} lists ${features.length} and ${basename(files.barcodes)} ${samples.length}`;
    throw new InputError(`the matrix is ${nrow} x ${ncol}, but ${lists}`, { file: files.matrix });
  }
  if (!upright) context.notify(`${files.matrix} has the barcodes in rows, and was transposed`, "note");
  const annotation = FEATURE_FIELDS.slice(0, (features[0]?.length ?? 1) - 1).map((name, j) => {
    const column: Column = { type: "text", values: features.map((fields) => fields[j + 1] ?? null) };
    return { name, written: column, typed: column, position: 0 };
  });
  return {
    file: path,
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

async function readList(path: string, context: ReadContext): Promise<string[][]> {
  const rows: string[][] = [];
  for await (const chunk of (await openLines(path, {}, context)).chunks) {
    for (const line of chunk.toString().split("\n")) if (line.trim() !== "") rows.push(sketchFields(line, "\t"));
    checkLimit("rows", rows.length, { file: path });
  }
  return rows;
}

async function readEntries(file: string, context: ReadContext): Promise<Sparse> {
  const plan = { delim: 32, slots: Int32Array.of(0, 1, 2), mark: 46, line: 1 };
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
