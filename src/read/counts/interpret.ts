import { InputError, type Notify } from "../../errors.js";
import { transpose } from "../../table/cells.js";
import type { Numbers } from "../../table/column.js";
import type { Annotation, Counts } from "../../table/counts.js";
import { didYouMean, listNames, plural, quote } from "../../text.js";
import type { Fields } from "../grid/fields.js";
import type { CountsOptions, ReadContext } from "../options.js";
import { type IdSource, weighIds } from "./evidence/ids.js";
import { weighOrientation } from "./evidence/orientation.js";
import type { Verdict } from "./evidence/weigh.js";
import { spreadIfLong } from "./long.js";
import { annotationFrom, countsIn, placeIn, type RawColumn, type RawTable } from "./raw-table.js";

/** Which of a table's columns the counts came from. */
export interface Origin {
  ids: IdSource;
  samples: RawColumn[];
}

/** Settles which column names the rows, which are samples, and which way up the table stands. */
export function interpret(table: RawTable, options: CountsOptions, context: ReadContext): Counts & { origin?: Origin } {
  const spread = spreadIfLong(table, options, context);
  if (spread) return spread;
  const { file, format, plain, lines, dialect, known } = table;
  const tell: Notify = (text, level) => context.notify(`${file}: ${text}`, level);
  const { value: ids, reason, doubt } = chooseIds(table, options, context);
  if (doubt) tell(doubt, "warning");
  else if (options.idColumn === undefined && !known?.ids && ids[0] !== table.columns[0])
    tell(`read with ${reason}`, ids.length > 0 ? "note" : "warning");
  const features = readIds(table, ids, tell);
  const { samples, columns, annotation } = splitColumns(table, ids);
  const counts: Counts = {
    ...{ file, format, plain, lines, dialect, features, annotation },
    indexName: ids.length === 1 ? ids[0].name : "id",
    samples: samples.map(({ name }) => name),
    cells: { kind: "dense", nrow: features.length, columns },
    summaryRows: [],
    reasons: [...(table.reasons ?? []), reason].filter(Boolean),
  };
  const oriented = orient(counts, options, context, known?.turned);
  return oriented.cells === counts.cells ? { ...oriented, origin: { ids, samples } } : oriented;
}

/** With the samples in columns. `known` tells whether they are in the rows now, where the format settles that. */
export function orient(
  counts: Counts,
  { transpose: asked }: CountsOptions,
  context: ReadContext,
  known?: boolean,
): Counts {
  const { file, features, samples, cells, annotation } = counts;
  const settled = asked ?? known;
  const {
    value: turns,
    reason,
    doubt,
  } = settled === undefined
    ? weighOrientation(counts, context.sheetNames)
    : { value: settled, reason: "", doubt: undefined };
  const reasons = [...(counts.reasons ?? []), reason].filter(Boolean);
  if (doubt) context.notify(`${file}: ${doubt}`, "warning");
  else if (turns && asked === undefined)
    context.notify(
      `${file}: turned, ${reason ? `and read with ${reason}` : "since its samples are in rows"}; --transpose=false leaves it as it is`,
      "note",
    );
  if (!turns) return { ...counts, reasons };
  if (annotation.length > 0 && !known)
    context.notify(`${file}: left out in transposing: ${listNames(annotation.map(({ name }) => name))}`, "warning");
  const turned = { indexName: "gene_id", features: samples, samples: features, cells: transpose(cells) };
  return { ...counts, ...turned, reasons, lines: [], annotation: [], sampleTable: undefined, lengths: undefined };
}

function chooseIds(
  { file, columns, known }: RawTable,
  options: CountsOptions,
  context: ReadContext,
): Verdict<IdSource> {
  const { idColumn } = options;
  if (idColumn === undefined)
    return known?.ids ? { value: [known.ids], reason: "" } : weighIds(columns, options, context.sheetNames);
  const named = columns.filter(({ name }) => name === idColumn).slice(0, 1);
  if (named.length > 0 || idColumn === "none") return { value: named, reason: "" };
  throw new InputError(
    `--id-column names no column ${quote(idColumn)}${didYouMean(
      idColumn,
      columns.map(({ name }) => name),
    )}`,
    { file },
  );
}

function readIds(table: RawTable, source: IdSource, tell: Notify): string[] {
  const [first, start, end] = source.map(({ cells }) => cells as Fields);
  if (!first) return Array.from(table.columns[0].cells as ArrayLike<unknown>, (_, row) => String(row + 1));
  if (start) return first.map((chromosome, row) => `${chromosome}:${start[row]}-${end[row]}`);
  const ids = first.map((id) => id ?? "NA");
  const broken = ids.findIndex((id) => id.includes("\n"));
  if (broken >= 0)
    throw new InputError("the ID runs over several lines; is a quote left open?", placeIn(table, source[0], broken));
  const blank = ids.indexOf("");
  // A last row without an ID is most often one of totals, which tidying finds out.
  if (blank >= 0 && blank < ids.length - 1)
    tell(
      `${plural(ids.filter((id) => id === "").length, "row")} without an ID, from line ${table.lines[blank] ?? blank + 1}; --id-column takes the IDs from another column`,
      "warning",
    );
  return ids;
}

function splitColumns(
  table: RawTable,
  ids: IdSource,
): { samples: RawColumn[]; columns: Numbers[]; annotation: Annotation[] } {
  const split = { samples: [] as RawColumn[], columns: [] as Numbers[], annotation: [] as Annotation[] };
  for (const column of table.columns) {
    if (ids.length === 1 && column === ids[0]) continue;
    const numbers = countsIn(table, column, split.samples.length > 0);
    if (numbers && column.name === "")
      throw new InputError("this column holds numbers, but has no name in the header", placeIn(table, column, 0));
    if (numbers) {
      split.samples.push(column);
      split.columns.push(numbers);
      continue;
    }
    const pasted =
      column.name !== "" && column.name === ids[0]?.name
        ? (column.cells as Fields).findIndex((id, row) => id !== ids[0].cells[row])
        : -1;
    if (pasted >= 0)
      throw new InputError(
        "this second column of IDs differs from the first, so the rows do not line up",
        placeIn(table, column, pasted),
      );
    split.annotation.push(annotationFrom(table, column, split.samples.length));
  }
  table.reader.finish();
  if (split.samples.length > 0) return split;
  const names = listNames(table.columns.map(({ name }) => quote(name)));
  throw new InputError(
    `found no column of counts among ${names}\n  --delim names the separator; --as-is hands over a file that is no counts table`,
    { file: table.file },
  );
}
