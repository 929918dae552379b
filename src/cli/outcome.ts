import { InputError } from "../errors.js";
import { type NamedFile, namedFiles } from "../options/named-files.js";
import { RECORDS } from "../options/table.js";
import { resolveTarget } from "../run/outputs/destination.js";
import { saveFile } from "../run/outputs/save-file.js";
import { exitCodeOfAbort, formatResult, type RunResult } from "../run/result.js";
import { type Invocation, optionsOf } from "./parse.js";
import { commandLine, type Terminal } from "./terminal.js";

/** How much of the end of each stream a command keeps for --json and --report. */
export const MAX_KEPT_BYTES = 1 << 20;

/** The files of --json and --report, which must be writable before the run starts. */
export function recordFiles(invocation: Invocation): NamedFile[] {
  const files = namedFiles(optionsOf(invocation, RECORDS), RECORDS);
  for (const { path } of files) resolveTarget(path);
  return files;
}

/** Prints how a run ended, and writes the files of --json and --report. Returns the exit code. */
export async function reportOutcome(
  result: RunResult,
  stopping: { timeoutMs?: number; signal: AbortSignal },
  invocation: Invocation,
  terminal: Terminal,
  printsError: boolean,
): Promise<number> {
  const { json, report } = optionsOf(invocation, RECORDS);
  // That file is also an input or an output, so the failed run's record must not overwrite it.
  if (result.error instanceof InputError && [json, report].includes(result.error.file ?? "")) throw result.error;
  printDetails(result, terminal);
  if (result.error && printsError) terminal.error(result.error.message);
  if (json !== undefined) await saveFile(json, formatResult(result));
  if (report === undefined) return result.retcode;
  const { renderRun } = await import("../report/render.js");
  const rendered = await renderRun(result, { command: commandLine(invocation) }, stopping);
  if ("page" in rendered) {
    await saveFile(report, rendered.page);
    return result.retcode;
  }
  const isTimeout = rendered.stopped === "timeout";
  terminal.error(`${isTimeout ? "timed out" : "stopped"} while making ${report}; the run's other outputs are written`);
  return isTimeout ? 124 : exitCodeOfAbort(stopping.signal);
}

function printDetails({ environment, inputs, files, durationMs, warm }: RunResult, terminal: Terminal): void {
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
