import { InputError } from "../errors.js";
import { plural, quote } from "../text.js";
import { commonest, type HeadRecord } from "./head.js";
import { checkLimit } from "./limits.js";
import { isMissingText, looksNumeric } from "./number-reader.js";
import { filledWidth, sketchFields } from "./record.js";

export interface Row extends HeadRecord {
  fields: string[];
}

/** Where a table starts and what its columns are called. */
export interface Layout {
  /** A name for each field of a row; null when the file has no header. */
  names: string[] | null;
  width: number;
  /** How many empty fields stand before the table on each line. */
  margin: number;
  /** The header lacks a field for the row names, as write.table leaves it. */
  short: boolean;
  headerLine: number;
  /** Titles and comments above the header. */
  above: Row[];
  /** The first rows of the body. */
  rows: Row[];
}

type Located = Omit<Layout, "margin">;

const ID_HEADER =
  /^#?((gene|feature|transcript|tx|target|probe|probeset|peak|otu|asv|mirna|protein|tracking|sample|cell|ensembl|entrez|row)s?[ ._-]?)*(id|ids|name|names|symbol|barcode|id_ref)?$/i;

function isIdHeader(name: string): boolean {
  return name !== "" && ID_HEADER.test(name);
}

interface LayoutHints {
  file: string;
  delim: string;
  headerLine?: number;
  /** The table is one of counts, so that a line of numbers is most likely no header. */
  numeric: boolean;
}

export function findLayout(records: HeadRecord[], hints: LayoutHints): Layout {
  const { file, delim } = hints;
  const all = records
    .map((record) => ({ ...record, fields: sketchFields(record.text, delim) }))
    .filter((row) => filledWidth(row.fields) > 0);
  for (const row of all) checkLimit("columns", row.fields.length, { file, line: row.line });
  // A table that starts in a spreadsheet's second column has an empty one before it.
  const body = all.filter((row) => !row.comment && row.fields.filter(Boolean).length > 1);
  const margin = body.length > 1 ? Math.min(...body.map(({ fields }) => fields.findIndex(Boolean))) : 0;
  const rows = all.map((row) =>
    row.fields.findIndex(Boolean) >= margin ? { ...row, fields: row.fields.slice(margin) } : row,
  );
  return { ...locateTable(rows, hints), margin };
}

function locateTable(all: Row[], hints: LayoutHints): Located {
  const { file, headerLine } = hints;
  const plain = all.filter((row) => !row.comment);
  if (plain.length === 0)
    throw new InputError(all.length > 0 ? "the file holds only comments" : "the file is empty", { file });
  if (headerLine === 0) return withoutHeader(all, all.indexOf(plain[0]));
  if (headerLine !== undefined) {
    const at = all.findIndex((row) => row.line === headerLine);
    if (at < 0)
      throw new InputError("the header is said to be here, but the line is blank", { file, line: headerLine });
    return withHeader(all, at, file);
  }
  const first = all.indexOf(findFirstRow(plain, hints.numeric));
  const body = all.slice(first + 1);
  const comment = all[first - 1];
  if (comment?.comment && isCommentedHeader(comment, all[first], body, hints.numeric))
    return withHeader(all, first - 1, file);
  if (!hints.numeric || !isData(all[first], body)) return withHeader(all, first, file);
  // A line of words above numbers is a header of the wrong width, unless it is a lone title.
  const broken = all.slice(0, first).findLast((row) => !row.comment && filledWidth(row.fields) > 1);
  return broken ? withHeader(all, all.indexOf(broken), file) : withoutHeader(all, first);
}

/** The first line that is no title. */
function findFirstRow(rows: Row[], numeric: boolean): Row {
  const filled = (row: Row): number => row.fields.filter((field) => field !== "").length;
  const tabular = rows.filter((row) => filled(row) > 1);
  if (tabular.length === 0) return rows[0];
  const raw = commonest(tabular.map((row) => row.fields.length));
  const width = widest(tabular.filter((row) => row.fields.length === raw));
  const hasNumbers = (row: Row): boolean => row.fields.slice(1).some(looksNumeric);
  for (const [at, row] of rows.entries()) {
    const next = rows[at + 1];
    if (!next || filled(row) >= width || (isIdHeader(row.fields[0]) && filled(row) > 1)) return row;
    const nextIsHeader =
      isIdHeader(next.fields[0]) ||
      next.fields[0] === "" ||
      (numeric ? !hasNumbers(next) : namesNumbers(next, rows.slice(at + 2)));
    const lone = filled(row) === 1 && (width > 2 || filled(next) === 1);
    const fits = filledWidth(row.fields) >= width - 1 || (filled(row) > 1 && hasNumbers(row) && numeric);
    // A line that might be a damaged header is never passed over for a line of data.
    if (!lone && (!nextIsHeader || (fits && row.fields[0] === "" && !numeric))) {
      if (fits || filled(next) >= width) return row;
    }
    if (width === 2 && filled(row) === 1 && row.fields[0] === "" && !nextIsHeader) return row;
  }
  return rows[0];
}

/** Whether a row has a word over a column that holds only numbers below. */
function namesNumbers(row: Row, below: Row[]): boolean {
  const word = (field: string): boolean => !looksNumeric(field) && !isMissingText(field);
  return (
    below.length > 0 &&
    row.fields.some((field, j) => word(field) && below.every(({ fields }) => looksNumeric(fields[j] ?? "")))
  );
}

function widest(rows: Row[]): number {
  return rows.reduce((most, row) => Math.max(most, filledWidth(row.fields)), 0);
}

function isCommentedHeader(comment: Row, next: Row, body: Row[], numeric: boolean): boolean {
  const width = filledWidth(comment.fields);
  if (width < 2 || width !== widest([next, ...body])) return false;
  if (numeric) return isData(next, body) && !/[:=]/.test(comment.fields[0]);
  return !isIdHeader(next.fields[0]) && next.fields[0] !== "" && isIdHeader(comment.fields[0].replace(/^#\s*/, ""));
}

/** Whether the first line of a table of counts is counts already. Samples may be called 1, 2, 3. */
function isData(row: Row, body: Row[]): boolean {
  const [id, ...cells] = row.fields.slice(0, filledWidth(row.fields));
  const short = body.length > 0 && cells.length + 2 === widest(body) && row.fields.length < body[0].fields.length;
  if (id === "" || isIdHeader(id) || (short && new Set(row.fields).size === row.fields.length && looksNumeric(id)))
    return false;
  if (body.length === 0) return cells.length > 0 && cells.every(looksNumeric);
  const overNumbers = cells.filter((_, j) => body.some(({ fields }) => looksNumeric(fields[j + 1] ?? "")));
  return overNumbers.some(looksNumeric) && overNumbers.every((cell) => looksNumeric(cell) || isMissingText(cell));
}

function withoutHeader(all: Row[], at: number): Located {
  const rows = all.slice(at);
  const width = widest(rows.filter((row) => row.fields.length === rows[0].fields.length));
  return { names: null, width, short: false, headerLine: 0, above: all.slice(0, at), rows };
}

function withHeader(all: Row[], at: number, file: string): Located {
  const header = all[at];
  const rows = all.slice(at + 1);
  const named = filledWidth(header.fields);
  const raw = commonest(rows.map((row) => row.fields.length));
  const usual = rows.filter((row) => row.fields.length === raw);
  const overlong = usual.filter((row) => filledWidth(row.fields) > named);
  const wider =
    overlong.length > 0 &&
    (raw > header.fields.length ? raw === named + 1 || overlong.length * 2 > usual.length : true);
  const width = wider ? widest(usual) : named;
  // A few long rows among right ones are ragged, which the body's reader reports. So is a header two fields short.
  const short = width === named + 1 && raw > header.fields.length && rows[0].fields.length === raw;
  const unnamed = wider && header.fields.length >= width;
  const names = short ? ["", ...header.fields.slice(0, named)] : header.fields.slice(0, unnamed ? width : named);
  const place = { file, line: header.line };
  if (short && rows.some((row) => row.fields.length === header.fields.length) && isIdHeader(header.fields[0])) {
    return {
      names: names.slice(1),
      width: named,
      short: false,
      headerLine: header.line,
      above: all.slice(0, at),
      rows,
    };
  }
  if (
    short &&
    (header.fields[0] === "" ||
      (isIdHeader(header.fields[0]) &&
        !usual.every(({ fields }) => /^\d+$/.test(fields[0])) &&
        usual.every(({ fields }) => looksNumeric(fields[1]))))
  ) {
    throw new InputError(
      `the header starts with ${quote(header.fields[0])} and has ${plural(named, "field")}, but the rows have ${width}: a column has no name`,
      place,
    );
  }
  return { names, width: names.length, short, headerLine: header.line, above: all.slice(0, at), rows };
}

/** Whether the first column only numbers the rows, as write.csv and pandas leave it, with the IDs beside it. */
export function hasRowNumbers(layout: Layout): boolean {
  const { names, rows } = layout;
  if (!names || names.length < 2 || rows.length === 0 || !/^(|X|Unnamed: 0|\.\.\.1)$/.test(names[0])) return false;
  if (!rows.every(({ fields }) => /^(0|[1-9]\d*)$/.test(fields[0]))) return false;
  const first = Number(rows[0].fields[0]);
  const inOrder = first <= 1 && rows.every(({ fields }, i) => Number(fields[0]) === first + i);
  // Numbers out of order may be Entrez IDs beside symbols; a filtered table keeps its old row numbers, though.
  if (!inOrder) return isIdHeader(names[1]) && !/symbol|name/i.test(names[1]);
  return (
    isIdHeader(names[1]) || rows.some(({ fields }) => !looksNumeric(fields[1] ?? "") && !isMissingText(fields[1] ?? ""))
  );
}
