import { existsSync } from "node:fs";
import { InputError } from "../../errors.js";
import { readBody, withTable } from "../../read/grid/body.js";
import { findLayout } from "../../read/grid/layout.js";
import type { Inputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { type Column, cellAt, columnFrom } from "../../table/column.js";
import type { Counts } from "../../table/counts.js";
import { type Frame, positionsOf } from "../../table/table.js";
import { listNames, makeUnique, plural } from "../../text.js";
import { writeChunks } from "../../write/file.js";
import { formatFrames } from "../../write/text/delimited.js";
import { outputError } from "./commit.js";
import type { Destination } from "./destination.js";
import { isHanded, rewrite } from "./finish.js";
import { readHandedTable } from "./handed-table.js";

/** A script may add a few rows of its own, such as totals. */
const LEAST_SHARE_OF_GENES = 0.9;

/** Puts the counts' annotation beside the IDs of the output. Where it cannot, it warns and changes nothing. */
export async function annotateOutput(destination: Destination, inputs: Inputs, context: ReadContext): Promise<void> {
  const { counts } = inputs;
  const { staged, handed = "", given = "the output" } = destination;
  try {
    if (!counts?.annotation.length) throw new InputError(`${counts?.file} has no columns of annotation`);
    if (isHanded(destination)) {
      const [frame] = readHandedTable(handed, inputs, true);
      destination.frame = withAnnotation(frame, counts, "typed", context);
    } else if (existsSync(staged)) await annotateFile(staged, counts, { ...context, label: given });
  } catch (error) {
    context.signal?.throwIfAborted();
    if (!(error instanceof InputError)) throw outputError(given, error);
    context.notify(`--annotate added nothing: ${error.message}`, "warning");
  }
}

/** A file of the script's own keeps its separator, the lines above its header, and the text of each cell. */
function annotateFile(path: string, counts: Counts, context: ReadContext): Promise<void> {
  return rewrite(path, (draft) =>
    withTable(path, {}, context, async (table) => {
      const { lines, head, delim } = table;
      const layout = findLayout(head.records, { file: lines.file, delim, numeric: false });
      const { names } = layout;
      if (lines.sheet !== undefined || !names || counts.features.includes(names[0]))
        throw new InputError("this is no table of text with a header", { file: lines.file });
      const body = await readBody(table, { layout, numeric: names.map(() => false) });
      const columns = body.columns.map((cells): Column => ({ type: "text", values: cells as (string | null)[] }));
      const frame = { indexName: "", rowNames: null, names, columns, nrow: body.lines.length };
      const annotated = withAnnotation(frame, counts, "written", context);
      function* chunks(): Generator<Buffer> {
        yield Buffer.from(layout.above.map(({ text }) => text).join(""));
        yield* formatFrames([annotated], { delim });
      }
      await writeChunks(draft, chunks(), { signal: context.signal });
      return true;
    }),
  );
}

function withAnnotation(frame: Frame, counts: Counts, cells: "typed" | "written", { notify }: ReadContext): Frame {
  const { rows, after, strangers } = locateGenes(frame, counts);
  if (strangers.length > 0)
    notify(
      `--annotate left ${plural(strangers.length, "row")} blank, for no gene of the counts: ${listNames(strangers, 5)}`,
      "warning",
    );
  const added = counts.annotation.filter(({ name }) => !frame.names.includes(name));
  const columns = added.map((column) =>
    columnFrom(rows.map((row) => (row === undefined ? null : cellAt(column[cells], row)))),
  );
  return {
    ...frame,
    names: frame.names.toSpliced(after, 0, ...added.map(({ name }) => name)),
    columns: frame.columns.toSpliced(after, 0, ...columns),
  };
}

/** Each row's gene, by the row names or else the first column that holds IDs, and the place that follows those. */
function locateGenes(
  frame: Frame,
  { features }: Counts,
): { rows: (number | undefined)[]; after: number; strangers: string[] } {
  // R's data frames number the IDs that repeat.
  const positions = positionsOf(makeUnique(features));
  const candidates = [frame.rowNames && columnFrom(frame.rowNames), ...frame.columns];
  for (const [after, column] of candidates.entries()) {
    // Past the first column, numbers are results.
    if (!column || (column.type === "number" && after > 1)) continue;
    const ids = Array.from({ length: frame.nrow }, (_, row) => String(cellAt(column, row) ?? "NA"));
    // Where the rows are those of the counts, repeated IDs keep their own annotation.
    if (ids.length === features.length && ids.every((id, row) => id === features[row]))
      return { rows: [...ids.keys()], after, strangers: [] };
    const strangers = ids.filter((id) => !positions.has(id));
    if (strangers.length <= (1 - LEAST_SHARE_OF_GENES) * ids.length && !mayNumberRows(ids, features))
      return { rows: ids.map((id) => positions.get(id)), after, strangers };
  }
  throw new InputError("the output's rows are not the genes of the counts");
}

/** Row numbers, also those that filtering leaves behind, could pass for Entrez IDs. */
function mayNumberRows(ids: string[], features: string[]): boolean {
  const isPosition = (id: string): boolean => /^\d+$/.test(id) && Number(id) <= features.length;
  return ids.length > 0 && ids.every(isPosition);
}
