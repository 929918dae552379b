import { InputError } from "../../errors.js";
import { type Column, type Numbers, narrow, textsOf } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import type { Table } from "../../table/table.js";
import { didYouMean, quote } from "../../text.js";
import { isAnnotationName } from "../formats/known-columns.js";
import { readContainer } from "../formats/recognize.js";
import { withTable } from "../grid/body.js";
import { type CountsOptions, checkChoice, DUPLICATE_RULES, type ReadContext, STRANDS } from "../options.js";
import { readCountTable } from "./from-grid.js";
import { tidyCounts } from "./tidy.js";

/** The one reader of counts: a file in any format, a 10x folder, or a table in memory. */
export async function loadCounts(
  source: string | Table,
  options: CountsOptions,
  context: ReadContext,
): Promise<Counts> {
  checkChoice("strand", options.strand, STRANDS);
  checkChoice("duplicates", options.duplicates, DUPLICATE_RULES);
  const counts = await loadUntidied(source, options, context);
  if (options.strand && counts.format !== "STAR")
    context.notify(`${counts.file} is not one of STAR's files, so --strand does nothing`, "warning");
  return tidyCounts(counts, options, context.notify);
}

/** The table as it stands, with its summary rows and duplicates. */
export async function loadUntidied(
  source: string | Table,
  options: CountsOptions,
  context: ReadContext,
): Promise<Counts> {
  if (typeof source !== "string") return withIds(countsOfTable(source, options), options);
  const contained = await readContainer(source, context);
  if (contained) return withIds(contained, options);
  return withTable(source, options, context, (table) => readCountTable(source, table, options));
}

/** Lets a column of annotation change places with the IDs. */
function withIds(counts: Counts, { idColumn }: CountsOptions): Counts {
  const { file, indexName, features, annotation } = counts;
  if (idColumn === undefined || idColumn === indexName) return counts;
  const chosen = annotation.find(({ name }) => name === idColumn);
  if (!chosen) {
    const hint = didYouMean(
      idColumn,
      annotation.map(({ name }) => name),
    );
    throw new InputError(`--id-column names no column of annotation ${quote(idColumn)}${hint}`, { file });
  }
  const former: Column = { type: "text", values: features };
  return {
    ...counts,
    indexName: idColumn,
    features: textsOf(chosen.written),
    annotation: annotation.map((column) =>
      column === chosen ? { ...column, name: indexName || "id", written: former, typed: former } : column,
    ),
  };
}

function countsOfTable(table: Table, { annotationColumns: named }: CountsOptions): Counts {
  const { frame } = table;
  const file = "the counts table";
  const unknown = named?.find((name) => !frame.names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`no column ${quote(unknown)}${didYouMean(unknown, frame.names)}`, { file });
  const columns: Numbers[] = [];
  const counts: Counts = {
    file,
    format: "table",
    plain: true,
    indexName: frame.indexName,
    features: [...table.rowNames],
    lines: [],
    samples: [],
    cells: { kind: "dense", nrow: frame.nrow, columns },
    annotation: [],
    summaryRows: [],
  };
  for (const [j, column] of frame.columns.entries()) {
    const name = frame.names[j];
    if (column.type === "other") throw new InputError("it mixes numbers with other values", { file, column: name });
    if (column.type === "number" && !(named ? named.includes(name) : isAnnotationName(name))) {
      counts.samples.push(name);
      columns.push(narrow(column.values));
    } else counts.annotation.push({ name, written: column, typed: column, position: columns.length });
  }
  return counts;
}
