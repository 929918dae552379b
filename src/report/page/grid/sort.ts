import { type ResultColumn, valueAt } from "../../../results/result-table.js";

const dictionary = new Intl.Collator("en", { numeric: true });
const knownRanks = new WeakMap<ResultColumn, Float64Array>();

/** What is missing comes last, in either direction. */
export function sortRows(rows: number[], column: ResultColumn, isDescending: boolean): number[] {
  const ranks = knownRanks.get(column) ?? ranksOf(column);
  knownRanks.set(column, ranks);
  const sign = isDescending ? -1 : 1;
  return rows.toSorted(
    (a, b) => +Number.isNaN(ranks[a]) - +Number.isNaN(ranks[b]) || sign * (ranks[a] - ranks[b]) || 0,
  );
}

function ranksOf({ values }: ResultColumn): Float64Array {
  if (!Array.isArray(values)) return Float64Array.from(values, (_, row) => valueAt(values, row));
  const sorted = [...new Set(values)].filter((text) => text !== null).sort(dictionary.compare);
  const places = new Map<string | null, number>(sorted.map((text, place) => [text, place]));
  return Float64Array.from(values, (text) => places.get(text) ?? Number.NaN);
}
