import { checkDense, columnAt, holdsIntegers, toSparse } from "../table/cells.js";
import { type Numbers, toDoubles } from "../table/column.js";
import type { Counts } from "../table/counts.js";
import { type RParts, type RValue, rIntegers, rList, rNumbers, rRecord, rStrings, withAttributes } from "./r-value.js";

/** The counts as a matrix, of integers where all fit, unless `doubles` are wanted. */
export function countsToMatrix(counts: Counts, { doubles = false } = {}): RValue {
  const { cells, features, samples } = counts;
  checkDense(cells, counts.file);
  const integers = !doubles && holdsIntegers(cells);
  function* parts(): Generator<Numbers> {
    for (let j = 0; j < samples.length; j++) yield integers ? columnAt(cells, j) : toDoubles(columnAt(cells, j));
  }
  const matrix: RParts = {
    type: "parts",
    of: integers ? "integer" : "double",
    length: features.length * samples.length,
    parts: parts(),
  };
  return withAttributes(matrix, shapeOf(counts));
}

/** The slots of a dgCMatrix. */
export function countsToSparse(counts: Counts): RValue {
  const { rows, starts, values } = toSparse(counts.cells);
  return rRecord({ i: rNumbers(rows), p: rNumbers(starts), x: rNumbers(toDoubles(values)), ...shapeOf(counts) });
}

function shapeOf({ features, samples }: Counts): { dim: RValue; dimnames: RValue } {
  return {
    dim: rIntegers([features.length, samples.length]),
    dimnames: rList([rStrings(features), rStrings(samples)]),
  };
}
