import { checkEffects, missingInputs } from "../../options/effects.js";
import { READING } from "../../options/table.js";
import { type Inspection, inspectCounts } from "../../read/inspect.js";
import { readersInR } from "../../run/inputs/r-data.js";
import { alignColumns, listNames, plural } from "../../text.js";
import { type Invocation, optionsOf } from "../parse.js";
import { print, printJson, Terminal } from "../terminal.js";

const MAX_SAMPLES = 50;

export async function main(invocation: Invocation): Promise<number> {
  const terminal = new Terminal(invocation.general);
  const options = { ...optionsOf(invocation, READING), counts: invocation.positionals[0] };
  checkEffects(options, missingInputs(options), terminal.notify);
  const inspection = await inspectCounts(options, {
    onProgress: terminal.onRead,
    ...readersInR(),
  }).finally(() => terminal.clear());
  if (invocation.flags.json) printJson(inspection);
  else print(describe(inspection));
  if (!inspection.match?.problem) return 0;
  terminal.error(inspection.match.problem);
  return 2;
}

function describe(inspection: Inspection): string[] {
  const { dialect, match, librarySizes } = inspection;
  const round = (value: number): string => String(Number(value.toPrecision(15)));
  const text = dialect && [
    `${dialect.delim}-separated`,
    dialect.decimal === "," && "decimal comma",
    dialect.encoding,
    dialect.compression,
  ];
  const form = dialect && [
    ...(dialect.sheet === undefined ? (text ?? []) : [`xlsx, sheet ${dialect.sheet}`]),
    dialect.headerLine ? `header at line ${dialect.headerLine}` : "no header",
  ];
  const facts = [
    ["file:", inspection.file],
    ["format:", inspection.format],
    ["dialect:", form?.filter(Boolean).join(", ")],
    ["shape:", `${plural(inspection.features, "feature")} x ${plural(inspection.samples, "sample")}`],
    ["total:", round(inspection.total)],
    ["missing cells:", inspection.missing > 0 ? String(inspection.missing) : ""],
    ["ID column:", inspection.idColumn],
    ["annotation:", listNames(inspection.annotationColumns)],
    ["summary rows:", listNames(inspection.summaryRows)],
    [
      "sample match:",
      match && `${match.matched} of ${inspection.samples}${match.reordered ? ", with the sheet reordered" : ""}`,
    ],
  ];
  const sizes = librarySizes.slice(0, MAX_SAMPLES).map(({ sample, total }) => [`  ${sample}`, round(total)]);
  const more =
    librarySizes.length > MAX_SAMPLES ? [`  ... ${librarySizes.length - MAX_SAMPLES} more; --json lists all`] : [];
  const notices =
    inspection.notices.length > 0 ? ["notices:", ...inspection.notices.map((notice) => `  ${notice}`)] : [];
  return [
    ...alignColumns(facts.filter((row): row is string[] => Boolean(row[1]))),
    "library sizes:",
    ...alignColumns(sizes),
    ...more,
    ...(inspection.reasons.length > 0 ? ["read with:", ...inspection.reasons.map((reason) => `  ${reason}`)] : []),
    ...notices,
  ];
}
