import { describeResult } from "../results/describe.js";
import { note } from "./common/figures.js";
import { type Content, html, link, seconds, section, showTime } from "./common/html.js";
import { page } from "./document.js";
import { pack } from "./pack.js";
import { type Reported, showRecord, showWarnings } from "./run-record.js";
import { showPlots } from "./show-plots.js";
import { showResult } from "./show-result.js";
import { namePage } from "./title.js";

const AS_PNG = "The script drew these as PNG. With --plot-format svg they can be saved as SVG, and as PNG at 300 dpi.";
/** The share of a page's limits that the further tables have together, beside the main output's whole. */
const FURTHER_SHARE = 0.5;

export async function runPage(run: Reported): Promise<string> {
  const { success, job } = run;
  const { tables = [], inputs = {}, fits } = run.reportData ?? {};
  const outcome = success ? "Succeeded" : `Failed with exit code ${run.retcode}`;
  const context = { inputs, fits, paramsOut: run.paramsOut, loaded: Object.keys(run.environment?.packages ?? {}) };
  const further = tables.filter(({ entry }) => entry.name !== null).length;
  const results = [];
  for (const table of tables) {
    const { name } = table.entry;
    const part = (heading: string, content: Content): Content =>
      section(name === null ? heading : `${name}: ${heading}`, content);
    const place = name === null ? { prefix: "", share: 1 } : { prefix: `${name}--`, share: FURTHER_SHARE / further };
    const shown = await showResult(describeResult(table, context), { ...place, part, environment: run.environment });
    const summary = name === null ? shown.summary : part("Summary", shown.summary);
    results.push({ ...shown, summary, body: [shown.body, part("Methods", shown.methods)] });
  }
  const data = results.map((result) => result.data);
  const hasAnalysis = data.some(({ analysis, enrichment, qc }) => analysis || enrichment || qc);
  const { title, name } = namePage(run, tables[0]?.entry.name === null ? results[0].subject : undefined);
  const body = [
    job?.index !== undefined && html`<nav>${link(job.index, "← All jobs of the batch")}</nav>`,
    html`<h1>${title}</h1><p><strong class="${success ? "ok" : "failed"}">${outcome}</strong> <span class="soft">after ${seconds(run.durationMs)}: ${run.script}, started ${showTime(run.startedAt)}, by wrapr ${run.wraprVersion}</span></p>\n`,
    section("Error", run.error && html`<pre class="error">${run.error}</pre>`),
    results.map((result) => result.summary),
    showWarnings(run),
    results.map((result) => result.body),
    section(hasAnalysis ? "The script's plots" : "Plots", [
      showPlots(run.plots, "--plots saves them all"),
      run.plots[0]?.format === "png" && note(AS_PNG),
    ]),
    showRecord(run),
    data.length > 0 && html`<script id="data" type="application/octet-stream">${pack(data)}</script>`,
  ];
  const hasProgram = data.length > 0 || run.plots.length > 0;
  return page(success ? title : `${title}: ${outcome.toLowerCase()}`, body, hasProgram ? { name } : undefined);
}
