import { InputError, type Notify } from "../errors.js";
import type { ValuesOf } from "../options/option.js";
import type { CHOOSING, COUNTS, DIALECT, MATCHING } from "../options/table.js";
import type { Counts } from "../table/counts.js";
import type { Frame } from "../table/table.js";
import { quote } from "../text.js";
import type { GeneSource } from "./genes/source.js";

export interface ReadOptions extends ValuesOf<typeof DIALECT> {}
export interface CountsOptions extends ValuesOf<typeof COUNTS> {}
export interface ChoiceOptions extends ValuesOf<typeof CHOOSING> {}
export interface MatchOptions extends ValuesOf<typeof MATCHING>, ChoiceOptions {}

/** The callbacks and hints that a reader gets from its caller. */
export interface ReadContext {
  notify: Notify;
  signal?: AbortSignal;
  /** Called as a file's bytes are read, or as files are merged; `total` is 0 for a pipe. */
  onProgress?: (file: string, done: number, total: number, unit?: "files" | "entries") => void;
  /** The file's name in messages, when that is not its path. */
  label?: string;
  /** The dialect options were given for another file, and apply only where this file agrees with them. */
  dialectIsHint?: boolean;
  /** The flag that picks this file's sheet, where that is not --sheet; "" if there is none. */
  sheetFlag?: string;
  /** Called for a file that has sheets, objects or layers to pick from. */
  onSheetUsed?: () => void;
  /** The file's bytes, where it has no path of its own or is open already. */
  content?: AsyncGenerator<Buffer>;
  /** The samples will be added up, so a reader that can should give streamed cells. */
  streams?: boolean;
  /** The names in the sample sheet, which help to interpret the counts. */
  sheetNames?: SheetNames;
  /** The full paths of the job's other inputs and outputs, which may lie in the counts' folder. */
  otherInputs?: string[];
  /** Has R open an .rds or .RData file. `sheet` asks for a table of samples in place of counts. */
  openRData?: (source: string | AsyncGenerator<Buffer>, request: RDataRequest, context: ReadContext) => Promise<RData>;
  /** Has R read an installed OrgDb, with the kinds of ID that `wanted` may be and with these of GO's ontologies. */
  openOrgDb?: (
    name: string,
    wanted: readonly string[],
    ontologies: readonly string[],
    context: ReadContext,
  ) => Promise<GeneSource>;
}

export interface SheetNames {
  size: number;
  has(name: string): boolean;
}

export interface RDataRequest {
  file: string;
  wants: "counts" | "sheet";
  /** The object or assay that the user has picked. */
  pick?: string;
  /** Set only for streamed bytes: whether save() wrote them, rather than saveRDS(). */
  isWorkspace?: boolean;
}

/** What R has found in a file: a matrix with all that goes with it, or a data frame. */
export interface RData {
  /** The object's class. */
  kind: string;
  /** The object or assay that was read; `others` are the alternatives. */
  taken?: string;
  others: string[];
  frame?: Frame;
  matrix?: Pick<Counts, "cells" | "lengths" | "lengthsKind"> & {
    rows: string[];
    columns: string[];
    features?: Frame;
    samples?: Frame;
  };
}

const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["space", " "],
]);

export function delimiterFrom(given: string): string {
  const delim = DELIMITER_NAMES.get(given) ?? given;
  if (/^[\t -~]$/.test(delim) && !/["\da-z.+-]/i.test(delim)) return delim;
  throw new InputError(`${quote(given)} cannot separate fields; give one character, or tab, comma, semicolon or space`);
}

export function delimiterName(delim: string): string {
  return [...DELIMITER_NAMES].find(([, character]) => character === delim)?.[0] ?? delim;
}
