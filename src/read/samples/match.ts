import { InputError, type Notify, SampleMismatchError } from "../../errors.js";
import { pickRows } from "../../table/column.js";
import { type Counts, keepSamples } from "../../table/counts.js";
import { type Frame, positionsOf } from "../../table/table.js";
import { didYouMean, listNames, plural, quote, repeated } from "../../text.js";
import { haveOneShape } from "../grid/id-column.js";
import { idsOf, type Sheet, sheetFrame } from "../grid/sheet.js";
import type { MatchOptions } from "../options.js";
import { explainMismatch } from "./explain-mismatch.js";

/** A sample sheet in the order of the counts' columns: as written, for metadata.fn, and with types. */
export interface Metadata {
  file: string;
  written: Frame;
  typed: Frame;
}

export interface Match {
  counts: Counts;
  metadata: Metadata;
  onlyInCounts: string[];
  onlyInMetadata: string[];
  reordered: boolean;
}

/** Keeps the samples that both sides name, and puts the sheet in the order of the counts. */
export function matchSamples(read: Counts, sheet: Sheet, options: MatchOptions, notify: Notify): Match {
  const counts = stripSamples(read, options);
  const { samples } = counts;
  const field = chooseIdField(sheet, options, samples);
  const ids = sampleIds(sheet, field, options);
  const twice = repeated(samples);
  if (twice.length > 0) {
    throw new InputError(`duplicate sample names cannot be matched to ${sheet.file}: ${listNames(twice)}`, {
      file: counts.file,
    });
  }
  checkHeader(sheet, field, new Set(samples), options);
  const [rows, known] = [positionsOf(ids), new Set(samples)];
  const onlyInCounts = samples.filter((sample) => !rows.has(sample));
  const onlyInMetadata = ids.filter((id) => !known.has(id));
  const kept = [...samples.keys()].filter((j) => rows.has(samples[j]));
  const describe = (fate: string): string =>
    [
      ...listSide(onlyInCounts, counts.file, sheet.file, fate),
      ...listSide(onlyInMetadata, sheet.file, counts.file, fate),
      ...explainMismatch({ counts, sheet, field, onlyInCounts, onlyInMetadata, matched: kept.length }),
    ].join("\n  ");
  const differ = onlyInCounts.length + onlyInMetadata.length > 0;
  if (kept.length === 0 || (differ && options.strict))
    throw new SampleMismatchError(describe(""), onlyInCounts, onlyInMetadata);
  checkUnique(sheet, ids, field, known);
  const order = kept.map((j) => rows.get(samples[j]) ?? 0);
  const misplaced = order.findIndex((row, i) => i > 0 && row < order[i - 1]);
  if (misplaced >= 0 && options.strict) {
    const at = samples.findIndex((sample, j) => sample !== ids[j]);
    const detail = `sample ${at + 1} is ${quote(samples[at])} in ${counts.file} and ${quote(ids[at])} in ${sheet.file}`;
    throw new SampleMismatchError(`--strict demands the samples in the same order: ${detail}`, [], []);
  }
  if (differ) notify(describe(", and dropped"), "warning");
  if (misplaced >= 0) notify(`${sheet.file}: put the samples in the order of ${counts.file}`, "note");
  const metadata = arrange(sheet, field, ids, order);
  return { counts: keepSamples(counts, kept), metadata, onlyInCounts, onlyInMetadata, reordered: misplaced >= 0 };
}

/** A sheet that came without counts. */
export function metadataAlone(sheet: Sheet, options: MatchOptions): Metadata {
  const field = chooseIdField(sheet, options, []);
  const ids = sampleIds(sheet, field, options);
  checkUnique(sheet, ids, field, new Set(ids));
  return arrange(sheet, field, ids, [...ids.keys()]);
}

export function stripSamples(counts: Counts, options: MatchOptions): Counts {
  return { ...counts, samples: counts.samples.map((name) => strip(name, options)) };
}

function strip(name: string, { stripSuffix }: MatchOptions): string {
  return stripSuffix && name !== stripSuffix && name.endsWith(stripSuffix) ? name.slice(0, -stripSuffix.length) : name;
}

/** A sheet without a header would lose its first sample, and have its columns named after that one's values. */
function checkHeader(sheet: Sheet, field: number, samples: Set<string>, options: MatchOptions): void {
  const cells = sheet.names.map((_, j) => idsOf(sheet, j));
  const isSample = (name: string): boolean => samples.has(strip(name, options));
  const matches = cells[field].some(isSample);
  const leads = (name: string, j: number): boolean =>
    isSample(name) && !cells[j].includes(name) && (j === field || (!matches && cells[j].some(isSample)));
  const first = sheet.names[field];
  const likeRow =
    cells[field].every((id) => haveOneShape(id, first)) &&
    sheet.names.some((name, j) => j !== field && cells[j].includes(name));
  const sample = likeRow ? first : sheet.names.find(leads);
  if (sample === undefined) return;
  throw new InputError(`the sheet starts with the sample ${quote(sample)}; put a line of column names above it`, {
    file: sheet.file,
  });
}

function chooseIdField(sheet: Sheet, { sampleColumn }: MatchOptions, samples: string[]): number {
  if (sampleColumn === undefined) {
    // What looks like row numbers are the IDs where the samples are called 1, 2, 3.
    const named = (field: number): boolean => idsOf(sheet, field).some((id) => samples.includes(id));
    return sheet.idField > 0 && named(0) && !named(sheet.idField) ? 0 : sheet.idField;
  }
  const field = sheet.names.indexOf(sampleColumn);
  if (field >= 0) return field;
  const hint = didYouMean(sampleColumn, sheet.names) || `; its columns are ${listNames(sheet.names)}`;
  throw new InputError(`no column ${quote(sampleColumn)}${hint}`, { file: sheet.file });
}

function sampleIds(sheet: Sheet, field: number, options: MatchOptions): string[] {
  const ids = idsOf(sheet, field).map((id) => strip(id, options));
  const blank = ids.indexOf("");
  if (blank < 0) return ids;
  throw new InputError("this row has no sample ID", {
    file: sheet.file,
    line: sheet.lines[blank],
    column: sheet.names[field] || field + 1,
  });
}

function checkUnique(sheet: Sheet, ids: string[], field: number, used: Set<string>): void {
  const id = repeated(ids).find((candidate) => used.has(candidate));
  if (id === undefined) return;
  const place = {
    file: sheet.file,
    line: sheet.lines[ids.indexOf(id, ids.indexOf(id) + 1)],
    column: sheet.names[field] || field + 1,
  };
  throw new InputError(`duplicate sample ${quote(id)}; each sample needs one row`, place);
}

function arrange(sheet: Sheet, field: number, ids: string[], order: number[]): Metadata {
  const frame = (cells: "typed" | "written"): Frame => {
    const whole = sheetFrame(sheet, cells, field);
    return {
      ...whole,
      rowNames: order.map((row) => ids[row]),
      columns: whole.columns.map((column) => pickRows(column, order)),
      nrow: order.length,
    };
  };
  return { file: sheet.file, written: frame("written"), typed: frame("typed") };
}

function listSide(names: string[], file: string, other: string, fate: string): string[] {
  if (names.length === 0) return [];
  return [
    `${plural(names.length, "sample")} of ${file} ${names.length === 1 ? "is" : "are"} not in ${other}${fate}: ${listNames(names, 30)}`,
  ];
}
