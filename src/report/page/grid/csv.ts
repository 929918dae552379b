import { cellText, type ResultColumn } from "../../../results/result-table.js";

export function csvOf(columns: ResultColumn[], rows: number[]): Blob {
  const lines = rows.map((row) =>
    columns.map((column) => {
      const text = cellText(column, row);
      return text === null ? "NA" : Array.isArray(column.values) ? field(text) : text;
    }),
  );
  const text = [columns.map((column) => field(column.name)), ...lines].map((cells) => `${cells.join(",")}\n`).join("");
  // Excel reads UTF-8 only after a byte order mark, which other programs are better off without.
  return new Blob([/\P{ASCII}/u.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
}

/** This file goes to a spreadsheet, so an apostrophe stands before what that would run as a formula. */
function field(text: string): string {
  const safe = /^[=+\-@\t\r]/.test(text) && !/^[+-](\d*\.?\d+)?$/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$|^NA$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
