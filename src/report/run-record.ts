import type { EnvironmentRecord } from "../engine/environment-record.js";
import { packageVersion } from "../files.js";
import type { InputRecord, RunResult } from "../run/result.js";
import { type Content, folded, html, list, section, table } from "./common/html.js";

const MAX_STREAM_LENGTH = 100_000;
const WARNINGS_SHOWN = 5;

export interface Heading {
  command: string;
  /** For a job of a batch. `index` is the path of the batch's page, from the folder of this one. */
  job?: { name: string; index?: string };
}

/** A run as plain data, which can be sent to a worker. */
export type Reported = Omit<RunResult, "output" | "metadataOut" | "tables" | "error"> & Heading & { error?: string };

export function showWarnings({ reportData, warnings }: Reported): Content {
  const all = counted([...(reportData?.warningNotices ?? []), ...warnings.map((text) => `R: ${text}`)]);
  const more = folded(`${all.length - WARNINGS_SHOWN} more`, list(all.slice(WARNINGS_SHOWN)));
  return (
    all.length > 0 &&
    html`<section class="warnings"><h2>Warnings</h2>${list(all.slice(0, WARNINGS_SHOWN))}${more}</section>\n`
  );
}

/** How the run was made. After a failure, the streams are unfolded. */
export function showRecord(run: Reported): Content {
  const { success, inputs, params, paramsOut, notices, reportData, environment, files, command } = run;
  const warned = new Set(reportData?.warningNotices);
  return section("The run", [
    list(counted(notices.filter((text) => !warned.has(text)))),
    files.length > 0 && html`<p class="soft">Written: ${files.join(", ")}</p>`,
    command !== "" && html`<p class="soft">To repeat it:</p><pre>${command}</pre>`,
    showStream("Standard output", run.stdout, !success || !reportData?.tables?.length),
    showStream("Standard error", run.stderr, !success),
    folded("Params", showParams(params)),
    folded(
      "Params that the script wrote",
      paramsOut !== null &&
        html`<pre tabindex="0">${JSON.stringify(paramsOut, null, 2).slice(0, MAX_STREAM_LENGTH)}</pre>`,
    ),
    folded(
      "Inputs and their checksums",
      table([["input", "file", "shape", "SHA-256"], ...inputs.map(showInput)], "wraps"),
    ),
    folded("Environment and package versions", environment && showEnvironment(environment)),
  ]);
}

function counted(items: string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].map(([item, count]) => (count > 1 ? `${item} (${count} times)` : item));
}

function showInput({ role, name, file, format, rows, columns, sha256 }: InputRecord): Content[] {
  const shape = rows === undefined ? "" : `${rows} x ${columns}${format && format !== "table" ? ` (${format})` : ""}`;
  return [[role, name && ` ${name}`], file ?? "in memory", shape, html`<code>${sha256}</code>`];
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

export function showStream(name: string, text: string, open: boolean): Content {
  const end = text.length > MAX_STREAM_LENGTH ? `[...]\n${text.slice(-MAX_STREAM_LENGTH)}` : text;
  return text !== "" && folded(name, html`<pre tabindex="0">${end}</pre>`, open);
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
