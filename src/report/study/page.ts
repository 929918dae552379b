// The report of a study: what was found, and then the samples, each comparison, the sets, the user's steps and the methods.
import { describeResult } from "../../results/describe.js";
import { type Content, html, link, list, render, showTime } from "../common/html.js";
import { countOf } from "../common/page-data.js";
import { page } from "../document.js";
import { pack } from "../pack.js";
import { showStream } from "../run-record.js";
import { showPlots } from "../show-plots.js";
import { type ShownResult, showResult } from "../show-result.js";
import type { ReportedStep, Shown, StudyReport } from "./data.js";
import { showFindings } from "./findings.js";
import { describeExclusions, showMethods } from "./methods.js";
import { showFiles, showRecord } from "./record.js";
import { showExclusions, showSamples } from "./samples.js";

/** The share of a page's limits that all results of a kind have together. */
const SHARES: Partial<Record<ReportedStep["kind"], number>> = { qc: 0.5, fit: 1, sets: 0.5, user: 0.25 };

export async function studyPage(study: StudyReport): Promise<string> {
  const { title, notes, date, steps, inputs } = study;
  const shown: Shown[] = [];
  for (const step of steps.filter(({ kind }) => kind in SHARES))
    shown.push({ step, results: await showTables(step, study) });
  const ofKind = (kind: ReportedStep["kind"]): Shown[] => shown.filter(({ step }) => step.kind === kind);
  const [qc] = ofKind("qc");
  const sections: [id: string, heading: string, content: Content][] = [
    ["samples", "Samples", showSamples(study, qc)],
    ...(["fit", "sets", "user"] as const)
      .flatMap(ofKind)
      .map((own): [string, string, Content] => [own.step.id, headingOf(own), showStep(own)]),
    ["methods", "Methods", showMethods(study, shown)],
    ["record", "Files and steps", showRecord(study)],
  ];
  const data = shown.flatMap(({ results }) => results.map((result) => result.data));
  const failed = steps.filter(({ kind, status }) => kind !== "check" && (status === "failed" || status === "pending"));
  const size = `${countOf(inputs.counts?.samples.length ?? 0, "sample")} and ${countOf(inputs.counts?.features.length ?? 0, "gene")}`;
  const body = [
    html`<h1>${title}</h1><p class="soft">${size}, as of ${showTime(date)}. ${showFiles(study.files)}</p>\n`,
    notes && html`<p class="notes">${notes.trim()}</p>\n`,
    showFailures(failed),
    showFindings(study, shown),
    showWarnings(study),
    html`<nav class="contents" aria-label="Contents">${list(sections.map(([id, heading]) => html`<a href="#${id}">${heading}</a>`))}</nav>\n`,
    sections.map(
      ([id, heading, content]) => html`<section id="${id}" class="chapter"><h2>${heading}</h2>${content}</section>\n`,
    ),
    data.length > 0 && html`<script id="data" type="application/octet-stream">${pack(data)}</script>`,
  ];
  return page(failed.length > 0 ? `${title}: incomplete` : title, body, { name: title });
}

async function showTables(step: ReportedStep, { steps, inputs }: StudyReport): Promise<ShownResult[]> {
  const { id, kind, tables, fits, paramsOut, environment, exclusions } = step;
  const share = (SHARES[kind] ?? 1) / steps.flatMap((other) => (other.kind === kind ? other.tables : [])).length;
  const context = {
    inputs,
    fits,
    paramsOut,
    loaded: Object.keys(environment?.packages ?? {}),
    inputSteps: describeExclusions(exclusions),
  };
  const results: ShownResult[] = [];
  for (const table of tables) {
    const name = kind === "user" ? table.entry.name : null;
    const part = (heading: string, content: Content): Content =>
      render(content) !== "" &&
      html`<section><h3>${name === null ? heading : `${name}: ${heading}`}</h3>${content}</section>\n`;
    const prefix = `${id}${name === null ? "" : `.${name}`}--`;
    results.push(
      await showResult(describeResult(table, context), { prefix, part, share, environment, isInStudy: true }),
    );
  }
  return results;
}

function headingOf({ step: { kind, subject } }: Shown): string {
  return kind === "user" ? subject : `${kind === "fit" ? "Genes" : "Gene sets"}: ${subject}`;
}

function showStep({ step, results }: Shown): Content {
  const { kind, error, exclusions, plots, files, stdout, stderr } = step;
  const isOwn = kind === "user";
  return [
    error !== null && html`<pre class="error">${error}</pre>`,
    showExclusions(exclusions, "Left out here"),
    // The summary of the sets stands among the findings, and again above their plots.
    results.map(({ summary, body }) => [kind !== "sets" && summary, body]),
    showPlots(plots, "the folder figures has them all"),
    isOwn &&
      files.length > 0 &&
      html`<p class="soft">Its files: ${files.map((path, i) => [i > 0 && ", ", link(path, path)])}</p>`,
    isOwn && showStream("What it printed", stdout, results.length === 0),
    (isOwn || error !== null) && showStream("Its messages", stderr, error !== null),
  ];
}

function showFailures(failed: ReportedStep[]): Content {
  const items = failed.map(({ name, status, error }) =>
    status === "failed"
      ? html`<p><strong>${name}</strong> failed:</p><pre class="error">${error}</pre>`
      : html`<p><strong>${name}</strong> was ${error}.</p>`,
  );
  return (
    failed.length > 0 &&
    html`<section class="warnings failures"><h2 class="failed">This study is incomplete</h2>${items}<p>The other results stand. The folder has nothing of these steps, from this run or an earlier one.</p></section>\n`
  );
}

function showWarnings({ warnings }: StudyReport): Content {
  const items = warnings.map(({ text, about }) => [
    about.length > 0 && html`<strong>${about.join("; ")}:</strong> `,
    text,
  ]);
  return warnings.length > 0
    ? html`<section class="warnings"><h2>Warnings</h2>${list(items)}</section>\n`
    : html`<p class="soft">No step gave a warning.</p>\n`;
}
