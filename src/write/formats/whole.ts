import type { Column } from "../../table/column.js";
import type { Frame } from "../../table/table.js";

/** One frame from blocks of rows. Several blocks are a matrix's, and each may be overwritten by the next. */
export function joinFrames(frames: Iterable<Frame>): Frame {
  const blocks = Array.from(frames, (frame) => ({
    ...frame,
    columns: frame.columns.map((column) => ({ ...column, values: column.values.slice() }) as Column),
  }));
  const [first] = blocks;
  if (blocks.length === 1) return first;
  const nrow = blocks.reduce((sum, block) => sum + block.nrow, 0);
  const columns = first.columns.map(({ values: model }, j): Column => {
    const values = model instanceof Int32Array ? new Int32Array(nrow) : new Float64Array(nrow);
    let at = 0;
    for (const block of blocks) {
      values.set(block.columns[j].values as ArrayLike<number>, at);
      at += block.nrow;
    }
    return { type: "number", values };
  });
  return { ...first, rowNames: first.rowNames && blocks.flatMap(({ rowNames }) => rowNames ?? []), columns, nrow };
}
