import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { checkEffects, type Missing } from "../options/effects.js";
import { namedFiles } from "../options/named-files.js";
import type { ValuesOf } from "../options/option.js";
import { INPUTS } from "../options/table.js";
import { type Frame, pickRows } from "../table/column.js";
import type { Counts } from "../table/counts.js";
import { readStreamed } from "../table/streamed.js";
import { positionsOf } from "../table/table.js";
import { duplicatesOf, listNames } from "../text.js";
import { chooseLengths, type LengthsOrigin } from "./counts/lengths.js";
import { loadCounts } from "./counts/load.js";
import type { AnnotatedGenes } from "./genes/annotate.js";
import type { Sheet } from "./grid/sheet.js";
import type { ReadContext } from "./options.js";
import { joinToCells, mayBeSheetOfSamples } from "./samples/join.js";
import { loadSampleSheet, sheetOfFrame } from "./samples/load-sheet.js";
import {
  countsWithoutMetadata,
  type Match,
  matchOwnSamples,
  matchSamples,
  metadataWithoutCounts,
  sampleNamesIn,
} from "./samples/match.js";
import type { Metadata, Summing } from "./samples/metadata.js";
import { checkSumOptions, sumSamples } from "./samples/sum-by.js";
import type { GeneSets } from "./sets/match.js";

export type InputOptions = ValuesOf<typeof INPUTS>;

export interface Inputs extends Partial<Omit<Match, "counts" | "metadata">> {
  counts?: Counts;
  metadata?: Metadata;
  lengthsOrigin?: LengthsOrigin;
  summed?: Summing;
  /** In place of the counts, for a script that reads a table of results. Its first column has the IDs. */
  results?: { file: string; frame: Frame };
  /** The rows of the counts or of the results, with the annotation of --genes. */
  genes?: AnnotatedGenes;
  sets?: GeneSets;
}

/** Reads the counts and the sample sheet, whichever are given, and matches them. */
export async function loadInputs(options: InputOptions, context: ReadContext): Promise<Inputs> {
  const { counts, sheet } = await readBoth(options, context);
  return completeInputs(addMetadata(counts, sheet, options, context), options, context);
}

/** The steps after matching: the lengths, and the sums of --sum-by. */
export async function completeInputs(inputs: Inputs, options: InputOptions, context: ReadContext): Promise<Inputs> {
  if (!inputs.counts) return inputs;
  const { lengths, origin } = await chooseLengths(inputs.counts, inputs.originalNames, options, context);
  const matched = { ...inputs, counts: { ...inputs.counts, lengths }, lengthsOrigin: origin };
  if (options.sumBy === undefined) return matched;
  if (!inputs.metadata) throw new InputError("--sum-by needs a sample sheet; add --meta-in");
  const sums = sumSamples(matched.counts, inputs.metadata, options.sumBy, options.minCells, context.notify);
  const counts = { ...sums.counts, cells: await readStreamed(sums.counts.cells, sums.counts.file) };
  return { ...matched, ...sums, counts, leftOut: [...(inputs.leftOut ?? []), ...sums.leftOut] };
}

/** The sheet is read first where it can be, since its names are evidence of how the counts are meant. */
export async function readBoth(
  options: InputOptions,
  context: ReadContext,
): Promise<{ counts?: Counts; sheet?: Sheet }> {
  checkSumOptions(options);
  const { counts: source, metadata, delim, decimal, encoding } = options;
  const usedSheet = new Set<"counts" | "metadata">();
  const readSheet = (sheet: InputOptions["sheet"]): Promise<Sheet> | undefined =>
    metadata === undefined
      ? undefined
      : loadSampleSheet(
          metadata,
          { delim, decimal, encoding, sheet },
          {
            ...context,
            label: undefined,
            dialectIsHint: source !== undefined,
            sheetFlag: source && "--meta-sheet",
            onSheetUsed: () => usedSheet.add("metadata"),
          },
        );
  // --sheet is the sample sheet's only if the counts turn out to have no use for it.
  const waits =
    options.sheet !== undefined && options.metaSheet === undefined && !/\.([ct]sv|txt)(\.gz)?$/i.test(String(metadata));
  const early = waits ? undefined : await readSheet(options.metaSheet);
  const others = namedFiles({ ...options, counts: undefined }, INPUTS).map(({ path }) => resolve(path));
  const counts =
    source === undefined
      ? undefined
      : await loadCounts(source, options, {
          ...context,
          otherInputs: [...others, ...(context.otherInputs ?? [])],
          // Lengths and transcripts are worked out sample by sample, before the sums.
          streams: options.sumBy !== undefined && !options.lengths && options.tx2gene === undefined,
          sheetNames: early && sampleNamesIn(early, options),
          onSheetUsed: () => usedSheet.add("counts"),
        });
  const sheet = waits ? await readSheet(usedSheet.has("counts") ? undefined : options.sheet) : early;
  if (options.sheet !== undefined && !usedSheet.has("counts") && !(waits && usedSheet.has("metadata")))
    warnOfUnusedSheet("--sheet", context);
  if (options.metaSheet !== undefined && sheet && !usedSheet.has("metadata"))
    warnOfUnusedSheet("--meta-sheet", context);
  if (counts)
    checkEffects(
      options,
      missingInFormat(counts, others.length > (typeof options.genes === "string" ? 1 : 0)),
      context.notify,
    );
  return { counts, sheet };
}

/** The dialect's options also apply to the other inputs, where there are any. */
function missingInFormat({ format, dialect }: Counts, hasOtherInputs: boolean): Missing {
  const header = /^(R data|AnnData|10x|BIOM)/.test(format) && `is for text and workbooks, not ${format}`;
  return {
    header,
    columns: !/frame|tbl|data\.table/i.test(format) && header,
    files: !/, [\d,]+ files$/.test(format) && "is for counts that are merged from several files",
    grid: !hasOtherInputs && header,
    textInput: !hasOtherInputs && (header || (dialect?.sheet !== undefined && "is for text, not a workbook")),
  };
}

export function warnOfUnusedSheet(flag: string, { notify }: ReadContext): void {
  notify(`${flag} has no effect: it needs a workbook, R data or an HDF5 file`, "warning");
}

/** Without a sheet, the samples' table that came with the counts is one. */
export function addMetadata(
  counts: Counts | undefined,
  sheet: Sheet | undefined,
  options: InputOptions,
  { notify }: ReadContext,
): Inputs {
  if (!counts) return sheet ? metadataWithoutCounts(sheet, options, notify) : {};
  const own =
    counts.sampleTable && duplicatesOf(counts.sampleTable.rowNames ?? []).length === 0 ? counts.sampleTable : undefined;
  const asSheet = (frame: Frame): Sheet =>
    sheetOfFrame(inOrder(frame, counts.samples), `the samples' table of ${counts.file}`, true);
  if (sheet) {
    const joined =
      own && mayBeSheetOfSamples(sheet, counts, options) && joinToCells(counts, asSheet(own), sheet, options, notify);
    return joined
      ? matchOwnSamples(joined.counts, joined.sheet, options, notify)
      : matchSamples(counts, sheet, options, notify);
  }
  if (!own) return countsWithoutMetadata(counts, options, notify);
  notify(`${counts.file}: its own table of samples is the sample sheet: ${listNames(own.names)}`, "note");
  return matchOwnSamples(counts, asSheet(own), options, notify);
}

/** --samples may have left some of the frame's rows out of the counts. */
function inOrder(frame: Frame, samples: string[]): Frame {
  if (frame.rowNames === samples) return frame;
  const rows = positionsOf(frame.rowNames ?? []);
  const order = samples.map((name) => rows.get(name) ?? 0);
  const columns = frame.columns.map((column) => pickRows(column, order));
  return { ...frame, rowNames: samples, columns, nrow: order.length };
}
