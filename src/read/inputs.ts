import type { Counts } from "../table/counts.js";
import type { Table } from "../table/table.js";
import { loadCounts } from "./counts/load.js";
import { loadSheet, type Sheet } from "./grid/sheet.js";
import type { CountsOptions, MatchOptions, ReadContext } from "./options.js";
import { type Match, type Metadata, matchSamples, metadataAlone, stripSamples } from "./samples/match.js";

export interface InputOptions extends CountsOptions, MatchOptions {
  /** A path, a 10x folder or a table. */
  counts?: string | Table;
  metadata?: string | Table;
  /** The sheet of a workbook that holds the metadata. */
  metaSheet?: string | number;
}

export interface Inputs extends Partial<Omit<Match, "counts" | "metadata">> {
  counts?: Counts;
  metadata?: Metadata;
}

/** Reads the counts and the sample sheet, whichever are given, and matches them. */
export async function loadInputs(options: InputOptions, context: ReadContext): Promise<Inputs> {
  const counts = options.counts === undefined ? undefined : await loadCounts(options.counts, options, context);
  return addMetadata(counts, options, context);
}

export async function addMetadata(
  counts: Counts | undefined,
  options: InputOptions,
  context: ReadContext,
): Promise<Inputs> {
  if (options.metadata === undefined) return { counts: counts && stripSamples(counts, options) };
  const sheet = await loadMetadata(options.metadata, counts, options, context);
  return counts ? matchSamples(counts, sheet, options, context.notify) : { metadata: metadataAlone(sheet, options) };
}

function loadMetadata(
  source: string | Table,
  counts: Counts | undefined,
  options: InputOptions,
  context: ReadContext,
): Promise<Sheet> {
  const { delim, decimal, encoding } = options;
  const sheet = options.metaSheet ?? (counts?.dialect?.sheet === undefined ? options.sheet : undefined);
  return loadSheet(
    source,
    { delim, decimal, encoding, sheet, keepText: true },
    { ...context, label: undefined, borrowed: counts !== undefined },
  );
}
