import { InputError, type Place } from "../../errors.js";
import { tryStat } from "../../files.js";
import { type Column, cellAt, pickRows, textsOf } from "../../table/column.js";
import type { Frame, Table } from "../../table/table.js";
import { quote } from "../../text.js";
import { isStandardInput } from "../bytes/chunks.js";
import type { ReadContext, ReadOptions } from "../options.js";
import { noteLayout, type OpenTable, readBody, withTable } from "./body.js";
import { countTypes, inferColumn } from "./cells/column-type.js";
import { looksLikeCode, NumberReader } from "./cells/number-reader.js";
import { findLayout } from "./layout.js";

/** A table whose ID column is not chosen yet. */
export interface Sheet {
  file: string;
  names: string[];
  /** The cells as they were written, where that is known. */
  written: Column[];
  typed: Column[];
  lines: number[];
  /** The default ID column. */
  idField: number;
  /** For a sheet that was read from text, whose types can be decided again. */
  numberFormat?: NumberFormat;
}

interface NumberFormat {
  delim: string;
  decimal?: "." | ",";
  /** The decimal mark was given for another file. */
  isHint?: boolean;
}

interface SheetOptions extends ReadOptions {
  /** Keep the text of numbers too, which only a small table can afford. */
  keepText?: boolean;
}

/** A numeric column of a long file turned out to hold text. */
class TextFound extends Error {}

export async function loadSheet(source: string | Table, options: SheetOptions, context: ReadContext): Promise<Sheet> {
  if (typeof source !== "string") return sheetOfTable(source);
  const rereadable = !options.keepText && !isStandardInput(source) && tryStat(source)?.isFile() === true;
  const read = (guess: boolean): Promise<Sheet> =>
    withTable(source, options, context, (table) => readSheet(table, options, guess));
  try {
    return await read(rereadable);
  } catch (error) {
    if (error instanceof TextFound) return read(false);
    throw error;
  }
}

export async function readSheet(table: OpenTable, options: SheetOptions, guess: boolean): Promise<Sheet> {
  const { file } = table.lines;
  const layout = findLayout(table.head.records, {
    file,
    delim: table.delim,
    headerLine: options.headerLine,
    numeric: false,
  });
  const names = layout.names ?? Array.from({ length: layout.width }, (_, j) => `column${j + 1}`);
  const { idField } = layout;
  const numeric = names.map((_, j) => {
    if (!guess || table.head.whole || j <= idField) return false;
    const cells = layout.rows.map(({ fields }) => fields[j] ?? "");
    const { numbers, strings } = countTypes(cells);
    return (
      numbers > 0 &&
      strings === 0 &&
      !cells.some((cell) => looksLikeCode(cell) || (table.delim === "," && cell.includes(",")))
    );
  });
  const onText = (): never => {
    throw new TextFound();
  };
  const body = await readBody(table, { layout, numeric, onText, codesAreText: true });
  noteLayout(table, layout);
  const numberFormat = { delim: table.delim, decimal: table.decimal, isHint: table.context.dialectIsHint };
  const written: Column[] = [];
  const typed = body.columns.map((cells, j): Column => {
    if (!Array.isArray(cells)) {
      written[j] = { type: "number", values: cells };
      return written[j];
    }
    const place = (row: number): Place => ({ file, line: body.lines[row], column: names[j] });
    const reader = readerFor(numberFormat, cells);
    const onAmbiguous = (problem: string): void =>
      table.context.notify(`${problem}\n  the column is kept as text`, "note");
    const column = inferColumn(cells, reader, place, j > idField ? onAmbiguous : undefined);
    const comma = column.type === "number" && j > idField ? cells.findIndex((cell) => cell?.includes(",")) : -1;
    if (comma >= 0 && table.delim !== ";" && table.decimal === undefined) {
      table.context.notify(
        new InputError(
          `${quote(cells[comma] ?? "")} was read with a decimal comma; --decimal . keeps it text`,
          place(comma),
        ).message,
        "note",
      );
    }
    written[j] = comma >= 0 ? column : { type: "text", values: cells };
    return column;
  });
  return { file, names, written, typed, lines: body.lines, idField, numberFormat };
}

/** These rows of a column, with the type that they would have if the sheet had no others. */
export function typeRows(sheet: Sheet, field: number, rows: readonly number[]): Column {
  const { file, numberFormat } = sheet;
  const [typed, written] = [sheet.typed[field], sheet.written[field]].map((column) => pickRows(column, rows));
  if (!numberFormat || typed.type !== "text" || written.type !== "text") return typed;
  return inferColumn(written.values, readerFor(numberFormat, written.values), () => ({ file }));
}

function readerFor({ decimal, delim, isHint }: NumberFormat, cells: (string | null)[]): NumberReader {
  const given = isHint && decimal === "," && !cells.some((cell) => cell?.includes(",")) ? undefined : decimal;
  return new NumberReader(given ?? (delim === "," ? "." : undefined), delim, [], given !== undefined && !isHint);
}

export function sheetOfTable(table: Table): Sheet {
  const { indexName, rowNames, names, columns } = table.frame;
  const all: Column[] = [{ type: "text", values: [...table.rowNames] }, ...columns];
  const idField = rowNames === null && columns[0]?.type === "text" ? 1 : 0;
  return { file: "the metadata table", names: [indexName, ...names], written: all, typed: all, lines: [], idField };
}

export function idsOf(sheet: Sheet, field: number): string[] {
  return textsOf(sheet.written[field]);
}

/** The sheet with one column as its row names. Row numbers before the IDs are left out. */
export function sheetFrame(sheet: Sheet, cells: "typed" | "written", idField = sheet.idField): Frame {
  const rowNames = idsOf(sheet, idField);
  const others = [...sheet.names.keys()].filter(
    (j) => j !== idField && (j >= sheet.idField || idField < sheet.idField),
  );
  return {
    indexName: sheet.names[idField],
    rowNames,
    names: others.map((j) => sheet.names[j]),
    columns: others.map((j) => sheet[cells][j]),
    nrow: rowNames.length,
  };
}

/** All columns, with no row names. */
export function plainFrame(sheet: Sheet, cells: "typed" | "written"): Frame {
  const nrow = sheet.typed[0]?.values.length ?? 0;
  return { indexName: "", rowNames: null, names: sheet.names, columns: sheet[cells], nrow };
}

/** A sheet from columns of text, each typed where that loses nothing. */
export function sheetOfTexts(file: string, names: string[], columns: (string | null)[][], lines: number[] = []): Sheet {
  const numberFormat = { delim: "\t" };
  const typed = columns.map((cells) => inferColumn(cells, readerFor(numberFormat, cells), () => ({ file })));
  const written = columns.map((values): Column => ({ type: "text", values }));
  return { file, names, written, typed, lines, idField: 0, numberFormat };
}

/** For a table without a header, whose first row was taken for one. */
export function withHeaderAsRow({ file, names, written, lines }: Sheet): Sheet {
  return sheetOfTexts(
    file,
    names.map((_, j) => `column${j + 1}`),
    written.map((column, j) => [
      names[j],
      ...textsOf(column).map((text, row) => (cellAt(column, row) === null ? null : text)),
    ]),
    [1, ...lines],
  );
}
