import { html, showTime } from "../common/html.js";

const START = /<main>\n(?=<h1>)/;

/** A study's report with a note on top that a later run has not ended. Undefined if it has one, or is no report. */
export function markOutdated(report: string): string | undefined {
  const note = html`<section class="warnings"><h2>These results are out of date</h2><p>A later run of this study began at ${showTime(new Date().toISOString())}, and has not finished. This page and the files beside it are of the run before. The same command finishes it.</p></section>`;
  return START.test(report) ? report.replace(START, () => `<main>\n${note.text}`) : undefined;
}
