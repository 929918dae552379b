import { InputError } from "../errors.js";
import type { Column } from "../table/column.js";
import { listNames } from "../text.js";
import { isRDataName } from "./containers/read-with-r.js";
import { looksNumeric } from "./grid/cells/number-reader.js";
import { isIdHeader } from "./grid/id-column.js";
import { loadSheet, type Sheet, sheetFrame, withHeaderAsRow } from "./grid/sheet.js";
import { type InputOptions, type Inputs, loadInputs, warnOfUnusedSheet } from "./inputs.js";
import type { ReadContext } from "./options.js";
import { loadSampleSheet } from "./samples/load-sheet.js";

/** Reads the first input as any table, with none of the guesses and changes that counts get. */
export async function loadResultInputs(
  { counts: source, ...options }: InputOptions,
  context: ReadContext,
): Promise<Inputs> {
  if (source === undefined) return loadInputs(options, context);
  if (typeof source !== "string" && !("frame" in source))
    throw new InputError("this script takes one table of results, and was given several files");
  let usedSheet = false;
  const onSheetUsed = (): void => {
    usedSheet = true;
  };
  const load = typeof source === "string" && isRDataName(source) ? loadSampleSheet : loadSheet;
  const read = await load(source, options, { ...context, onSheetUsed });
  const sheet =
    options.headerLine === undefined && lacksHeader(read) ? { ...withHeaderAsRow(read), names: ["id", "score"] } : read;
  if (options.sheet !== undefined && !usedSheet) warnOfUnusedSheet("--sheet", context);
  const idField = options.idColumn === undefined ? sheet.idField : sheet.names.indexOf(options.idColumn);
  if (idField < 0)
    throw new InputError(`--id-column names none of its columns: ${listNames(sheet.names)}`, { file: sheet.file });
  const { indexName, rowNames, ...others } = sheetFrame(sheet, "typed", idField);
  // IDs such as Entrez's stay text, but a table may also start with a column of values.
  const areIds = options.idColumn !== undefined || indexName === "" || isIdHeader(indexName);
  const first: Column = areIds ? { type: "text", values: rowNames ?? [] } : sheet.typed[idField];
  const frame = {
    ...others,
    indexName: "",
    rowNames: null,
    names: [indexName || "id", ...others.names],
    columns: [first, ...others.columns],
  };
  const file = typeof source === "string" ? sheet.file : "the table of results";
  return { ...(await loadInputs({ ...options, sheet: undefined }, context)), results: { file, frame } };
}

/** A ranked list, as in an .rnk file, starts with its first gene and that gene's score. */
function lacksHeader({ names, typed }: Sheet): boolean {
  return names.length === 2 && !isIdHeader(names[0]) && looksNumeric(names[1]) && typed[1].type === "number";
}
