import { InputError } from "../errors.js";
import { isIdHeader } from "../read/grid/id-column.js";
import { type Column, cellAt, textsOf } from "../table/column.js";
import type { Features } from "../table/counts.js";
import type { Frame } from "../table/table.js";
import { makeUnique } from "../text.js";

/** A script may add a few rows of its own, such as totals. */
const MAX_UNKNOWN_SHARE = 0.1;

export interface Genes {
  /** The index of the column that follows the IDs. */
  after: number;
  ids: string[];
  /** For each row of the output, the rows of the counts that it may be. */
  rows: number[][];
}

/** Finds the genes of the counts in an output: in its row names, or in one of its columns. */
export function locateGenes(frame: Frame, { features, indexName }: Features): Genes {
  // R's data frames number the IDs that repeat, in whatever order they have by then.
  const numbered = makeUnique(features);
  const known = new Map<string, number[]>();
  for (const [row, id] of features.entries()) known.get(id)?.push(row) ?? known.set(id, [row]);
  for (const [row, id] of numbered.entries()) known.set(id, known.get(features[row]) ?? []);

  const byNumber: Genes[] = [];
  for (let after = frame.rowNames ? 0 : 1; after <= frame.columns.length; after++) {
    const name = frame.names[after - 1] ?? "";
    const named = name !== "" && (name === indexName || isIdHeader(name));
    if (after > 1 && !named && frame.columns[after - 1].type === "number") continue;
    const ids = after === 0 ? (frame.rowNames ?? []) : textsOf(frame.columns[after - 1]);
    if (ids.filter((id) => !known.has(id)).length > MAX_UNKNOWN_SHARE * ids.length) continue;
    if (known.has(name)) throw new InputError("the output has no header");
    const inOrder =
      ids.length % features.length === 0 &&
      ids.every((id, row) => id === features[row % features.length] || id === numbered[row % features.length]);
    const genes = {
      after,
      ids,
      rows: ids.map((id, row) => (inOrder ? [row % features.length] : (known.get(id) ?? []))),
    };
    if (inOrder || named || !ids.every((id) => /^\d+$/.test(id))) return genes;
    byNumber.push(genes);
  }
  // Row numbers and counts can pass for Entrez IDs, so numbers under an unknown header count only if no other column fits.
  const [only] = byNumber;
  if (byNumber.length === 1 && only.ids.some((id) => Number(id) > features.length)) return only;
  throw new InputError(
    only
      ? `no column of the output is plainly the genes; call it ${indexName || "gene_id"}`
      : "the output's rows are not the genes of the counts",
  );
}

/** A column of annotation for each row of a table: undefined where the row is no gene, or several that differ. */
export function annotationCells({ rows }: Genes, column: Column): unknown[] {
  return rows.map((candidates) => {
    const [first, ...others] = candidates.map((candidate) => cellAt(column, candidate));
    return others.every((other) => other === first) ? first : undefined;
  });
}
