// results.xlsx: a summary, a sheet for each comparison, the sets, the samples, and what the columns mean.
import { columnFrom, type Frame } from "../../table/column.js";
import { writeChunks } from "../../write/file.js";
import type { NamedFrame } from "../../write/formats/format.js";
import { workbookBytes } from "../../write/formats/workbook/package.js";
import { MAX_CELL_LENGTH } from "../../write/formats/workbook/worksheet.js";
import { MAX_ROWS } from "../../write/formats/xlsx.js";
import type { Outcome } from "../steps/step.js";
import { meaningOf } from "./columns.js";
import { findingsOf } from "./findings.js";
import { splitByComparison, stack, tablesOf, withColumnsOf } from "./frames.js";
import type { Product } from "./product.js";
import type { SheetReader } from "./tables.js";

const MAX_NAME_LENGTH = 31;
/** Excel keeps the last for itself. */
const RESERVED = ["Summary", "Gene sets", "Samples", "Columns", "History"];

export function workbookProduct(outcomes: Outcome[], readSheet: SheetReader, signal?: AbortSignal): Product {
  const [fits, sets, qc] = (["fit", "sets", "qc"] as const).map((kind) => tablesOf(outcomes, kind));
  const madeBy = [...fits, ...sets, ...qc].map(({ outcome }) => outcome);
  const write = async (to: string): Promise<void> => {
    const taken = new Set(RESERVED.map((name) => name.toLowerCase()));
    const comparisons = fits
      .flatMap(splitByComparison)
      .map(({ name, frame }) => ({ name: sheetName(name, taken), frame }));
    const sheet = await readSheet();
    const others: NamedFrame[] = [
      ...(sets.length > 0 ? [{ name: "Gene sets", frame: stack(sets.map(({ frame }) => frame)) }] : []),
      ...qc.map(({ frame }) => ({ name: "Samples", frame: withColumnsOf(sheet, frame) })),
    ];
    const summary = findingsOf(outcomes).map(
      ({ name, label, positive, joint, method, design, alpha, tested, up, down }, i) => ({
        comparison: name,
        sheet: comparisons[i].name,
        compares: joint ? `any difference by ${joint}; the fold change, up and down are of ${label}` : label,
        "up means": positive,
        "genes tested": tested,
        up,
        down,
        "at an FDR below": alpha,
        method,
        design,
      }),
    );
    const sheets = [
      ...(summary.length > 0 ? [{ name: "Summary", frame: frameOf(summary) }] : []),
      ...comparisons,
      ...others,
      { name: "Columns", frame: explainColumns(comparisons, others, sheet?.names ?? []) },
    ];
    await writeChunks(
      to,
      workbookBytes(
        sheets.map(({ name, frame }) => ({ name, frame: withinLimits(frame) })),
        signal,
      ),
    );
  };
  const description = "A sheet for each comparison, the sets, the samples, and what each column means";
  return { path: "results.xlsx", description, key: madeBy.map(({ version }) => version), madeBy, write };
}

function sheetName(name: string, taken: Set<string>): string {
  const plain = name.replace(/\s*[\\/?*[\]:\p{Cc}]+\s*/gu, " ").trim() || "comparison";
  const cut = (ending: string): string =>
    plain.slice(0, MAX_NAME_LENGTH - ending.length).replace(/^'+|['\s\p{Cs}]+$/gu, "") + ending;
  let chosen = cut("");
  for (let n = 2; chosen === "" || taken.has(chosen.toLowerCase()); n++) chosen = cut(` (${n})`);
  taken.add(chosen.toLowerCase());
  return chosen;
}

function explainColumns(comparisons: NamedFrame[], others: NamedFrame[], sheetColumns: string[]): Frame {
  const groups = [...comparisons.map(({ frame }) => ({ name: "each comparison", frame })), ...others];
  const rows = groups.flatMap(({ name: sheet, frame }) =>
    [frame.indexName, ...frame.names].map((column, j) => {
      const isFromSheet = sheetColumns.includes(column) && column !== "n_cells" && sheet !== "each comparison";
      const id =
        { Samples: "The sample's name.", "Gene sets": meaningOf("set") }[sheet] ?? "The gene's ID, as in the counts.";
      const meaning =
        j === 0
          ? id
          : isFromSheet
            ? "From the sample sheet."
            : (meaningOf(column) ?? "From the annotation of the genes.");
      return { column, sheet, meaning };
    }),
  );
  return frameOf([...new Map(rows.map((row) => [`${row.sheet} ${row.column}`, row])).values()]);
}

function frameOf(records: Record<string, unknown>[]): Frame {
  const names = Object.keys(records[0] ?? {});
  const columns = names.map((name) => columnFrom(records.map((record) => record[name])));
  return { indexName: "", rowNames: null, names, columns, nrow: records.length };
}

/** The tables have in full what Excel has no room for. */
function withinLimits(frame: Frame): Frame {
  const cut = (text: string | null): string | null =>
    text && text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH - 3)}...` : text;
  const columns = frame.columns.map((column) =>
    column.type === "text" ? { ...column, values: column.values.map(cut) } : column,
  );
  return { ...frame, columns, nrow: Math.min(frame.nrow, MAX_ROWS) };
}
