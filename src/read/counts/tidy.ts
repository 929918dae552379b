import { InputError, type Notify } from "../../errors.js";
import { summarizeColumns, sumRows, transpose } from "../../table/cells.js";
import { type Column, NA_INTEGER } from "../../table/column.js";
import { type Counts, keepFeatures } from "../../table/counts.js";
import { groupsOf } from "../../table/table.js";
import { listNames, makeUnique, plural, quote, repeated } from "../../text.js";
import { isDerivedName } from "../formats/known-columns.js";
import { isSummaryRow } from "../formats/recognize.js";
import type { CountsOptions } from "../options.js";

const MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])";
// Upper-case names such as MARCH1 and SEPT2 are the genes themselves, and "sep-1" is one of the worm's.
const DATE = new RegExp(
  `^(?:\\d{1,2}[-./ ] ?${MONTH}(?:-\\d{2,4})?|${MONTH}-\\d\\d|\\d{4}-\\d\\d-\\d\\d(?:[ T].*)?|\\d{1,2}[./]\\d{1,2}[./]\\d{2,4})$`,
  "i",
);
const TOTAL = /^(grand )?(totals?|sum|summe|gesamt):?$/i;
const DATE_SERIAL = /^(3[6-9]|4[0-7])\d{3}$/;

/** Applies the options that reshape counts, and tells of all that was set aside or looks wrong. */
export function tidyCounts(read: Counts, options: CountsOptions, notify: Notify): Counts {
  const counts = resolveDuplicates(
    setSummaryAside(options.transpose ? turn(read, notify) : setTotalAside(read), notify),
    options,
    notify,
  );
  const { file, annotation, samples } = counts;
  if (annotation.length > 0) {
    const names = listNames(annotation.map(({ name }) => name));
    notify(`${file}: set aside as annotation, for read_features(): ${names}`, "note");
  }
  const twice = repeated(samples);
  if (twice.length > 0) notify(`${file}: duplicate sample names: ${listNames(twice)}`, "warning");
  const derived = options.annotationColumns || counts.cells.kind === "sparse" ? [] : samples.filter(isDerivedName);
  if (derived.length > 0 && derived.length < samples.length) {
    const problem = `${listNames(derived)} may be no counts, but ${derived.length > 1 ? "were" : "was"} kept among the samples`;
    notify(`${file}: ${problem}; --annotation-columns sets columns aside`, "warning");
  }
  warnOfDates(counts, notify);
  warnOfMissing(counts, notify);
  return counts;
}

function turn(counts: Counts, notify: Notify): Counts {
  if (counts.annotation.length > 0) {
    notify(
      `${counts.file}: left out in transposing: ${listNames(counts.annotation.map(({ name }) => name))}`,
      "warning",
    );
  }
  const { features, samples, cells } = counts;
  return {
    ...counts,
    indexName: "gene_id",
    features: samples,
    samples: features,
    cells: transpose(cells),
    lines: [],
    annotation: [],
  };
}

/** A last column that a spreadsheet has summed from the others is no sample. */
function setTotalAside(counts: Counts): Counts {
  const { samples, cells, annotation } = counts;
  const name = samples.at(-1) ?? "";
  if (cells.kind === "sparse" || samples.length < 3 || !TOTAL.test(name)) return counts;
  const [columns, sums] = [cells.columns.slice(0, -1), cells.columns[samples.length - 1]];
  if (
    !sums.every((sum, row) =>
      agree(
        sum,
        columns.reduce((total, column) => total + column[row], 0),
      ),
    )
  )
    return counts;
  const column: Column = { type: "number", values: sums };
  const total = { name, written: column, typed: column, position: columns.length };
  const all = [
    ...annotation.filter(({ position }) => position <= columns.length),
    total,
    ...annotation.filter(({ position }) => position > columns.length),
  ];
  return {
    ...counts,
    samples: samples.slice(0, -1),
    cells: { ...cells, columns },
    annotation: all.map((other) => ({ ...other, position: Math.min(other.position, columns.length) })),
  };
}

function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-3 * Math.abs(a);
}

function setSummaryAside(counts: Counts, notify: Notify): Counts {
  const { features } = counts;
  const totals = endsWithTotals(counts);
  const isSummary = (id: string, row: number): boolean => isSummaryRow(id) || (totals && row === features.length - 1);
  const summaryRows = features.filter(isSummary);
  if (summaryRows.length === 0) return counts;
  notify(`${counts.file}: set aside ${plural(summaryRows.length, "summary row")}: ${listNames(summaryRows)}`, "note");
  const kept = [...features.keys()].filter((row) => !isSummary(features[row], row));
  return { ...keepFeatures(counts, kept), summaryRows };
}

/** Whether the last row is a spreadsheet's sum of the others, by its name and by its numbers. */
function endsWithTotals({ features, cells }: Counts): boolean {
  if (cells.kind === "sparse" || !TOTAL.test(features.at(-1) ?? "")) return false;
  return summarizeColumns(cells).every(({ total }, j) => agree(total, 2 * cells.columns[j][cells.nrow - 1]));
}

function resolveDuplicates(counts: Counts, { duplicates: rule }: CountsOptions, notify: Notify): Counts {
  const { file, features, lines } = counts;
  const twice = repeated(features);
  if (twice.length === 0) return counts;
  const { firsts, targets } = groupsOf(features);
  const subject = `${plural(twice.length, "duplicate gene ID")} (${listNames(twice, 5)})`;
  if (rule === "error") {
    const row = targets.findIndex((target, i) => firsts[target] !== i);
    const earlier = lines[firsts[targets[row]]];
    const problem = `duplicate gene ID ${quote(features[row])}${earlier ? `, first at line ${earlier}` : ""}`;
    throw new InputError(problem, { file, line: lines[row], column: counts.indexName || 1 });
  }
  if (rule === undefined) {
    notify(`${file}: ${subject}; all rows are kept, unless you give --duplicates sum|first|unique|error`, "warning");
    return counts;
  }
  const done = { sum: "added up the rows of", first: "kept the first row of", unique: "numbered the rows of" }[rule];
  notify(`${file}: ${done} ${subject}`, "note");
  if (rule === "unique") return { ...counts, features: makeUnique(features) };
  if (rule === "first") return keepFeatures(counts, firsts);
  return keepFeatures({ ...counts, hasSums: true }, firsts, sumRows(counts.cells, targets, firsts.length));
}

function warnOfDates({ file, features, annotation }: Counts, notify: Notify): void {
  const symbols = annotation.flatMap(({ name, typed }) =>
    typed.type === "text" && /symbol|name/i.test(name) ? [typed.values] : [],
  );
  const dates = [features, ...symbols].flatMap((names) => {
    const suspects = names.filter((name): name is string => name !== null && (name[0] <= "9" || name[3] === "-"));
    const amongWords = suspects.length * 10 < names.length;
    return suspects.filter((name) => DATE.test(name) || (amongWords && DATE_SERIAL.test(name)));
  });
  if (dates.length > 0)
    notify(`${file}: ${listNames(dates, 5)}: Excel may have turned these gene names into dates`, "warning");
}

function warnOfMissing({ file, cells, samples, features }: Counts, notify: Notify): void {
  for (const [j, values] of (cells.kind === "dense" ? cells.columns : []).entries()) {
    const row =
      values instanceof Int32Array
        ? values.indexOf(NA_INTEGER)
        : values.includes(Number.NaN)
          ? values.findIndex(Number.isNaN)
          : -1;
    if (row < 0) continue;
    notify(
      `${file} has missing cells, which R gets as NA; one is ${quote(features[row])} in ${quote(samples[j])}`,
      "warning",
    );
    return;
  }
}
