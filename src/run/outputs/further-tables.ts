import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, WraprError } from "../../errors.js";
import type { ReadContext } from "../../read/options.js";
import type { ManifestEntry } from "../../results/manifest.js";
import { isReadyScript } from "../../script/registry.js";
import { listNames } from "../../text.js";
import type { Run } from "../in-progress.js";
import { readWholeTable } from "./binary-table.js";
import type { Destination } from "./destination.js";
import { finishTable, formatOf, isFromHelper } from "./finish.js";
import { checkOverwrites } from "./overwrites.js";

/** A table of write_table(). */
export interface FurtherTable {
  name: string;
  entry: ManifestEntry;
  destination: Destination;
}

/** The name of a further table's file: de.csv.gz gets de.<name>.csv.gz. */
export function besideOutput(output: string, name: string): string {
  const [, stem, ending = ".csv", gzip = ""] = /^(.+?)(\.(?!gz$)[a-z][a-z\d]*)?(\.gz)?$/is.exec(basename(output)) ?? [];
  return join(dirname(output), `${stem}.${name}${ending}${gzip}`);
}

/** Writes the further tables into the output's hidden folder, so that they are committed with it. */
export async function finishFurtherTables(run: Run, tables: FurtherTable[], context: ReadContext): Promise<void> {
  const { options, script, files, job } = run.plan;
  const output = run.outputs.table;
  const { file, given = "" } = output;
  if (file === undefined && options.routputDir === undefined) {
    const problem = `${script.name} wrote further tables (${listNames(tables.map(({ name }) => name))}), and these go beside an output file`;
    // The ready scripts are made to pipe into each other, and what they say of the samples is a by-product.
    const isMinor = isReadyScript(script) && tables.every(({ entry }) => entry.kind === "samples");
    if (!job.readBack) context.notify(`${problem}; to keep them, name the output's file`, isMinor ? "note" : "warning");
    return;
  }
  if (file !== undefined && (await formatOf(given)).hasSheets && isFromHelper(output)) {
    output.sheets = [];
    for (const { name, entry, destination } of tables) {
      output.sheets.push({ name, frame: await readWholeTable(destination) });
      entry.file = file;
    }
    return;
  }
  for (const { name, entry, destination } of tables) {
    const path =
      file === undefined ? join(options.routputDir ?? "", basename(destination.staged)) : besideOutput(given, name);
    await checkOverwrites([{ path, access: "write", label: `the table ${name}` }, ...files]).catch((error) => {
      throw error instanceof InputError ? new WraprError("OUTPUT", error.message) : error;
    });
    if (existsSync(destination.staged))
      throw new WraprError(
        "OUTPUT",
        `${script.name} wrote ${basename(destination.staged)} both by itself and as a table`,
      );
    await finishTable({ ...destination, given: path }, options, context);
    entry.file = resolve(path);
  }
}
