// Joins a sheet of samples to the table of cells that came with the counts.
import { InputError, type Notify, SampleMismatchError } from "../../errors.js";
import { pick } from "../../table/column.js";
import { type Counts, keepSamples } from "../../table/counts.js";
import { positionsOf } from "../../table/table.js";
import { duplicatesOf, listNames, plural, quote } from "../../text.js";
import { looksNumeric } from "../grid/cells/number-reader.js";
import { idsOf, type Sheet } from "../grid/sheet.js";
import type { MatchOptions } from "../options.js";
import { noteMostlyNumeric, pickSheetRows } from "./column-types.js";

/** Whether the sheet names no cell, and no flag says how its names are to be made to fit theirs. */
export function mayBeSheetOfSamples(sheet: Sheet, counts: Counts, options: MatchOptions): boolean {
  if (options.stripSuffix || options.looseNames) return false;
  const cellNames = new Set(counts.samples);
  return sheet.names.every((_, j) => countIn(sheet, j, cellNames) === 0);
}

/**
 * Gives each cell the row of its sample. Undefined if no column of `cells` has the sheet's IDs. `cells` has a row for
 * each column of the counts.
 */
export function joinToCells(
  counts: Counts,
  cells: Sheet,
  sheet: Sheet,
  options: MatchOptions,
  notify: Notify,
): { counts: Counts; sheet: Sheet } | undefined {
  const [field, key] =
    idFields(sheet, cells, options)
      .map((j) => [j, findKey(cells, sheet.names[j], idsOf(sheet, j))])
      .find(([, found]) => found !== undefined) ?? [];
  if (field === undefined || key === undefined) return undefined;
  const ids = idsOf(sheet, field);
  noteMostlyNumeric(sheet, field, notify);
  const repeated = duplicatesOf(ids);
  if (repeated.length > 0) throw new InputError(`duplicate sample names: ${listNames(repeated)}`, { file: sheet.file });

  const [samples, rows] = [idsOf(cells, key), positionsOf(ids)];
  const present = new Set(samples);
  const onlyInCounts = [...present].filter((sample) => !rows.has(sample));
  const onlyInSheet = ids.filter((id) => !present.has(id));
  const sides: [string[], string, string][] = [
    [onlyInCounts, counts.file, sheet.file],
    [onlyInSheet, sheet.file, counts.file],
  ];
  for (const [names, file, other] of sides.filter(([own]) => own.length > 0)) {
    const problem = `${other} lacks ${plural(names.length, "sample")} of ${file}: ${listNames(names, 30)}`;
    if (options.strict) throw new SampleMismatchError(problem, onlyInCounts, onlyInSheet);
    notify(`${problem}; dropped`, "warning");
  }

  const kept = [...samples.keys()].filter((cell) => rows.has(samples[cell]));
  const own = pickSheetRows(cells, kept, false);
  const added = pickSheetRows(
    sheet,
    pick(samples, kept).map((sample) => rows.get(sample) ?? 0),
    false,
  );
  const ownFields = [...own.names.keys()].filter((j) => j === 0 || !added.names.includes(own.names[j]));
  const addedFields = [...added.names.keys()].filter((j) => added.names[j] !== "");
  const replaced = own.names.filter((_, j) => !ownFields.includes(j) && j !== key);
  const instead =
    replaced.length > 0 ? `; ${listNames(replaced)} ${replaced.length > 1 ? "are" : "is"} taken from the sheet` : "";
  notify(`${sheet.file}: joined to ${cells.file} by its column ${quote(cells.names[key])}${instead}`, "note");
  const both = <T>(first: T[], second: T[]): T[] => [...pick(first, ownFields), ...pick(second, addedFields)];
  const names = both(own.names, added.names);
  if (added.names.includes(names[0])) names[0] = "";
  return {
    counts: keepSamples(counts, kept),
    sheet: {
      ...own,
      file: sheet.file,
      names,
      written: both(own.written, added.written),
      typed: both(own.typed, added.typed),
    },
  };
}

/** The sheet's columns that may hold its IDs: the usual one, and then those that the cells have too. */
function idFields(sheet: Sheet, cells: Sheet, { sampleColumn }: MatchOptions): number[] {
  const all = [...sheet.names.keys()];
  if (sampleColumn !== undefined) return all.filter((j) => sheet.names[j] === sampleColumn);
  const isShared = (j: number): boolean =>
    cells.names.includes(sheet.names[j]) && duplicatesOf(idsOf(sheet, j)).length === 0;
  return [sheet.idField, ...all.filter(isShared)];
}

/** Numbers may as well be those of clusters, so they count only under the sheet's own header. */
function findKey(cells: Sheet, header: string, ids: string[]): number | undefined {
  const found = cells.names.map((_, j) => (j === 0 ? 0 : countIn(cells, j, new Set(ids))));
  const named = cells.names.lastIndexOf(header);
  if (found[named] > 0) return named;
  const most = [...found.keys()].filter((j) => found[j] * 2 > ids.length);
  const [first] = most;
  const areAlike = (j: number): boolean => idsOf(cells, j).join("\n") === idsOf(cells, first).join("\n");
  return ids.every(looksNumeric) || !most.every(areAlike) ? undefined : first;
}

/** How many of these names a column has. */
function countIn(sheet: Sheet, field: number, names: Set<string>): number {
  return new Set(idsOf(sheet, field).filter((name) => names.has(name))).size;
}
