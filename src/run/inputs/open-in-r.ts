import { basename, resolve } from "node:path";
import { pathInR } from "../../environment/choose-r.js";
import type { ProcessEnvironment } from "../../environment/process-environment.js";
import type { Environment } from "../../environment/resolve.js";
import type { RData, RDataRequest, ReadContext } from "../../read/options.js";
import { type Cells, fromTriplets } from "../../table/cells.js";
import { type Numbers, narrow } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import { checkLimit } from "../../table/limits.js";
import type { Frame } from "../../table/table.js";
import { frameFromR } from "../../values/frame.js";
import { fieldsOf, numbersOf, type RValue, stringsOf } from "../../values/r-value.js";
import { askR, environmentWithR } from "./ask-r.js";

/** Reads an R data file in an R that loads no packages. */
export async function openInR(
  source: string | AsyncGenerator<Buffer>,
  { file, wants, pick, isWorkspace }: RDataRequest,
  context: ReadContext,
  given?: Environment | ProcessEnvironment,
): Promise<RData> {
  const { engine, env, cwd } = await environmentWithR(given, context);
  // Without the methods package, an S4 object is just its attributes.
  const environment = {
    engine,
    cwd,
    libs: [],
    env: { ...env, R_DEFAULT_PACKAGES: "NULL", R_SCRIPT_DEFAULT_PACKAGES: "NULL" },
  };
  const path = typeof source === "string" ? pathInR(engine, resolve(source)) : undefined;
  const request = { path, name: basename(file), wants, pick, is_workspace: isWorkspace };
  return dataFrom(
    await askR(environment, file, request, context, typeof source === "string" ? undefined : source),
    file,
  );
}

function dataFrom(value: RValue, file: string): RData {
  const { kind, taken, others, frame, counts, rows, columns, lengths, lengths_kind, features, samples } =
    fieldsOf(value);
  const frameOf = (item: RValue | undefined): Frame | undefined =>
    item?.type === "list" ? frameFromR(item, () => []) : undefined;
  return {
    kind: stringsOf(kind)[0],
    taken: stringsOf(taken)[0],
    others: stringsOf(others),
    frame: frameOf(frame),
    matrix: counts
      ? {
          cells: cellsFrom(counts, file),
          rows: stringsOf(rows),
          columns: stringsOf(columns),
          lengths: lengths ? cellsFrom(lengths, file) : undefined,
          lengthsKind: stringsOf(lengths_kind)[0] as Counts["lengthsKind"],
          features: frameOf(features),
          samples: frameOf(samples),
        }
      : undefined,
  };
}

function cellsFrom(value: RValue, file: string): Cells {
  const { dim, x, i, j } = fieldsOf(value);
  const [nrow, ncol] = numbersOf(dim);
  const vector = (item: RValue | undefined): Numbers =>
    item?.type === "integer" || item?.type === "double" ? item.values : new Int32Array(0);
  const values = vector(x);
  checkLimit("rows", nrow, { file });
  checkLimit("columns", ncol, { file });
  checkLimit("cells", values.length, { file });
  if (i) return fromTriplets({ rows: vector(i) as Int32Array, columns: vector(j) as Int32Array, values }, nrow, ncol);
  return {
    kind: "dense",
    nrow,
    columns: Array.from({ length: ncol }, (_, k) => narrow(values.subarray(k * nrow, (k + 1) * nrow))),
  };
}
