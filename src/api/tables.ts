import { InputError } from "../errors.js";
import { noticeHandler, warnOfUnknownOptions } from "../options/check.js";
import { COUNTS, DIALECT, INPUTS } from "../options/table.js";
import { loadTable } from "../read/as-table.js";
import { loadCounts } from "../read/counts/load.js";
import { addGenesAndSets } from "../read/genes-and-sets.js";
import { type InputOptions, loadInputs } from "../read/inputs.js";
import type { CountsOptions, ReadContext, ReadOptions } from "../read/options.js";
import { readInWorker } from "../read/worker/read.js";
import { readersInR } from "../run/inputs/r-data.js";
import { annotationFrame, countsFrame, lengthsOf } from "../table/counts.js";
import { Table } from "../table/table.js";
import type { WriteOptions } from "../write/formats/format.js";
import { writeTable as writeTableFile } from "../write/write-table.js";
import { type Sources, withPaths } from "./sources.js";
import { type Source, type Target, type TemporaryFiles, withTemporaryFiles } from "./temporary-files.js";

const NOTICE_OPTIONS = "onNotice signal";
/** Hints for the options that readInputs() takes and readCounts() does not. */
const MATCHING_HINTS = Object.fromEntries(
  Object.keys(INPUTS)
    .filter((name) => name !== "counts" && !(name in COUNTS))
    .map((name) => [name, "readInputs() matches counts and a sample sheet"]),
);

export interface NoticeOptions {
  /** Called for anything that was excluded or looks wrong. The default emits a process warning. */
  onNotice?: (notice: string) => void;
  signal?: AbortSignal;
}

type OtherOptions = Omit<InputOptions, keyof Sources>;

export interface ReadInputsOptions extends OtherOptions, NoticeOptions, Sources {
  counts: NonNullable<Sources["counts"]>;
}

/** What a script's read_counts(), read_metadata(), read_features() and read_lengths() give. */
export interface InputTables {
  counts: Table;
  /** A row for each column of the counts, in their order. */
  metadata: Table | null;
  features: Table;
  lengths: Table | null;
}

/** Reads counts from a file, folder, archive or per-sample files, without annotation and summary rows. */
export function readCounts(
  source: Source | readonly Source[],
  options: Omit<CountsOptions, keyof Sources> & Pick<Sources, keyof Sources & keyof CountsOptions> & NoticeOptions = {},
): Promise<Table> {
  return withTemporaryFiles(async (files) => {
    warnOfUnknownOptions("readCounts()", options, [COUNTS, NOTICE_OPTIONS], MATCHING_HINTS);
    // Drop the ignored options, so that their files are not read.
    const known = Object.fromEntries(Object.entries(options).filter(([name]) => !Object.hasOwn(MATCHING_HINTS, name)));
    const { given, context } = await stageSources({ ...(known as typeof options), counts: source }, files);
    const fromWorker = await readInWorker("counts", given, context);
    return Table.of(countsFrame(fromWorker?.counts ?? (await loadCounts(given.counts as string, given, context))));
  });
}

/** Any table. Its first column names the rows. */
export function readTable(source: Source, options: ReadOptions & NoticeOptions = {}): Promise<Table> {
  return withTemporaryFiles(async (files) => {
    warnOfUnknownOptions("readTable()", options, [DIALECT, NOTICE_OPTIONS]);
    const path = files.inputPath(source, "table");
    const { given, context } = await stageSources({ ...options, counts: undefined }, files);
    return loadTable(path as string, given, context);
  });
}

/** Reads counts and a sample sheet, and matches them as a run does. */
export function readInputs(options: ReadInputsOptions): Promise<InputTables> {
  return withTemporaryFiles(async (files) => {
    if (options?.counts === undefined) throw new InputError("readInputs takes { counts, metadata }");
    warnOfUnknownOptions("readInputs()", options, [INPUTS, NOTICE_OPTIONS]);
    const { given, context } = await stageSources(options, files);
    const read = (await readInWorker("inputs", given, context)) ?? (await loadInputs(given, context));
    const { counts, metadata, genes } =
      given.genes === undefined ? read : await addGenesAndSets(read, given, [], context);
    if (!counts) throw new InputError("readInputs takes { counts, metadata }");
    const lengths = lengthsOf(counts, genes?.lengths);
    return {
      counts: Table.of(countsFrame(counts)),
      metadata: metadata ? Table.of(metadata.typed) : null,
      features: Table.of(annotationFrame(genes ?? counts)),
      lengths: lengths ? Table.of(countsFrame(lengths)) : null,
    };
  });
}

/** Writes a table, row names first, replacing a file atomically. A target of `{ name }` returns the bytes. */
export function writeTable(
  table: Table,
  target: { name: string; to?: undefined },
  options?: WriteOptions,
): Promise<Buffer>;
export function writeTable(table: Table, target: Target, options?: WriteOptions): Promise<void>;
export function writeTable(table: Table, target: Target, options: WriteOptions = {}): Promise<unknown> {
  return withTemporaryFiles(async (files) => {
    warnOfUnknownOptions("writeTable()", options, "delim escapeFormulas");
    await writeTableFile(table, files.outputPath(target, "table.csv") ?? "", options);
    return Object.values(await files.sendOutputs())[0];
  });
}

async function stageSources<T extends Sources & NoticeOptions>(
  options: T,
  files: TemporaryFiles,
): Promise<{ given: ReturnType<typeof withPaths<T>>; context: ReadContext }> {
  const { signal } = options;
  const notify = noticeHandler(options.onNotice);
  const given = withPaths(options, files);
  await files.writeInputs(signal);
  return { given, context: { signal, notify: (text) => notify(files.hidePaths(text)), ...readersInR() } };
}
