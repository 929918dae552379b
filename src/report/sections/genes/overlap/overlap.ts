import { idOf, type ResultTable } from "../../../../results/result-table.js";
import type { Comparison, Thresholds } from "../../../common/page-data.js";
import { classifier } from "../findings.js";

/** The same genes in each of several comparisons. */
export interface MatchedGenes {
  /** For each row, the number of its gene, or -1 if its ID repeats within a comparison. */
  geneOf: Int32Array;
  /** For each comparison, each gene's row, or -1. */
  rowsOf: Int32Array[];
  hasRepeats: boolean;
}

/** For each gene: 0 if it is no hit, -1 if it went down, and else 1. */
export type Hits = Int8Array;

export function matchGenes(table: ResultTable, comparisons: Comparison[]): MatchedGenes {
  const numbers = new Map<string, number>();
  const geneOf = Int32Array.from({ length: table.nrow }, (_, row) => {
    const id = idOf(table, row);
    return numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  });
  const repeated = new Set<number>();
  const rowsOf = comparisons.map(({ rows }) => {
    const rowOf = new Int32Array(numbers.size).fill(-1);
    for (const row of rows) {
      if (rowOf[geneOf[row]] >= 0) repeated.add(geneOf[row]);
      rowOf[geneOf[row]] = row;
    }
    return rowOf;
  });
  for (const rowOf of rowsOf) for (const gene of repeated) rowOf[gene] = -1;
  return { geneOf: geneOf.map((gene) => (repeated.has(gene) ? -1 : gene)), rowsOf, hasRepeats: repeated.size > 0 };
}

export function hitsOf(table: ResultTable, comparison: Comparison, rowOf: Int32Array, thresholds: Thresholds): Hits {
  const directionOf = classifier(table, comparison, thresholds);
  const signs = { none: 0, down: -1, up: 1, flat: 1 };
  return Int8Array.from(rowOf, (row) => (row < 0 ? 0 : signs[directionOf(row)]));
}

/** How many genes are hits in both the same way, in both in opposite ways, in the first alone, and in the second alone. */
export function countOverlap(first: Hits, second: Hits): number[] {
  const counts = [0, 0, 0, 0];
  for (let gene = 0; gene < first.length; gene++) {
    const [a, b] = [first[gene], second[gene]];
    if (a !== 0 || b !== 0) counts[b === 0 ? 2 : a === 0 ? 3 : a === b ? 0 : 1]++;
  }
  return counts;
}

/** How many genes are hits in exactly each choice of the comparisons, from the most to the fewest. */
export function countIntersections(all: Hits[]): { isIn: boolean[]; count: number }[] {
  const counts = new Int32Array(2 ** all.length);
  for (let gene = 0; gene < all[0].length; gene++)
    counts[all.reduce((bits, hits, i) => bits + Math.abs(hits[gene]) * 2 ** i, 0)]++;
  return [...counts]
    .map((count, bits) => ({ isIn: all.map((_, i) => (bits >> i) % 2 === 1), count }))
    .filter(({ isIn, count }) => count > 0 && isIn.includes(true))
    .sort((a, b) => b.count - a.count);
}
