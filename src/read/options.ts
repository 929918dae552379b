import { InputError, type Notify } from "../errors.js";
import { quote } from "../text.js";

/** Overrides for what is otherwise detected from a file's content. */
export interface ReadOptions {
  /** One character, or "tab", "comma", "semicolon" or "space". */
  delim?: string;
  decimal?: "." | ",";
  encoding?: string;
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string | number;
  /** The line that holds the header, from 1; 0 when there is none. */
  headerLine?: number;
}

export const STRANDS = ["unstranded", "forward", "reverse"] as const;
export const DUPLICATE_RULES = ["sum", "first", "unique", "error"] as const;

export interface CountsOptions extends ReadOptions {
  /** Which column of a STAR ReadsPerGene file holds the counts. */
  strand?: (typeof STRANDS)[number];
  /** The column that holds the gene IDs, where that is not the first. */
  idColumn?: string;
  /** The numeric columns that are no samples, in place of the well-known names. */
  annotationColumns?: readonly string[];
  /** What becomes of rows that share a gene ID. By default they stay, with a warning. */
  duplicates?: (typeof DUPLICATE_RULES)[number];
  /** The file has samples in rows. */
  transpose?: boolean;
}

export interface MatchOptions {
  stripSuffix?: string;
  sampleColumn?: string;
  strict?: boolean;
}

/** How a read talks to its caller. */
export interface ReadContext {
  notify: Notify;
  signal?: AbortSignal;
  /** Called as a file is read; `total` is 0 for a pipe. */
  onProgress?: (file: string, bytes: number, total: number) => void;
  /** The file's name in messages, when that is not its path. */
  label?: string;
  /** The overrides were given for another file: they count only where this one bears them out. */
  borrowed?: boolean;
  /** The flag that picks this file's sheet, where that is not --sheet; "" if there is none. */
  sheetFlag?: string;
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
  throw new InputError(`${quote(given)} cannot separate fields; give one sign, or tab, comma, semicolon or space`);
}

export function delimiterName(delim: string): string {
  return [...DELIMITER_NAMES].find(([, sign]) => sign === delim)?.[0] ?? delim;
}

export function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) {
    throw new InputError(`${option} must be one of ${choices.map(quote).join(", ")}, not ${quote(String(value))}`);
  }
}
