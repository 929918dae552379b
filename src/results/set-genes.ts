import type { Numbers } from "../table/column.js";
import { fieldsOf, itemsOf, numbersOf, type RValue, stringsOf } from "../values/r-value.js";
import { arrayOf } from "./gene-index.js";
import type { TestedGenes } from "./result-table.js";

/** The genes behind a table of sets, as bridge/analysis/R/set-results.R declares them. A gene is its index in `names`. */
export interface SetGenes {
  alpha: number;
  names: string[];
  members: Map<string, Numbers>;
  /** By the comparison's name in the table. */
  comparisons: Map<string, TestedGenes>;
}

export function setGenesOf(value: RValue): SetGenes {
  const { alpha, names, members, comparisons } = fieldsOf(value);
  const fromZero = (rows: RValue | undefined): Numbers => arrayOf(rows).map((row) => row - 1);
  return {
    alpha: numbersOf(alpha)[0],
    names: stringsOf(names),
    members: new Map(Object.entries(fieldsOf(members)).map(([name, rows]) => [name, fromZero(rows)])),
    comparisons: new Map(
      itemsOf(comparisons).map((comparison) => {
        const { key, title, positive, rows, fold, p, fdr } = fieldsOf(comparison);
        const labels = { title: stringsOf(title)[0], positive: stringsOf(positive)[0] };
        const values = { genes: fromZero(rows), fold: arrayOf(fold), p: arrayOf(p), fdr: arrayOf(fdr) };
        return [stringsOf(key)[0], { ...labels, ...values }];
      }),
    ),
  };
}
