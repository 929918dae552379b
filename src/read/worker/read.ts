import { join } from "node:path";
import { tryReadDir, tryStat } from "../../files.js";
import { namedFiles } from "../../options/named-files.js";
import { pickOptions } from "../../options/option.js";
import { INPUTS } from "../../options/table.js";
import { type Frame, Table } from "../../table/table.js";
import { runInWorker } from "../../workers/task.js";
import type { Sheet } from "../grid/sheet.js";
import type { InputOptions, Inputs } from "../inputs.js";
import type { ReadContext } from "../options.js";

/** Plain text below this size does not block the event loop for long. */
const LARGE_TEXT_BYTES = 1 << 23;
/** The same limit for workbooks and compressed files, which are slower to read. */
const LARGE_OTHER_BYTES = 1 << 16;
const MANY_FILES = 100;

/** What each of the readers gives. */
export interface ReadResults {
  inputs: Inputs;
  counts: Pick<Inputs, "counts">;
  sheet: Sheet;
}

export interface ReadTask {
  reader: keyof ReadResults;
  options: InputOptions;
  /** The options that are tables. */
  frames: Record<string, Frame>;
  context: Pick<ReadContext, "label" | "otherInputs">;
}

/** Reads large files in a worker, to keep the event loop free. On undefined, the caller must read them. */
export async function readInWorker<K extends keyof ReadResults>(
  reader: K,
  given: InputOptions,
  { notify, signal, label, otherInputs }: ReadContext,
): Promise<ReadResults[K] | undefined> {
  const paths = namedFiles({ ...given, genes: undefined }, INPUTS).map(({ path }) => path);
  // Reading may have to start again on this thread, which a pipe does not allow.
  if (given.counts instanceof Table || !paths.every(isOnDisk) || !areLarge(paths)) return undefined;
  const task: ReadTask = { reader, options: {}, frames: {}, context: { label, otherInputs } };
  for (const [key, value] of Object.entries(pickOptions(given, INPUTS))) {
    if (value instanceof Table) task.frames[key] = value.frame;
    else Reflect.set(task.options, key, value);
  }
  return runInWorker<ReadTask, ReadResults[K]>("read-worker.js", task, { signal, notify });
}

function isOnDisk(path: string): boolean {
  const stats = /^(-$|\/dev\/(?!shm\/))/.test(path) ? undefined : tryStat(path);
  return stats !== undefined && (stats.isFile() || stats.isDirectory());
}

function areLarge(given: string[]): boolean {
  const paths = new Set(given);
  let weight = 0;
  // A set's iterator also visits what is added on the way.
  for (const path of paths) {
    const stats = tryStat(path);
    weight += 1 / MANY_FILES;
    if (stats?.isDirectory()) for (const name of tryReadDir(path)) paths.add(join(path, name));
    else weight += (stats?.size ?? 0) / (/\.(csv|tsv|txt|tab)$/i.test(path) ? LARGE_TEXT_BYTES : LARGE_OTHER_BYTES);
    if (weight >= 1) return true;
  }
  return false;
}
