import { InputError, type Notify, type Place } from "../../errors.js";
import { doublesFrom, type Numbers, narrow } from "../../table/column.js";
import type { Annotation, Counts } from "../../table/counts.js";
import { listNames, plural, quote } from "../../text.js";
import type { Reading } from "../formats/format.js";
import { recognizeFormat, sampleNameOf } from "../formats/recognize.js";
import { type Body, noteLayout, type OpenTable, readBody } from "../grid/body.js";
import { inferColumn, tally } from "../grid/cells/column-type.js";
import { isMissingText, NumberReader, suspectGrouping } from "../grid/cells/number-reader.js";
import type { Fields } from "../grid/fields.js";
import type { CountsOptions } from "../options.js";
import { assignRoles, type Role } from "./column-roles.js";
import { nameSamples } from "./headerless.js";

/** Counts from a delimited file or a workbook. */
export async function readCountTable(
  path: string,
  table: OpenTable,
  options: CountsOptions,
  generalOnly = false,
): Promise<Counts> {
  const { file } = table.lines;
  const format = recognizeFormat(table, options);
  const { layout } = format;
  if (layout.width < 2) {
    throw new InputError("found one column, where IDs and counts need two; --delim names the separator", {
      file,
      line: layout.headerLine || 1,
    });
  }
  const roles = assignRoles(format, options, file, table.context.notify);
  const body = await readBody(table, {
    layout,
    numeric: roles.map((role) => role === "sample"),
    onWord: (text, place) => refuseWord(text, place, place.line === layout.rows[0].line),
    generalOnly,
  });
  const idField = roles.indexOf("id");
  const features = (body.columns[idField] as Fields).map((id) => id ?? "NA");
  const names = layout.names ?? roles.map((_, j) => (j === 0 ? "gene_id" : `column${j + 1}`));
  checkRows(features, body, format, { file, column: names[idField] || idField + 1 });
  const split = splitColumns(body, roles, names, table);
  noteReading(table, format, roles, body);
  const { encoding, gzip, sheet } = table.lines;
  const counts: Counts = {
    file,
    format: format.name,
    plain: format.plain,
    dialect: {
      delim: table.delim,
      decimal: body.reader.mark ?? ".",
      encoding,
      gzip,
      sheet,
      headerLine: layout.headerLine,
    },
    indexName: names[idField],
    features,
    lines: body.lines,
    samples: split.samples,
    cells: { kind: "dense", nrow: features.length, columns: split.columns },
    annotation: split.annotation,
    summaryRows: [],
  };
  const only = format.chooseColumn?.(split.columns);
  if (only)
    return { ...counts, samples: [sampleNameOf(path)], cells: { kind: "dense", nrow: only.length, columns: [only] } };
  return layout.names ? counts : nameSamples(counts, path, options, split.columns, table.context.notify);
}

function noteReading(table: OpenTable, { layout, declared }: Reading, roles: Role[], body: Body): void {
  const { lines, context } = table;
  const tell: Notify = (text, level) => context.notify(`${lines.file}: ${text}`, level);
  if (layout.idField > 0 && roles[layout.idField] === "id")
    tell(
      `the first column numbers the rows; the IDs are those of ${quote(layout.names?.[layout.idField] ?? "")}`,
      "note",
    );
  if (!declared) noteLayout(table, layout);
  else if (layout.above.length > 0)
    tell(`set aside the sample annotation ${listNames(layout.above.map(({ fields }) => fields[0]))}`, "note");
  if (table.decimal !== undefined || lines.sheet !== undefined || body.reader.mark !== ".") return;
  const suspect = suspectGrouping(layout.rows.flatMap(({ fields }) => fields.filter((_, j) => roles[j] === "sample")));
  if (suspect)
    tell(`${quote(suspect)} was read as a fraction; if its dot groups thousands, give --decimal ,`, "warning");
}

function refuseWord(text: string, place: Place, inFirstRow = false): never {
  if (inFirstRow)
    throw new InputError(
      `expected a number, found ${quote(text)}\n  if this line is the header, give --header-line ${place.line}`,
      place,
    );
  const hint =
    typeof place.column === "string" ? `\n  if this column is no sample, name it with --annotation-columns` : "";
  throw new InputError(`expected a number, found ${quote(text)}${hint}`, place);
}

function checkRows(features: string[], body: Body, format: Reading, { file, column }: Place): void {
  const { declared, layout } = format;
  if (declared && declared.rows !== features.length) {
    throw new InputError(`it declares ${plural(declared.rows, "row")}, but holds ${features.length}`, {
      file,
      line: declared.line,
    });
  }
  if (features.length === 0)
    throw new InputError("found a header, but no rows below it", { file, line: layout.headerLine });
  const bad = features.findIndex((id) => id === "" || id.includes("\n"));
  if (bad < 0) return;
  const problem =
    features[bad] === ""
      ? `this row has no ID${layout.names ? "; --id-column takes the IDs from another column" : ""}`
      : "the ID runs over several lines; is a quote left open?";
  throw new InputError(problem, { file, line: body.lines[bad], column });
}

function splitColumns(
  body: Body,
  roles: Role[],
  names: string[],
  table: OpenTable,
): { samples: string[]; columns: Numbers[]; annotation: Annotation[] } {
  const { file } = table.lines;
  const split = { samples: [] as string[], columns: [] as Numbers[], annotation: [] as Annotation[] };
  for (const [j, role] of roles.entries()) {
    if (role === "id" || role === "row number") continue;
    const place = (row: number): Place => ({ file, line: body.lines[row], column: names[j] || j + 1 });
    let cells = body.columns[j];
    if (role === "open" && Array.isArray(cells)) cells = judge(cells, split.samples.length > 0, body.reader, place);
    if (Array.isArray(cells)) {
      const ids = body.columns[roles.indexOf("id")];
      const pasted =
        names[j] !== "" && names[j] === names[roles.indexOf("id")] ? cells.findIndex((id, row) => id !== ids[row]) : -1;
      if (pasted >= 0)
        throw new InputError(
          "this second column of IDs differs from the first, so the rows do not line up",
          place(pasted),
        );
      const typed = inferColumn(cells, new NumberReader(body.reader.mark ?? ".", table.delim, [], false), place);
      split.annotation.push({
        name: names[j],
        written: { type: "text", values: cells },
        typed,
        position: split.samples.length,
      });
    } else {
      if (names[j] === "") throw new InputError("this column holds numbers, but has no name in the header", place(0));
      split.samples.push(names[j]);
      split.columns.push(cells);
    }
  }
  body.reader.finish();
  if (split.samples.length === 0) {
    throw new InputError(
      `found no column of counts among ${listNames(names.map(quote))}\n  --delim names the separator; --as-is hands over a file that is no counts table`,
      { file },
    );
  }
  return split;
}

/** An open column is annotation if it is nearly all words, and the more so among the samples. A dash may stand for a count. */
function judge(
  cells: Fields,
  amongSamples: boolean,
  reader: NumberReader,
  place: (row: number) => Place,
): Fields | Numbers {
  const { numbers, words } = tally(cells);
  const dashes =
    cells.some((cell) => /^[-.?]+$/.test(cell ?? "")) && !cells.some((cell) => /\p{L}{3}/u.test(cell ?? ""));
  if (words > 0 && (numbers === 0 || (!dashes && words > numbers * (amongSamples ? 10 : 2)))) return cells;
  const values = cells.map((cell, row) => {
    const value = reader.read(cell === null || isMissingText(cell) ? null : cell.trim(), () => place(row));
    return value === undefined ? refuseWord(cell ?? "", place(row)) : value;
  });
  return narrow(doublesFrom(values));
}
