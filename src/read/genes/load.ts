import { InputError } from "../../errors.js";
import { isRDataName } from "../containers/read-with-r.js";
import { withTable } from "../grid/body.js";
import { readSheet } from "../grid/sheet.js";
import type { InputOptions } from "../inputs.js";
import type { ReadContext } from "../options.js";
import { loadSampleSheet } from "../samples/load-sheet.js";
import { readGtf } from "./gtf.js";
import { isGtfLine } from "./gtf-line.js";
import { isOrgDb } from "./org-db-name.js";
import type { GeneSource } from "./source.js";
import { genesOfTable } from "./table.js";

/** Reads what --genes names. `wanted` are the IDs to be annotated, and `ontologies` those of an OrgDb to read too. */
export async function loadGeneSource(
  source: NonNullable<InputOptions["genes"]>,
  wanted: readonly string[],
  ontologies: readonly string[],
  outer: ReadContext,
): Promise<GeneSource> {
  const context = { ...outer, label: undefined, sheetFlag: "" };
  if (typeof source !== "string")
    return genesOfTable({ ...(await loadSampleSheet(source, {}, context)), file: "the table of genes" }, wanted);
  if (isOrgDb(source)) {
    if (!context.openOrgDb) throw new InputError("an OrgDb cannot be read here", { file: source });
    return context.openOrgDb(source, wanted, ontologies, context);
  }
  if (isRDataName(source)) return genesOfTable(await loadSampleSheet(source, {}, context), wanted);
  return withTable(source, {}, context, async (table) => {
    const first = table.head.records.find(({ comment, text }) => !comment && !/^(track|browser) /.test(text));
    if (isGtfLine(first?.text ?? "")) return readGtf(table, wanted);
    if (/\.(gtf|gff3?)(\.\w+)?$/i.test(source))
      throw new InputError("expected GTF or GFF3, with 9 fields between tabs", { file: source, line: first?.line });
    return genesOfTable(await readSheet(table, { keepText: true }, false), wanted);
  });
}
