import { resultColumn } from "../../results/annotated-table.js";
import { cellText } from "../../results/result-table.js";
import { listNames } from "../../text.js";
import { type Content, folded, html, table } from "../common/html.js";
import { withCommas } from "../common/page-data.js";
import type { Exclusion, Shown, StudyReport } from "./data.js";

const MAX_SHEET_CELLS = 20_000;

export function showSamples({ exclusions, inputs }: StudyReport, { step, results: [qc] }: Shown): Content {
  return [
    qc?.summary,
    step.error !== null && html`<pre class="error">${step.error}</pre>`,
    showExclusions(exclusions, "Left out of the study") || html`<p>No sample was excluded.</p>`,
    showSheet(inputs),
    qc?.body,
  ];
}

export function showExclusions(exclusions: Exclusion[], heading: string): Content {
  const rows = new Map<string, string>();
  for (const { samples, count, reason, isRule } of exclusions) {
    const names = isRule ? `${withCommas(count)}: ${listNames(samples, 8).replace(/\(\d+ more\)$/, "")}` : samples[0];
    const why = reason || "No reason was given.";
    rows.set(why, rows.has(why) ? `${rows.get(why)}, ${names}` : names);
  }
  return table([[heading, "Why"], ...[...rows].map(([why, names]) => [names, why])], "wraps exclusions");
}

function showSheet({ metadata }: StudyReport["inputs"]): Content {
  const { indexName = "", rowNames, names = [], columns = [], nrow = 0 } = metadata?.written ?? {};
  if (nrow * names.length > MAX_SHEET_CELLS)
    return html`<p class="soft">The sample sheet is in tables/samples.csv.</p>`;
  const cells = columns.map((column, j) => resultColumn(names[j], column));
  const rows = (rowNames ?? []).map((name, row) => [name, ...cells.map((column) => cellText(column, row) ?? "NA")]);
  return folded("The sample sheet", table([[indexName, ...names], ...rows]));
}
