import { InputError } from "../../errors.js";
import { listNames, quote } from "../../text.js";
import { type Bytes, close, labelOf } from "../bytes/chunks.js";
import type { RData, RDataRequest, ReadContext } from "../options.js";

export function isRDataName(path: string): boolean {
  return /\.(rds|rdata|rda)$/i.test(path);
}

/** Reads a file with the caller's R, and reports which object was chosen if there are several. */
export async function readWithR(
  path: string,
  bytes: Bytes | undefined,
  wants: RDataRequest["wants"],
  pick: string | number | undefined,
  context: ReadContext,
): Promise<RData> {
  const file = labelOf(path, context);
  if (!context.openRData) {
    if (bytes) await close(bytes.chunks);
    throw new InputError("this is an R data file, where a table is wanted", { file });
  }
  context.onSheetUsed?.();
  const request = { file, wants, pick: pick?.toString(), isWorkspace: bytes && bytes.kind === "workspace" };
  const data = await context.openRData(bytes?.chunks ?? path, request, context);
  const flag = context.sheetFlag ?? "--sheet";
  if (pick === undefined && data.taken !== undefined && data.others.length > 0)
    context.notify(
      `${file}: read ${quote(data.taken)}, and not ${listNames(data.others)}${flag && `; ${flag} picks another`}`,
      isEvident(data.taken, data.others, wants === "sheet") ? "note" : "warning",
    );
  return data;
}

/** Whether its name, and none of the others', says that it is what was wanted. */
function isEvident(taken: string, others: string[], isSheet: boolean): boolean {
  const sheet = /sample|col.?data|meta|pheno/i;
  if (isSheet) return sheet.test(taken) && !others.some((name) => sheet.test(name));
  return /count/i.test(taken) && !others.some((name) => /count|cts|dds|dge/i.test(name) && !/^(log|norm)/i.test(name));
}
