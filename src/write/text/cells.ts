import { stringify } from "csv-stringify/sync";
import { InputError } from "../../errors.js";
import { looksNumeric } from "../../read/grid/cells/number-reader.js";
import { type Column, cellAt } from "../../table/column.js";
import { formatNumber } from "./numbers.js";

export interface Style {
  delim: string;
  /** Put an apostrophe before text that a spreadsheet would run as a formula. */
  escapeFormulas?: boolean;
}

/** One text field, quoted where a reader would otherwise take it for something else. */
export function formatText(text: string, style: Style): string {
  const safe = style.escapeFormulas && /^[=+\-@\t\r]/.test(text) && !looksNumeric(text) ? `'${text}` : text;
  const ordinary = !/["\r\n\t;]|^[\s#!]|\s$/.test(safe) && !safe.includes(style.delim) && safe !== "NA";
  if (ordinary && (safe !== "" || style.delim !== " ")) return safe;
  return stringify([[safe]], { quoted: true, quoted_empty: true, eof: false });
}

export function checkWritable(column: Column, name: string): void {
  if (
    column.type === "other" &&
    column.values.some((cell) => typeof cell === "object" && cell !== null && !(cell instanceof Date))
  ) {
    throw new InputError("it holds lists or objects, which a table file cannot", { column: name });
  }
}

export function formatCell(column: Column, row: number, style: Style): string {
  const cell = cellAt(column, row);
  if (typeof cell === "string") return formatText(cell, style);
  if (typeof cell === "number") return formatNumber(cell);
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  if (!(cell instanceof Date) || Number.isNaN(cell.getTime()))
    return cell === null || cell instanceof Date ? "NA" : String(cell);
  return cell.toISOString().replace(column.type === "time" && column.unit === "days" ? /T.*/ : /\.000(?=Z)/, "");
}
