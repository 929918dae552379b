import type { EnvironmentRecord } from "../engine/environment-record.js";
import { packageVersion } from "../files.js";
import type { Plot } from "../plots/pages.js";
import type { InputRecord, RunResult } from "../run/result.js";
import { type Content, html, page, seconds, section, table } from "./html.js";

const MEDIA_TYPES = { png: "image/png", svg: "image/svg+xml", pdf: "application/pdf" };
const LONGEST_STREAM = 100_000;

/** One self-contained page about a run, whether it succeeded or not. */
export function renderRun(result: RunResult, { title, command }: { title: string; command: string }): string {
  const { success, retcode, error, plots, preview, inputs, params, paramsOut, notices, warnings, environment } = result;
  const outcome = success ? "Succeeded" : `Failed with exit code ${retcode}`;
  const when = `${result.startedAt.slice(0, 19).replace("T", " ")} UTC`;
  return page(`${title}: ${outcome.toLowerCase()}`, [
    html`<h1>${title}</h1><p><strong class="${success ? "ok" : "failed"}">${outcome}</strong> <span class="soft">after ${seconds(result.durationMs)}, started ${when}</span></p>\n`,
    section("Error", error && html`<pre class="error">${error.message}</pre>`),
    section("Plots", plots.length > 0 && html`<div class="plots">${plots.map(showPlot)}</div>`),
    section("Output", [
      preview &&
        html`<p class="soft">${preview.nrow} rows x ${preview.ncol} columns${preview.nrow >= preview.rows.length || preview.ncol >= preview.rows[0].length ? "; the first are shown" : ""}</p>${table(preview.rows, "numbers")}`,
      paramsOut !== null && html`<pre>${JSON.stringify(paramsOut, null, 2).slice(0, LONGEST_STREAM)}</pre>`,
      result.files.length > 0 && html`<p class="soft">Written: ${result.files.join(", ")}</p>`,
    ]),
    section("Notices", list(notices)),
    section("Warnings from R", list(warnings)),
    section("Inputs", table([["input", "file", "shape", "SHA-256"], ...inputs.map(showInput)], "wraps")),
    section("Params", showParams(params)),
    section("Printed", [
      showStream("standard output", result.stdout, !success),
      showStream("standard error", result.stderr, !success),
    ]),
    section("Environment", environment && showEnvironment(environment)),
    section("To repeat this run", command !== "" && html`<pre>${command}</pre>`),
  ]);
}

/** An SVG is shown as an image, where its own scripts and styles cannot reach the page. */
function showPlot({ format, data }: Plot, i: number): Content {
  const address = `data:${MEDIA_TYPES[format]};base64,${Buffer.from(data).toString("base64")}`;
  if (format === "pdf") return html`<a href="${address}" download="plot-${i + 1}.pdf">Plot ${i + 1} (PDF)</a>`;
  return html`<img src="${address}" alt="Plot ${i + 1}">`;
}

function list(items: string[]): Content {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return (
    items.length > 0 &&
    html`<ul>${[...counts].map(([item, count]) => html`<li>${item}${count > 1 && ` (${count} times)`}</li>`)}</ul>`
  );
}

function showInput({ role, file, format, rows, columns, sha256 }: InputRecord): Content[] {
  const shape = rows === undefined ? "" : `${rows} x ${columns}${format && format !== "table" ? ` (${format})` : ""}`;
  return [role, file ?? "in memory", shape, html`<code>${sha256}</code>`];
}

function showParams(params: unknown): Content {
  if (params === null) return false;
  const entries: [string, unknown][] =
    typeof params === "object" && !Array.isArray(params) ? Object.entries(params) : [["", params]];
  return table(
    [
      ["name", "value"],
      ...entries.map(([name, value]) => [name, html`<code>${JSON.stringify(value).slice(0, 2000)}</code>`]),
    ],
    "wraps",
  );
}

function showStream(name: string, text: string, open: boolean): Content {
  const end = text.length > LONGEST_STREAM ? `[...]\n${text.slice(-LONGEST_STREAM)}` : text;
  return text !== "" && html`<details${open && html` open`}><summary>${name}</summary><pre>${end}</pre></details>`;
}

function showEnvironment({ engine, path, rVersion, project, conda, libraries, packages }: EnvironmentRecord): Content {
  const versions = Object.entries(packages).map(([name, version]) => `${name} ${version}`);
  const facts = [
    [
      engine ? "R" : "Interpreter",
      [rVersion, engine === "embedded" ? "embedded (webR)" : path].filter(Boolean).join(", "),
    ],
    ["wrapr", packageVersion()],
    ["Project", project?.root],
    ["Conda", conda],
    ["Libraries", libraries.join(", ")],
    ["Packages", versions.join(", ")],
  ];
  return facts.map(([name, value]) => Boolean(value) && html`<p><span class="soft">${name}:</span> ${value}</p>`);
}
