import { saveFile } from "../run/outputs/side-files.js";
import { formatResult, type RunResult } from "../run/result.js";
import type { Invocation } from "./parse.js";
import { commandLine, type Terminal } from "./terminal.js";

/** How much of the end of each stream a command keeps for --json and --report. */
export const KEPT_BYTES = 1 << 20;

/** Tells how a run has ended, and writes what --json and --report ask for. */
export async function conclude(
  result: RunResult,
  invocation: Invocation,
  terminal: Terminal,
  tellsError: boolean,
): Promise<void> {
  const { json, report } = invocation.values as { json?: string; report?: string };
  tellDetails(result, terminal);
  if (result.error && tellsError) terminal.error(result.error.message);
  if (json !== undefined) await saveFile(json, formatResult(result));
  if (report !== undefined) {
    const { renderRun } = await import("../report/render.js");
    await saveFile(report, await renderRun(result, { title: result.script, command: commandLine(invocation) }));
  }
}

function tellDetails({ environment, inputs, files, durationMs, warm }: RunResult, terminal: Terminal): void {
  terminal.clear();
  if (environment)
    terminal.detail(
      `ran ${environment.path}${environment.rVersion ? ` (R ${environment.rVersion})` : ""}${warm ? ", warm," : ""} in ${environment.cwd}`,
    );
  for (const { role, file, rows, columns } of inputs)
    terminal.detail(`${role}: ${file ?? "in memory"}${rows === undefined ? "" : `, ${rows} x ${columns}`}`);
  for (const file of files) terminal.detail(`wrote ${file}`);
  terminal.detail(`took ${durationMs} ms`);
}
