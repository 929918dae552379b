// What it takes to find a study's files, and to repeat it.
import { type Content, folded, html, link, list, seconds, table } from "../common/html.js";
import type { StudyReport } from "./data.js";

const STATES = { ok: "done", skipped: "done", failed: "failed", pending: "not run" };

/** The links work where the report lies in its folder. */
export function showFiles(files: string[]): Content {
  return files.includes("results.xlsx") && html`The tables are in ${link("results.xlsx", "results.xlsx")}.`;
}

export function showRecord({ source, steps, files, versions }: StudyReport): Content {
  const run = steps.filter(({ kind }) => kind !== "check");
  const rows = run.map(({ name, status, durationMs, files: own }) => [
    name,
    html`<span class="${STATES[status] === "done" ? "ok" : status}">${STATES[status]}</span>`,
    durationMs > 0 && seconds(durationMs),
    own.map((path, i) => [i > 0 && ", ", link(path, path.replace(/^figures\//, ""))]),
  ]);
  const notes = new Set([...source.notices, ...steps.flatMap(({ notices }) => notices)]);
  const commands = run.flatMap((step) => step.commands);
  return [
    table([["step", "state", "time", "its files"], ...rows], "wraps"),
    html`<p>The folder holds its inputs, its ${link("study.yaml", "study file")} and the ${link("renv.lock", "versions of its packages")}. <code>wrapr study --verify FOLDER</code> runs it again, and says what differs.</p>`,
    folded("How wrapr understood the inputs, and what the steps noted", list([...notes])),
    folded(
      "The files that the study was given, and their checksums",
      table(
        [
          ["key", "file", "SHA-256"],
          ...source.sources.map(({ key, path, sha256 }) => [key, path, html`<code>${sha256}</code>`]),
        ],
        "wraps",
      ),
    ),
    folded(
      "The copies that it ran on",
      list(files.filter((path) => path.startsWith("inputs/")).map((path) => link(path, path))),
    ),
    folded(
      "Single commands that give the same numbers, from within the folder",
      commands.length > 0 && html`<pre tabindex="0">${commands.join("\n")}</pre>`,
    ),
    folded(
      "The versions of all packages",
      html`<p>${Object.entries(versions)
        .map((entry) => entry.join(" "))
        .join(", ")}</p>`,
    ),
  ];
}
