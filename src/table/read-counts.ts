import { InputError } from "../errors.js";
import { didYouMean, quote } from "../text.js";
import { withTable } from "./body.js";
import { type Numbers, narrow } from "./column.js";
import type { Counts } from "./counts.js";
import { isAnnotationName } from "./formats.js";
import { type CountsOptions, checkChoice, DUPLICATE_RULES, type ReadContext, STRANDS } from "./options.js";
import { readCountTable } from "./read-count-table.js";
import { isMatrixMarket, readMatrixMarket } from "./read-matrix-market.js";
import type { Table } from "./table.js";
import { tidyCounts } from "./tidy-counts.js";

/** The one reader of counts: a file in any format, a 10x folder, or a table in memory. */
export async function loadCounts(
  source: string | Table,
  options: CountsOptions,
  context: ReadContext,
): Promise<Counts> {
  checkChoice("strand", options.strand, STRANDS);
  checkChoice("duplicates", options.duplicates, DUPLICATE_RULES);
  let counts: Counts;
  if (typeof source !== "string") counts = countsOfTable(source, options);
  else if (isMatrixMarket(source)) counts = await readMatrixMarket(source, context);
  else counts = await withTable(source, options, context, (table) => readCountTable(source, table, options));
  return tidyCounts(counts, options, context.notify);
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
