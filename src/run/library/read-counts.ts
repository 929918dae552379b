import { type NoticeOptions, readCounts as readWith } from "../../read/as-table.js";
import type { CountsOptions } from "../../read/options.js";
import type { Table } from "../../table/table.js";
import { openerIn } from "../inputs/r-data.js";

/** The samples of a counts file, a folder, an archive, or files of one sample each, without annotation and summary rows. */
export function readCounts(
  path: string | readonly string[],
  options: CountsOptions & NoticeOptions = {},
): Promise<Table> {
  return readWith(path, options, openerIn());
}
