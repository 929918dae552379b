import { WraprError } from "../../errors.js";
import type { OutputFormat } from "./format.js";

/** Excel's own. */
export const MAX_ROWS = 1_048_575;
const MAX_COLUMNS = 16_383;

export const xlsx: OutputFormat = {
  ending: /\.xlsx$/i,
  start: /^PK/,
  hasSheets: true,
  async *encode([main], { sheets: further = [], signal }) {
    const first = further.some(({ name }) => name.toLowerCase() === "sheet1") ? "Sheet 1" : "Sheet1";
    const sheets = [{ name: first, frame: main }, ...further];
    for (const { names, nrow } of sheets.map(({ frame }) => frame)) {
      if (nrow > MAX_ROWS || names.length > MAX_COLUMNS)
        throw new WraprError(
          "OUTPUT",
          `a table of ${nrow} x ${names.length} is too large for a workbook; name the output .csv or .rds`,
        );
    }
    yield* (await import("./workbook/package.js")).workbookBytes(sheets, signal);
  },
};
