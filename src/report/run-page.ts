import type { Plot } from "../plots/pages.js";
import { describeResult } from "../results/describe.js";
import { figure, note } from "./common/figures.js";
import { type Content, html, link, seconds, section, showTime } from "./common/html.js";
import { page } from "./document.js";
import { pack } from "./pack.js";
import { type Reported, showRecord, showWarnings } from "./run-record.js";
import { showResult } from "./show-result.js";
import { namePage } from "./title.js";

const MEDIA_TYPES = { png: "image/png", svg: "image/svg+xml", pdf: "application/pdf" };
const MAX_PLOT_BYTES = 10_000_000;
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
    const share = table.entry.name === null ? 1 : FURTHER_SHARE / further;
    results.push(await showResult(describeResult(table, context), run, share));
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
    section(hasAnalysis ? "The script's plots" : "Plots", showPlots(run.plots)),
    showRecord(run),
    data.length > 0 && html`<script id="data" type="application/octet-stream">${pack(data)}</script>`,
  ];
  const hasProgram = data.length > 0 || run.plots.length > 0;
  return page(success ? title : `${title}: ${outcome.toLowerCase()}`, body, hasProgram ? { name } : undefined);
}

function showPlots(plots: Plot[]): Content {
  let bytes = 0;
  const shown = plots.filter(({ data }) => {
    bytes += data.length;
    return bytes <= MAX_PLOT_BYTES;
  });
  return [
    shown.length > 0 && html`<div class="plots">${shown.map(showPlot)}</div>`,
    shown[0]?.format === "png" &&
      note("The script drew these as PNG. With --plot-format svg they can be saved as SVG, and as PNG at 300 dpi."),
    shown.length < plots.length &&
      html`<p class="omissions">The last ${plots.length - shown.length} of ${plots.length} plots are left out, past ${MAX_PLOT_BYTES / 1e6} MB; --plots saves them all.</p>`,
  ];
}

/** An SVG is shown as an image, where its own scripts and styles cannot reach the page. */
function showPlot({ format, data, name }: Plot, i: number): Content {
  const address = `data:${MEDIA_TYPES[format]};base64,${Buffer.from(data).toString("base64")}`;
  const title = name ?? `Plot ${i + 1}`;
  if (format === "pdf") return html`<a href="${address}" download="${name ?? `plot-${i + 1}`}.pdf">${title} (PDF)</a>`;
  return figure(title, html`<img src="${address}" alt="${title}">`, { name: title });
}
