import { isDeepStrictEqual } from "node:util";
import type { ManifestEntry } from "./manifest.js";
import {
  type ComparisonColumns,
  cellText,
  numbersIn,
  type ResultColumn,
  type ResultTable,
  valueAt,
} from "./result-table.js";

export type Columns = Omit<ComparisonColumns, "rows" | "hidden">;

/** A report shows a table with more comparisons as a plain one. */
export const MAX_COMPARISONS = 200;

/** The comparisons of a table whose script has named the roles of its columns. */
export function declaredComparisons(table: ResultTable, { columns: roles }: ManifestEntry): ComparisonColumns[] {
  const find = (role: string): number | undefined => {
    const index = table.columns.findIndex(({ name, values }) => name === roles[role] && !Array.isArray(values));
    return index < 0 ? undefined : index;
  };
  const [fold, p, fdr, level] = ["fold", "p", "fdr", "level"].map(find);
  const columns = fold !== undefined && withRoles(table, { fold, p, fdr, level });
  if (!columns) return [];
  const stacks = declaredStacks(table, roles);
  return [...stacks].map(([name, rows]) => ({
    ...columns,
    name,
    rows: sortBySignificance(table, columns, rows),
    hidden: [],
  }));
}

/** The rows of each comparison, by the columns that have the roles `split` and `comparison`. */
export function declaredStacks(table: ResultTable, roles: ManifestEntry["columns"]): Map<string, number[]> {
  const keys = [roles.split, roles.comparison].flatMap((key) => table.columns.find(({ name }) => name === key) ?? []);
  const names = Array.from({ length: table.nrow }, (_, row) =>
    keys.map((key) => cellText(key, row) ?? "NA").join(": "),
  );
  return keys.length > 0 ? groupRows({ name: "", values: names }) : new Map([["", [...names.keys()]]]);
}

/** Undefined without a column of p-values, adjusted or not. */
export function withRoles(
  { columns }: ResultTable,
  { fold, p, fdr, level }: { fold: number; p?: number; fdr?: number; level?: number },
): Columns | undefined {
  const either = p ?? fdr;
  if (either === undefined) return undefined;
  const isUnadjusted = fdr === undefined || (p !== undefined && areSame(columns[p], columns[fdr]));
  return {
    name: "",
    fold,
    p: either,
    fdr: fdr ?? either,
    measure: isUnadjusted ? "unadjusted p-value" : /FWER/.test(columns[fdr].name) ? "FWER" : "FDR",
    level,
    isLinear: level !== undefined && columns[level].name.includes("baseMean"),
  };
}

/** An adjustment by the method "none" leaves the p-values under another name. */
function areSame(a: ResultColumn, b: ResultColumn): boolean {
  return isDeepStrictEqual(a.values, b.values) && new Set<unknown>(a.values).size > 2;
}

/** The rows that have each value of a column. */
export function groupRows(column: ResultColumn): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (let row = 0; row < column.values.length; row++) {
    const name = cellText(column, row) ?? "NA";
    if (!groups.get(name)?.push(row)) groups.set(name, [row]);
  }
  return groups;
}

export function sortBySignificance(table: ResultTable, { p, fdr, fold }: Columns, rows: number[]): Int32Array {
  const [ps, fdrs, folds] = [p, fdr, fold].map((column) => numbersIn(table, column));
  const rank = (values: typeof ps, row: number): number => (valueAt(values, row) >= 0 ? values[row] : 2);
  return Int32Array.from(
    rows.toSorted(
      (a, b) =>
        rank(fdrs, a) - rank(fdrs, b) || rank(ps, a) - rank(ps, b) || Math.abs(folds[b]) - Math.abs(folds[a]) || a - b,
    ),
  );
}
