import { createRequire } from "node:module";
import { packageFile } from "../files.js";
import type { RunResult } from "../run/result.js";
import { onTimeoutOrAbort } from "../stop-signal.js";
import { runInWorker } from "../workers/task.js";
import type { Heading, Reported } from "./run-record.js";
import type { StudyReport } from "./study/data.js";

/**
 * One self-contained page about a run, whether it succeeded or not. The work on its tables has what is left of the
 * run's timeout, and ends at its signal; `stopped` then says which it was.
 */
export async function renderRun(
  result: RunResult,
  heading: Heading,
  { timeoutMs, signal }: { timeoutMs?: number; signal?: AbortSignal },
): Promise<{ page: string } | { stopped: "timeout" | "abort" }> {
  const run = reported(result, heading);
  if (!run.reportData?.tables?.length) return { page: await renderHere(run) };
  const controller = new AbortController();
  const stopped = new Promise<never>((_, reject) => controller.signal.addEventListener("abort", reject));
  const left = timeoutMs && Math.max(1, timeoutMs - result.durationMs);
  const disarm = onTimeoutOrAbort({ timeoutMs: left, signal }, (cause) => controller.abort(cause));
  try {
    // A thread can be stopped in the middle of its work.
    const inWorker = runInWorker<Reported, string>("report-worker.cjs", run, { signal: controller.signal });
    return { page: await Promise.race([stopped, inWorker.then((page) => page ?? renderHere(run))]) };
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    return { stopped: controller.signal.reason };
  } finally {
    disarm();
  }
}

/** The page of a study. It is made in a thread, so that the study's other files can be written meanwhile. */
export async function renderStudy(study: StudyReport, signal?: AbortSignal): Promise<string> {
  return (await runInWorker<StudyReport, string>("report-worker.cjs", study, { signal })) ?? renderHere(study);
}

export function renderHere(subject: Reported | StudyReport): Promise<string> {
  const path = packageFile("dist", "report", "pages.cjs");
  const renderer: typeof import("./pages.js") = createRequire(path)(path);
  return "steps" in subject ? renderer.studyPage(subject) : renderer.runPage(subject);
}

function reported({ output, metadataOut, tables, error, ...result }: RunResult, heading: Heading): Reported {
  return { ...result, ...heading, error: error?.message };
}
