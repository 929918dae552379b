import { join } from "node:path";
import { InputError, WraprError } from "../../errors.js";
import { tryStat } from "../../files.js";
import { loadSheet, plainFrame } from "../../read/grid/sheet.js";
import type { Inputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { readInWorker } from "../../read/worker/read.js";
import type { WrittenTable } from "../../results/describe.js";
import type { ManifestEntry } from "../../results/manifest.js";
import type { Frame } from "../../table/table.js";
import { decodeFile } from "../../values/decode.js";
import type { RValue } from "../../values/r-value.js";
import type { ReportData } from "../result.js";
import { readWholeTable } from "./binary-table.js";
import type { Destination } from "./destination.js";
import { isFromHelper } from "./finish.js";

/** What a report shows of a run, taken while its folders are there. Call this before finishTable. */
export async function gatherReportData(
  written: { entry: ManifestEntry; destination: Destination }[],
  folder: string,
  { counts, metadata, results, genes, leftOut, summed }: Inputs,
  context: ReadContext,
): Promise<Omit<ReportData, "warningNotices">> {
  const tables: WrittenTable[] = [];
  for (const { entry, destination } of written) {
    const frame = await readOutput(destination, { ...context, notify: () => {} });
    // Only write_results() declares a model, and with it perhaps a fit.
    const fit = entry.model && readIfPresent(join(folder, "declared-fit.bin"));
    if (frame)
      tables.push({
        entry,
        frame,
        fit,
        setGenes: readIfPresent(join(folder, `declared-sets-${entry.name ?? ""}.bin`)),
      });
  }
  return tables.length > 0
    ? {
        tables,
        inputs: { counts, metadata, results, genes, leftOut, summed },
        fits: readIfPresent(join(folder, "fits.bin")),
      }
    : {};
}

async function readOutput(destination: Destination, context: ReadContext): Promise<Frame | undefined> {
  const { staged } = destination;
  if (isFromHelper(destination)) return readWholeTable(destination);
  if (!tryStat(staged)?.isFile() || !tryStat(staged)?.size) return undefined;
  try {
    const sheet = (await readInWorker("sheet", { counts: staged }, context)) ?? (await loadSheet(staged, {}, context));
    return plainFrame(sheet, "typed");
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function readIfPresent(path: string): RValue {
  try {
    return tryStat(path) ? decodeFile(path, (decoder) => decoder.readValue()) : null;
  } catch (error) {
    if (error instanceof WraprError) return null;
    throw error;
  }
}
