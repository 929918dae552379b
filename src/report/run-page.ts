import type { Plot } from "../plots/pages.js";
import { describeResult } from "../results/describe.js";
import { type Content, html, seconds, section } from "./common/html.js";
import { page } from "./document.js";
import { pack } from "./pack.js";
import { type Reported, showRecord, showWarnings } from "./run-record.js";
import { showResult } from "./show-result.js";

const MEDIA_TYPES = { png: "image/png", svg: "image/svg+xml", pdf: "application/pdf" };
const MAX_PLOT_BYTES = 10_000_000;
/** The share of a page's limits that the further tables have together, beside the main output's whole. */
const FURTHER_SHARE = 0.5;

export async function runPage(run: Reported): Promise<string> {
  const { title, success } = run;
  const { tables = [], inputs = {}, fits } = run.reportData ?? {};
  const outcome = success ? "Succeeded" : `Failed with exit code ${run.retcode}`;
  const when = `${run.startedAt.slice(0, 19).replace("T", " ")} UTC`;
  const context = { inputs, fits, loaded: Object.keys(run.environment?.packages ?? {}) };
  const further = tables.filter(({ entry }) => entry.name !== null).length;
  const results = [];
  for (const table of tables) {
    const share = table.entry.name === null ? 1 : FURTHER_SHARE / further;
    results.push(await showResult(describeResult(table, context), run, share));
  }
  const data = results.map((result) => result.data);
  const hasAnalysis = data.some(({ analysis, enrichment }) => analysis || enrichment);
  const body = [
    html`<h1>${title}</h1><p><strong class="${success ? "ok" : "failed"}">${outcome}</strong> <span class="soft">after ${seconds(run.durationMs)}, started ${when}, by wrapr ${run.wraprVersion}</span></p>\n`,
    section("Error", run.error && html`<pre class="error">${run.error}</pre>`),
    results.map((result) => result.summary),
    showWarnings(run),
    results.map((result) => result.body),
    section(hasAnalysis ? "The script's plots" : "Plots", showPlots(run.plots)),
    showRecord(run),
    data.length > 0 && html`<script id="data" type="application/octet-stream">${pack(data)}</script>`,
  ];
  const program = hasAnalysis ? "analysis" : "table";
  return page(`${title}: ${outcome.toLowerCase()}`, body, data.length > 0 ? program : undefined);
}

function showPlots(plots: Plot[]): Content {
  let bytes = 0;
  const shown = plots.filter(({ data }) => {
    bytes += data.length;
    return bytes <= MAX_PLOT_BYTES;
  });
  return [
    shown.length > 0 && html`<div class="plots">${shown.map(showPlot)}</div>`,
    shown.length < plots.length &&
      html`<p class="omissions">The last ${plots.length - shown.length} of ${plots.length} plots are left out, past ${MAX_PLOT_BYTES / 1e6} MB; --plots saves them all.</p>`,
  ];
}

/** An SVG is shown as an image, where its own scripts and styles cannot reach the page. */
function showPlot({ format, data, name }: Plot, i: number): Content {
  const address = `data:${MEDIA_TYPES[format]};base64,${Buffer.from(data).toString("base64")}`;
  const title = name ?? `Plot ${i + 1}`;
  if (format === "pdf") return html`<a href="${address}" download="${name ?? `plot-${i + 1}`}.pdf">${title} (PDF)</a>`;
  return html`<img src="${address}" alt="${title}">`;
}
