import type { Counts } from "../table/counts.js";
import type { Table } from "../table/table.js";
import { loadLengths } from "./counts/lengths.js";
import { loadCounts } from "./counts/load.js";
import { loadSheet, type Sheet } from "./grid/sheet.js";
import type { CountsOptions, MatchOptions, ReadContext } from "./options.js";
import { type Match, type Metadata, matchSamples, metadataAlone, stripSamples } from "./samples/match.js";
import { poolLengths, sumSamples } from "./samples/sum-by.js";

export interface InputOptions extends CountsOptions, MatchOptions {
  /** A path, a 10x folder or a table. */
  counts?: string | Table;
  metadata?: string | Table;
  /** The sheet of a workbook that holds the metadata. */
  metaSheet?: string | number;
  /** A column of the sample sheet, or several between commas. Samples that agree in it are added up. */
  sumBy?: string;
  /** The length of each gene in each sample, or in all, for `read_lengths()`. */
  lengths?: string | Table;
}

export interface Inputs extends Partial<Omit<Match, "counts" | "metadata">> {
  counts?: Counts;
  metadata?: Metadata;
  lengths?: Counts;
}

/** Reads the counts and the sample sheet, whichever are given, and matches them. */
export async function loadInputs(options: InputOptions, context: ReadContext): Promise<Inputs> {
  const read = options.counts === undefined ? undefined : await loadCounts(options.counts, options, context);
  const inputs = await addMetadata(read, options, context);
  if (!inputs.counts) return inputs;
  const lengths =
    options.lengths === undefined ? undefined : await loadLengths(options.lengths, inputs.counts, options, context);
  if (options.sumBy === undefined || !inputs.metadata) return { ...inputs, lengths };
  const { counts, metadata, targets } = sumSamples(inputs.counts, inputs.metadata, options.sumBy, context.notify);
  return {
    ...inputs,
    counts,
    metadata,
    lengths: lengths && poolLengths(lengths, inputs.counts, targets, counts.samples),
  };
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
    { ...context, label: undefined, borrowed: counts !== undefined, sheetFlag: counts && "--meta-sheet" },
  );
}
