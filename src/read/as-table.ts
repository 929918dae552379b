import { chmodSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, reasonOf, WraprError } from "../errors.js";
import { countsFrame } from "../table/counts.js";
import { Table } from "../table/table.js";
import { delimiterOfName, isGzipName, writeChunks } from "../write/file.js";
import { formatFrames } from "../write/text/delimited.js";
import { loadCounts } from "./counts/load.js";
import { loadSheet, sheetFrame } from "./grid/sheet.js";
import { type CountsOptions, delimiterFrom, type ReadContext, type ReadOptions } from "./options.js";

interface NoticeOptions {
  /** Told of whatever was set aside or looks wrong. By default that is a process warning. */
  onNotice?: (notice: string) => void;
  signal?: AbortSignal;
}

interface WriteOptions {
  /** By default a tab for .tsv and .tab, else a comma. */
  delim?: string;
  escapeFormulas?: boolean;
}

/** The samples of a counts file in any format that wrapr knows, without its annotation and summary rows. */
export async function readCounts(path: string, options: CountsOptions & NoticeOptions = {}): Promise<Table> {
  return Table.of(countsFrame(await loadCounts(path, options, contextOf(options))));
}

/** Any table. Its first column names the rows. */
export async function readTable(path: string, options: ReadOptions & NoticeOptions = {}): Promise<Table> {
  return Table.of(sheetFrame(await loadSheet(path, options, contextOf(options)), "typed"));
}

/** Writes a table with its row names first. An earlier file is replaced only by a whole one. */
export async function writeTable(table: Table, path: string, options: WriteOptions = {}): Promise<void> {
  if (!(table instanceof Table)) throw new InputError("writeTable takes a Table, then a path");
  const delim = options.delim === undefined ? delimiterOfName(path) : delimiterFrom(options.delim);
  const chunks = formatFrames([{ ...table.frame, rowNames: [...table.rowNames] }], { ...options, delim });
  let draft: string | undefined;
  try {
    const earlier = statSync(path, { throwIfNoEntry: false });
    if (earlier && !earlier.isFile()) return await writeChunks(path, chunks, { gzip: isGzipName(path) });
    const target = earlier ? realpathSync(path) : path;
    draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${Math.random().toString(36).slice(2)}`);
    await writeChunks(draft, chunks, { gzip: isGzipName(path) });
    if (earlier) chmodSync(draft, earlier.mode);
    renameSync(draft, target);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw error instanceof WraprError
      ? error
      : new WraprError("OUTPUT", `cannot write ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

function contextOf({ onNotice, signal }: NoticeOptions): ReadContext {
  return { signal, notify: (text) => (onNotice ? onNotice(text) : process.emitWarning(text, "WraprNotice")) };
}
