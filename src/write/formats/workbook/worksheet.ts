import { WraprError } from "../../../errors.js";
import { type Column, cellAt, type Frame } from "../../../table/column.js";

export const MAX_CELL_LENGTH = 32_767;
export const MAIN_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
/** Positions among the cell formats of the styles in package.ts. */
const STYLE = { text: 1, header: 2, days: 3, seconds: 4 };
/** Formatting this many cells blocks the event loop for about 10 ms. */
const PIECE_CELLS = 20_000;
const WIDTH = { min: 12, max: 50, rowsSeen: 200 };
/** Excel counts days from the end of 1899. */
const DAYS_BEFORE_1970 = 25_569;

/** A sheet's XML, in pieces. Its header stays in view, and has buttons to sort and filter. */
export function* worksheet(frame: Frame): Generator<string> {
  const { indexName, rowNames, nrow } = frame;
  const names = rowNames ? [indexName, ...frame.names] : frame.names;
  const columns: Column[] = rowNames ? [{ type: "text", values: rowNames }, ...frame.columns] : frame.columns;
  const letters = names.map((_, j) => columnLetters(j));
  const widths = columns.map(
    (column, j) => `<col min="${j + 1}" max="${j + 1}" width="${widthOf(names[j], column)}" customWidth="1"/>`,
  );
  const header = names.map((name, j) => textCell(`${letters[j]}1`, name, STYLE.header));
  const range = `A1:${letters.at(-1) ?? "A"}${nrow + 1}`;
  yield `<worksheet xmlns="${MAIN_NAMESPACE}"><dimension ref="${range}"/><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
    `${names.length > 0 ? `<cols>${widths.join("")}</cols>` : ""}<sheetData><row r="1">${header.join("")}</row>`;
  const step = Math.ceil(PIECE_CELLS / Math.max(1, columns.length));
  for (let start = 0; start < nrow; start += step) {
    let piece = "";
    for (let row = start; row < Math.min(nrow, start + step); row++) {
      piece += `<row r="${row + 2}">`;
      for (const [j, column] of columns.entries()) piece += cellOf(`${letters[j]}${row + 2}`, column, row);
      piece += "</row>";
    }
    yield piece;
  }
  yield `</sheetData><autoFilter ref="${range}"/></worksheet>`;
}

/** A, B, ... Z, AA. */
export function columnLetters(index: number): string {
  return (index < 26 ? "" : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

function widthOf(name: string, column: Column): number {
  const seen = Array.from({ length: Math.min(WIDTH.rowsSeen, column.values.length) }, (_, row) => cellAt(column, row));
  const lengths = seen.map((cell) => (typeof cell === "string" ? cell.length + 3 : cell instanceof Date ? 20 : 0));
  return Math.min(WIDTH.max, Math.max(WIDTH.min, name.length + 4, ...lengths));
}

function cellOf(place: string, column: Column, row: number): string {
  const cell = cellAt(column, row);
  if (cell === null) return "";
  if (typeof cell === "number" && Number.isFinite(cell)) return `<c r="${place}"><v>${cell}</v></c>`;
  if (typeof cell === "boolean") return `<c r="${place}" t="b"><v>${Number(cell)}</v></c>`;
  if (cell instanceof Date && !Number.isNaN(cell.getTime())) {
    const style = STYLE[column.type === "time" ? column.unit : "seconds"];
    return `<c r="${place}" s="${style}"><v>${cell.getTime() / 86_400_000 + DAYS_BEFORE_1970}</v></c>`;
  }
  return textCell(place, typeof cell === "number" ? String(cell).replace("inity", "") : String(cell), STYLE.text);
}

/** Text is stored as text, so that Excel makes no date of MARCH1 and runs no formula. */
function textCell(place: string, text: string, style: number): string {
  if (text.length > MAX_CELL_LENGTH)
    throw new WraprError(
      "OUTPUT",
      `a workbook's cell holds at most ${MAX_CELL_LENGTH} characters; name the output .csv or .rds`,
    );
  const keepsSpace = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : "";
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t${keepsSpace}>${escapeXml(text)}</t></is></c>`;
}

/** XML cannot hold control characters, so a workbook spells them _x0001_, and the start of such a text _x005F_. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\p{Cc}\ufffe\uffff]|_(?=x[\dA-Fa-f]{4}_)/gu, (char) => {
    const code = char.charCodeAt(0);
    return '&<>"\t\n\r'.includes(char) ? `&#${code};` : `_x${code.toString(16).toUpperCase().padStart(4, "0")}_`;
  });
}
