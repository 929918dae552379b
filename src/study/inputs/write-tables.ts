// Writes the inputs as plain tables, and proves that reading those gives the same inputs again.
import { mkdirSync, writeFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../errors.js";
import { type InputOptions, type Inputs, loadInputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { columnAt } from "../../table/cells.js";
import { type Column, cellAt, type Frame, pickRows, toDoubles } from "../../table/column.js";
import { type Counts, countsFrame, lengthsOf } from "../../table/counts.js";
import { groupsOf } from "../../table/table.js";
import { makeUnique } from "../../text.js";
import { writeFrame } from "../../write/write-table.js";
import type { State } from "../state/state.js";

/** How a step reads the tables. The paths are from the folder of results, or from the state's. */
export interface TableOptions
  extends Pick<InputOptions, "transpose" | "idColumn" | "annotationColumns" | "sampleColumn"> {
  counts: string;
  metadata?: string;
  lengths?: string | false;
  genes?: string;
}

export function withPaths(options: TableOptions, state: State): TableOptions {
  const { counts, metadata, lengths, genes } = options;
  const full = (path: string | undefined): string | undefined => path && state.path(path);
  return {
    ...options,
    counts: state.path(counts),
    metadata: full(metadata),
    lengths: lengths && full(lengths),
    genes: full(genes),
  };
}

/** Gives the options that read the tables, and the files that were written. */
export async function writeTables(
  inputs: Inputs & { counts: Counts },
  state: State,
  context: ReadContext,
): Promise<{ options: TableOptions; files: string[] }> {
  const files: string[] = [];
  const write = async (name: string, frame: Frame): Promise<string> => {
    await writeFrame(frame, state.path("inputs", name), { signal: context.signal });
    files.push(`inputs/${name}`);
    return `inputs/${name}`;
  };
  mkdirSync(state.path("inputs"), { recursive: true });
  const { metadata, lengthsOrigin } = inputs;
  const counts = { ...inputs.counts, indexName: inputs.counts.indexName || "gene_id" };
  const [lengths, genes] = [lengthsOf(counts), genesFrame({ ...inputs, counts })];
  // After sums, the sheet's first header is still that of the cells.
  const headers = [(!inputs.summed && metadata?.typed.indexName) || "sample", "sample_id", "id"];
  const free = headers.find((name) => !metadata?.typed.names.includes(name));
  const header = metadata && (free ?? makeUnique([...metadata.typed.names, "sample"]).at(-1));
  const options: TableOptions = {
    counts: await write("counts.csv", countsFrame(counts, true)),
    metadata: metadata && (await write("samples.csv", { ...metadata.written, indexName: header ?? "" })),
    lengths: lengths
      ? await write("lengths.csv", countsFrame(lengths))
      : /^(unused|scaled)$/.test(lengthsOrigin?.kind ?? "")
        ? false
        : undefined,
    genes: genes && (await write("genes.csv", genes)),
    transpose: false,
    idColumn: counts.indexName,
    annotationColumns: counts.annotation.map(({ name }) => name),
    sampleColumn: header,
  };
  const again = await loadInputs(withPaths(options, state), context);
  if (!again.counts || !areSameCounts(counts, again.counts) || Boolean(lengths) !== Boolean(again.counts.lengths))
    throw new InputError(
      "as a plain table, these counts are read in another way; write one with wrapr merge, and check it with wrapr inspect",
      { file: counts.file },
    );
  // Text cannot say that numbers are groups, or what the order of a factor's levels is.
  if (metadata && !isDeepStrictEqual(cellsOf(metadata.typed), again.metadata && cellsOf(again.metadata.typed))) {
    const { names, columns, rowNames, nrow } = metadata.typed;
    const ids: Column = { type: "text", values: rowNames ?? [] };
    options.metadata = await write("samples.rds", {
      indexName: "",
      rowNames: null,
      nrow,
      names: [header ?? "", ...names],
      columns: [ids, ...columns],
    });
  }
  return { options, files };
}

export function fileOfOntology(ontology: string): string {
  return `${ontology.replace(":", "-")}.gmt`;
}

/** The terms of each ontology as a GMT file of the counts' own IDs. Gives the files by the ontologies' names. */
export function writeOntologies({ sets }: Inputs, ontologies: string[], state: State): Record<string, string> {
  const entries = ontologies.map((ontology) => {
    const path = `inputs/${fileOfOntology(ontology)}`;
    const terms = sets?.sets.filter(({ source, rows }) => source === ontology && rows.length > 0) ?? [];
    const lines = terms.map(
      ({ name, rows }) => `${name}\t${ontology}\t${Array.from(rows, (row) => sets?.ids[row]).join("\t")}\n`,
    );
    writeFileSync(state.path(path), lines.join(""));
    return [ontology, path];
  });
  return Object.fromEntries(entries);
}

/** What `genes` has added to the counts, with a row for each of their IDs. */
function genesFrame({ counts, genes }: Inputs & { counts: Counts }): Frame | undefined {
  if (!genes) return undefined;
  const added = genes.annotation.filter((column) => !counts.annotation.includes(column));
  const { firsts } = groupsOf(counts.features);
  const lengths: Column[] = genes.lengths ? [{ type: "number", values: genes.lengths }] : [];
  return {
    indexName: counts.indexName,
    rowNames: firsts.map((row) => counts.features[row]),
    names: [...added.map(({ name }) => name), ...lengths.map(() => "length")],
    columns: [...added.map(({ written }) => written), ...lengths].map((column) => pickRows(column, firsts)),
    nrow: firsts.length,
  };
}

function areSameCounts(a: Counts, b: Counts): boolean {
  const isSame = (j: number): boolean => {
    const [x, y] = [a, b].map(({ cells }) => columnAt(cells, j));
    return x.constructor === y.constructor ? isDeepStrictEqual(x, y) : isDeepStrictEqual(toDoubles(x), toDoubles(y));
  };
  return isDeepStrictEqual([a.features, a.samples], [b.features, b.samples]) && a.samples.every((_, j) => isSame(j));
}

function cellsOf({ names, columns, nrow }: Frame): unknown[] {
  return columns.map((column, j) => [
    names[j],
    column.type,
    Array.from({ length: nrow }, (_, row) => cellAt(column, row)),
  ]);
}
