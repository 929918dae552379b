import { existsSync } from "node:fs";
import { InputError } from "../../errors.js";
import { readBody, withTable } from "../../read/grid/body.js";
import { findLayout } from "../../read/grid/layout.js";
import type { Inputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { annotationCells, locateGenes } from "../../results/locate-genes.js";
import { type Column, columnFrom } from "../../table/column.js";
import type { Features } from "../../table/counts.js";
import type { Frame } from "../../table/table.js";
import { listNames } from "../../text.js";
import { writeChunks } from "../../write/file.js";
import { formatOfName } from "../../write/formats/by-name.js";
import { formatFrames } from "../../write/text/delimited.js";
import { readWholeTable } from "./binary-table.js";
import { outputError } from "./commit.js";
import type { Destination } from "./destination.js";
import { isFromHelper, rewrite } from "./finish.js";

/** Puts the counts' annotation beside the IDs of the output. Where it cannot, it warns and changes nothing. */
export async function annotateOutput(destination: Destination, inputs: Inputs, context: ReadContext): Promise<void> {
  const counts = inputs.genes ?? inputs.counts;
  const { staged, given = "the output" } = destination;
  try {
    if (!counts?.annotation.length) throw new InputError(`${counts?.file} has no columns of annotation`);
    if (isFromHelper(destination)) {
      const frame = await readWholeTable(destination);
      destination.frame = withAnnotation(frame, counts, "typed", context);
      destination.isAnnotated = true;
    } else if (existsSync(staged)) await annotateFile(staged, counts, { ...context, label: given });
  } catch (error) {
    context.signal?.throwIfAborted();
    if (!(error instanceof InputError)) throw outputError(given, error);
    if (inputs.genes) context.notify(`--genes added nothing to the output: ${error.message}`, "note");
    else context.notify(`--annotate added nothing: ${error.message}`, "warning");
  }
}

/** A file of the script's own keeps its separator, the lines above its header, and the text of each cell. */
function annotateFile(path: string, counts: Features, context: ReadContext): Promise<void> {
  return rewrite(path, (temporary) =>
    withTable(path, {}, context, async (table) => {
      const { lines, head, delim } = table;
      const layout = findLayout(head.records, { file: lines.file, delim, numeric: false });
      const { names } = layout;
      const isGct = /^#1\.[23]\b/.test(head.records[0].text);
      if (lines.sheet !== undefined || isGct || !names)
        throw new InputError("this is no plain table with a header", { file: lines.file });
      const body = await readBody(table, { layout, numeric: names.map(() => false) });
      const columns = body.columns.map((cells): Column => ({ type: "text", values: cells as (string | null)[] }));
      const frame = { indexName: "", rowNames: null, names, columns, nrow: body.lines.length };
      const annotated = withAnnotation(frame, counts, "written", context);
      async function* chunks(): AsyncGenerator<Uint8Array> {
        yield Buffer.from(layout.above.map(({ text }) => text).join(""));
        yield* names?.length === 1 ? formatOfName(path).encode([annotated], {}) : formatFrames([annotated], { delim });
      }
      await writeChunks(temporary, chunks(), { gzip: lines.compression === "gzip", signal: context.signal });
      return true;
    }),
  );
}

function withAnnotation(frame: Frame, counts: Features, cells: "typed" | "written", { notify }: ReadContext): Frame {
  const genes = locateGenes(frame, counts);
  const { after, ids } = genes;
  const [present, added] = [true, false].map((there) =>
    counts.annotation.filter(({ name }) => frame.names.includes(name) === there),
  );
  if (present.length > 0)
    notify(`--annotate left out what the output has already: ${listNames(present.map(({ name }) => name))}`, "note");
  const values = added.map((column) => annotationCells(genes, column[cells]));
  const blank = new Set(ids.filter((_, row) => values.some((column) => column[row] === undefined)));
  const columns = values.map((column) => columnFrom(column.map((cell) => cell ?? null)));
  if (blank.size > 0)
    notify(
      `--annotate left cells blank for IDs that name no gene of the counts, or several: ${listNames([...blank], 5)}`,
      "warning",
    );
  return {
    ...frame,
    names: frame.names.toSpliced(after, 0, ...added.map(({ name }) => name)),
    columns: frame.columns.toSpliced(after, 0, ...columns),
  };
}
