// The tables of a study's fits, taken apart by comparison and put together again.
import type { WrittenTable } from "../../results/describe.js";
import { type Column, cellAt, columnFrom, doublesFrom, type Frame, pickRows, toDoubles } from "../../table/column.js";
import { hasSucceeded, type Outcome, type Step } from "../steps/step.js";

export interface StepTable extends WrittenTable {
  outcome: Outcome;
}

/** The first table of each step of this kind that has succeeded. */
export function tablesOf(outcomes: Outcome[], kind: Step["kind"]): StepTable[] {
  return outcomes.flatMap((outcome) => {
    const table = outcome.step.kind === kind && hasSucceeded(outcome) && outcome.result.tables?.[0];
    return table ? { ...table, outcome } : [];
  });
}

/** Where the methods differ, a column says which made a row, and like columns take the names of the first method's. */
export function stackGenes(tables: StepTable[]): Frame {
  const methods = tables.map(({ outcome }) => outcome.step.analysis?.comparisons[0].method ?? "");
  if (new Set(methods).size === 1) return stack(tables.map(({ frame }) => frame));
  const renamed = tables.map(({ frame, entry: { columns: roles } }, i): Frame => {
    const common = new Map(["fold", "p", "fdr"].map((role) => [roles[role], tables[0].entry.columns[role]]));
    const at = frame.names.indexOf(roles.comparison) + 1;
    const names = frame.names.map((name) => common.get(name) ?? name);
    const method: Column = { type: "text", values: Array(frame.nrow).fill(methods[i]) };
    return {
      ...frame,
      names: names.toSpliced(at, 0, names.includes("method") ? "method.1" : "method"),
      columns: frame.columns.toSpliced(at, 0, method),
    };
  });
  return stack(renamed);
}

/** The rows of all frames. A column that one lacks is missing there, and stands after the one that it follows. */
export function stack(frames: Frame[]): Frame {
  if (frames.length === 1) return frames[0];
  const names: string[] = [];
  for (const frame of frames)
    for (const [j, name] of frame.names.entries()) {
      const next = frame.names.slice(j + 1).find((other) => names.includes(other));
      if (!names.includes(name)) names.splice(next === undefined ? names.length : names.indexOf(next), 0, name);
    }
  const columns = names.map((name) =>
    join(
      frames.map((frame) => frame.columns[frame.names.indexOf(name)]),
      frames,
    ),
  );
  const rowNames = frames.flatMap((frame) => frame.rowNames ?? []);
  return { indexName: frames[0].indexName, rowNames, names, columns, nrow: rowNames.length };
}

function join(parts: (Column | undefined)[], frames: Frame[]): Column {
  if (parts.some((part) => part && part.type !== "number"))
    return columnFrom(
      parts.flatMap((part, i) => Array.from({ length: frames[i].nrow }, (_, row) => (part ? cellAt(part, row) : null))),
    );
  const values = new Float64Array(frames.reduce((sum, { nrow }) => sum + nrow, 0));
  let start = 0;
  for (const [i, part] of parts.entries()) {
    values.set(part?.type === "number" ? toDoubles(part.values) : doublesFrom(Array(frames[i].nrow)), start);
    start += frames[i].nrow;
  }
  return { type: "number", values };
}

/** Each comparison of a fit by itself, from the smallest p-value to the largest. */
export function splitByComparison({ frame, entry }: WrittenTable): { name: string; frame: Frame }[] {
  const { model, columns: roles } = entry;
  const comparisons = model?.comparisons ?? [];
  const size = frame.nrow / comparisons.length;
  const kept = [...frame.names.keys()].filter((j) => ![roles.split, roles.comparison].includes(frame.names[j]));
  const [ps, fdrs] = [roles.p, roles.fdr].map((name) => {
    const column = frame.columns[frame.names.indexOf(name)];
    const values = Float64Array.from({ length: frame.nrow }, (_, row) => Number(cellAt(column, row) ?? Number.NaN));
    return values.map((value) => (Number.isNaN(value) ? Number.MAX_VALUE : value));
  });
  return comparisons.map(({ name = "" }, i) => {
    const rows = Array.from({ length: size }, (_, row) => i * size + row).sort(
      (a, b) => fdrs[a] - fdrs[b] || ps[a] - ps[b],
    );
    return {
      name,
      frame: {
        indexName: frame.indexName,
        rowNames: rows.map((row) => frame.rowNames?.[row] ?? ""),
        names: kept.map((j) => frame.names[j]),
        columns: kept.map((j) => pickRows(frame.columns[j], rows)),
        nrow: size,
      },
    };
  });
}

/** The columns of `more` that `frame` lacks, before its own. Both have the same rows. */
export function withColumnsOf(more: Frame | undefined, frame: Frame): Frame {
  if (!more) return frame;
  const added = [...more.names.keys()].filter((j) => !frame.names.includes(more.names[j]));
  return {
    ...frame,
    names: [...added.map((j) => more.names[j]), ...frame.names],
    columns: [...added.map((j) => more.columns[j]), ...frame.columns],
  };
}
