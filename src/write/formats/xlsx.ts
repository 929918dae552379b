import type { Cell } from "write-excel-file/node";
import { WraprError } from "../../errors.js";
import { type Column, cellAt } from "../../table/column.js";
import type { OutputFormat } from "./format.js";
import { joinFrames } from "./whole.js";

/** Excel's own limits, and what the library can hold in memory. */
const MOST = { rows: 1_048_575, columns: 16_383, cells: 10_000_000, signs: 32_767 };

/** A workbook of one sheet. Text is stored as text, so that Excel makes no date of MARCH1 and runs no formula. */
export const xlsx: OutputFormat = {
  ending: /\.xlsx$/i,
  start: /^PK/,
  async *encode(frames) {
    const { indexName, rowNames, names, columns, nrow } = joinFrames(frames);
    if (nrow > MOST.rows || names.length > MOST.columns || nrow * names.length > MOST.cells)
      throw new WraprError(
        "OUTPUT",
        `a table of ${nrow} x ${names.length} is too large for a workbook; name the output .csv or .rds`,
      );
    const rows = Array.from({ length: nrow }, (_, i) => [
      ...(rowNames ? [textCell(rowNames[i])] : []),
      ...columns.map((column) => cellOf(column, i)),
    ]);
    const { default: writeWorkbook } = await import("write-excel-file/node");
    yield await writeWorkbook([(rowNames ? [indexName, ...names] : names).map(textCell), ...rows], {
      stickyRowsCount: 1,
    }).toBuffer();
  },
};

function textCell(value: string): Cell {
  if (value.length > MOST.signs)
    throw new WraprError("OUTPUT", `a workbook's cell holds at most ${MOST.signs} signs; name the output .csv or .rds`);
  return { type: String, value, format: "@" };
}

function cellOf(column: Column, row: number): Cell {
  const cell = cellAt(column, row);
  if (cell === null || typeof cell === "boolean" || (typeof cell === "number" && Number.isFinite(cell))) return cell;
  if (cell instanceof Date)
    return {
      type: Date,
      value: cell,
      format: column.type === "time" && column.unit === "days" ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss",
    };
  return textCell(typeof cell === "number" ? String(cell).replace("inity", "") : String(cell));
}
