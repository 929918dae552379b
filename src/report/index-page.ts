import { packageVersion } from "../files.js";
import { plural } from "../text.js";
import { type Content, folded, html, link, list, seconds, section, showTime, table } from "./common/html.js";
import { page } from "./document.js";

/** A job, with its files as paths from the index page. */
interface IndexEntry {
  name: string;
  status: "ok" | "skipped" | "failed" | "pending";
  durationMs: number;
  error: string | null;
  warnings: string[];
  page?: string;
  output?: string;
  tables: { name: string; path?: string }[];
  log?: string;
}

/** A job that a batch has skipped is one whose results are up to date. */
const STATES = { ok: "ok", warned: "ok, with warnings", failed: "failed", pending: "not run yet" };
const INDEX_START = /<main>\n(<section class="warnings">.*?<\/section>)?(?=<h1>Batch of )/s;

export function renderIndex(script: string, entries: IndexEntry[], command: string): string {
  const counts = Object.entries(STATES).map(([state, words]) => {
    const count = entries.filter((entry) => stateOf(entry) === state).length;
    return count > 0 && html`<strong class="${state}">${count} ${words}</strong> &ensp;`;
  });
  const rows = entries.map((entry) => [
    link(entry.page, entry.name) || entry.name,
    html`<span class="${stateOf(entry)}">${STATES[stateOf(entry)]}</span>${entry.status === "skipped" && html`<br><span class="soft">from an earlier run</span>`}`,
    entry.status !== "pending" && seconds(entry.durationMs),
    [
      link(entry.output, "output"),
      entry.tables.map(({ name, path }) => [" ", link(path, name)]),
      " ",
      link(entry.log, "log"),
    ],
    showProblems(entry),
  ]);
  return page(`Batch of ${script}`, [
    html`<h1>Batch of ${script}</h1><p>${counts}<span class="soft">as of ${showTime(new Date().toISOString())}, by wrapr ${packageVersion()}</span></p>\n`,
    section("Jobs", table([["job", "status", "time", "files", "errors and warnings"], ...rows], "wraps")),
    section("To repeat this batch", command !== "" && html`<pre>${command}</pre>`),
  ]);
}

/** An earlier index, with a note on top that a later batch has failed. Undefined for any other text. */
export function markOutdated(index: string, error: string): string | undefined {
  const note = html`<section class="warnings"><h2>This page is of an earlier batch</h2><p>The batch of ${showTime(new Date().toISOString())} ended with this error:</p><pre class="error">${error}</pre></section>`;
  return INDEX_START.test(index) ? index.replace(INDEX_START, () => `<main>\n${note.text}`) : undefined;
}

function stateOf({ status, warnings }: IndexEntry): keyof typeof STATES {
  if (status === "failed" || status === "pending") return status;
  return warnings.length > 0 ? "warned" : "ok";
}

/** An error's first line, which unfolds to the rest. */
function showProblems({ error, warnings }: IndexEntry): Content {
  const [first, ...rest] = error?.trimEnd().split("\n") ?? [];
  return [
    rest.length > 0 ? folded(`${first} …`, html`<pre>${rest.join("\n")}</pre>`) : first,
    warnings.length > 1 || error ? folded(plural(warnings.length, "warning"), list(warnings)) : warnings,
  ];
}
