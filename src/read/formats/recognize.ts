import { stemOf } from "../../files.js";
import type { Counts } from "../../table/counts.js";
import type { OpenTable } from "../grid/body.js";
import { looksNumeric } from "../grid/cells/number-reader.js";
import { isIdHeader } from "../grid/id-column.js";
import { findLayout, type Layout } from "../grid/layout.js";
import type { CountsOptions, ReadContext } from "../options.js";
import { featureCounts } from "./feature-counts.js";
import type { CountsFormat, Grid, Reading } from "./format.js";
import { gct } from "./gct.js";
import { htseq } from "./htseq.js";
import { simplified } from "./known-columns.js";
import { matrixMarket } from "./matrix-market.js";
import { quantifiers } from "./quantifiers.js";
import { star } from "./star.js";

/** The first that knows a file has it. Those that need no layout come first, since looking for one may fail. */
const FORMATS: CountsFormat[] = [gct, matrixMarket, featureCounts, star, htseq, quantifiers];

const SUMMARY_ROWS = FORMATS.flatMap(({ summaryRows }) => summaryRows ?? []);

/** The counts of a container. Undefined for any other path, which is read as a grid. */
export function readContainer(path: string, context: ReadContext): Promise<Counts> | undefined {
  return firstAnswer((format) => format.read?.(path, context));
}

export function recognizeFormat(table: OpenTable, options: CountsOptions): Reading {
  const { records } = table.head;
  const hints = { file: table.lines.file, delim: table.delim, headerLine: options.headerLine, numeric: true };
  const layout = once(() => withoutSecondHeader(findLayout(records, hints)));
  const grid: Grid = { records, hints, options, layout, names: once(() => layout().names?.map(simplified) ?? []) };
  return (
    firstAnswer((format) => format.recognize?.(grid)) ?? {
      name: "table",
      layout: layout(),
      plain: true,
      annotation: [],
    }
  );
}

export function isSummaryRow(id: string): boolean {
  return SUMMARY_ROWS.some((pattern) => pattern.test(id));
}

/** The sample of a file that holds one and has no header. */
export function sampleNameOf(path: string): string {
  if (path === "-" || path.startsWith("/dev/")) return "counts";
  const stem = FORMATS.reduce(
    (name, { fileSuffix }) => (fileSuffix ? name.replace(fileSuffix, "") : name),
    stemOf(path),
  );
  return stem || "counts";
}

function firstAnswer<T>(ask: (format: CountsFormat) => T | undefined): T | undefined {
  for (const format of FORMATS) {
    const answer = ask(format);
    if (answer) return answer;
  }
  return undefined;
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** TCGA's Firehose puts the kind of each value below the samples' names, and pandas the name of the index. */
function withoutSecondHeader(layout: Layout): Layout {
  const { names, rows } = layout;
  const [id = "", ...cells] = rows[0]?.fields ?? [];
  const labels = !cells.some((cell) => looksNumeric(cell) || cell === "NA");
  if (!names || rows.length < 2 || !isIdHeader(id) || !labels || new Set(cells).size !== 1) return layout;
  const doubt = `passed over line ${rows[0].line} as a second header; if it holds the samples' names, give --header-line ${rows[0].line}`;
  return { ...layout, names: names.with(0, id), rows: rows.slice(1), doubt };
}
