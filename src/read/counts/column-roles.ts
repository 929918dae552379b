import { InputError, type Notify } from "../../errors.js";
import { didYouMean, quote, repeated, shellLine } from "../../text.js";
import type { Reading } from "../formats/format.js";
import { isAnnotationName } from "../formats/known-columns.js";
import { tally } from "../grid/cells/column-type.js";
import { haveOneShape, isIdHeader } from "../grid/id-column.js";
import type { Layout } from "../grid/layout.js";
import type { CountsOptions } from "../options.js";

/** A column whose first cells do not tell is "open": it is read as text, and judged whole. */
export type Role = "row number" | "id" | "annotation" | "sample" | "open";

/** What each column of a counts file is, by its name and its first cells. */
export function assignRoles(format: Reading, options: CountsOptions, file: string, notify: Notify): Role[] {
  const { layout } = format;
  const { annotationColumns: named, idColumn } = options;
  for (const name of named ?? []) fieldOf(layout, name, "--annotation-columns", file);
  const idField =
    idColumn === undefined ? chooseIds(layout, file, notify) : fieldOf(layout, idColumn, "--id-column", file);
  return Array.from({ length: layout.width }, (_, j): Role => {
    if (j === idField) return "id";
    if (j < layout.idField) return "row number";
    const name = layout.names?.[j] ?? "";
    const formerIds = j === layout.idField && (name === "" || isIdHeader(name));
    if (formerIds || format.annotation.includes(j) || (named ? named.includes(name) : isAnnotationName(name)))
      return "annotation";
    const { numbers, words } = tally(layout.rows.map(({ fields }) => fields[j]));
    return numbers > words || format.declared ? "sample" : "open";
  });
}

function fieldOf({ names }: Layout, name: string, flag: string, file: string): number {
  if (names?.includes(name)) return names.indexOf(name);
  throw new InputError(`${flag} names no column ${quote(name)}${didYouMean(name, names ?? [])}`, { file });
}

/** The first column, unless it is plainly a sample: a table may have its IDs last, or none. */
function chooseIds({ names, rows, idField }: Layout, file: string, notify: Notify): number {
  const cellsOf = (j: number): string[] => rows.map(({ fields }) => fields[j] ?? "");
  const isNumeric = (j: number): boolean => tally(cellsOf(j)).numbers === rows.length;
  const first = names?.[idField];
  if (!names || !first || isIdHeader(first) || isAnnotationName(first) || !isNumeric(idField)) return idField;
  const likeSamples = names.some((name, j) => j > idField && haveOneShape(name, first) && isNumeric(j));
  const other = names.findIndex((name, j) => j > idField && isIdHeader(name) && tally(cellsOf(j)).numbers === 0);
  if (likeSamples && other >= 0) {
    notify(`${file}: the IDs are those of ${quote(names[other])}, since ${quote(first)} is a sample`, "note");
    return other;
  }
  if (likeSamples || other > idField + 1 || repeated(cellsOf(idField)).length > 0) {
    const way =
      other < 0
        ? "add a column of IDs, or name one with --id-column"
        : `give ${shellLine(["--id-column", names[other]])}`;
    notify(`${file}: the numbers in ${quote(first)} were taken for the gene IDs; if it is a sample, ${way}`, "warning");
  }
  return idField;
}
