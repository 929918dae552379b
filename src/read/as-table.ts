import { countsFrame } from "../table/counts.js";
import { Table } from "../table/table.js";
import { loadCounts } from "./counts/load.js";
import { loadSheet, sheetFrame } from "./grid/sheet.js";
import type { CountsOptions, ReadContext, ReadOptions } from "./options.js";

export interface NoticeOptions {
  /** Told of whatever was set aside or looks wrong. By default that is a process warning. */
  onNotice?: (notice: string) => void;
  signal?: AbortSignal;
}

/** The samples of a counts file in any format that wrapr knows, without its annotation and summary rows. */
export async function readCounts(
  path: string | readonly string[],
  options: CountsOptions & NoticeOptions = {},
  openRData?: ReadContext["openRData"],
): Promise<Table> {
  return Table.of(countsFrame(await loadCounts(path, options, { ...contextOf(options), openRData })));
}

/** Any table. Its first column names the rows. */
export async function readTable(path: string, options: ReadOptions & NoticeOptions = {}): Promise<Table> {
  return Table.of(sheetFrame(await loadSheet(path, options, contextOf(options)), "typed"));
}

function contextOf({ onNotice, signal }: NoticeOptions): ReadContext {
  return { signal, notify: (text) => (onNotice ? onNotice(text) : process.emitWarning(text, "WraprNotice")) };
}
