import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { recordEnvironment } from "../engine/environment-record.js";
import { exitStatus } from "../engine/explain.js";
import { createTempFolder, removeScratchAsync } from "../engine/scratch.js";
import { abortError, type Notify, RTimeoutError, reasonOf, systemCode, WraprError } from "../errors.js";
import { collectPlots } from "../plots/pages.js";
import { formatJson } from "../script/json.js";
import { onTimeoutOrAbort } from "../stop-signal.js";
import { execute } from "./execute.js";
import { CAPTURED_STDOUT } from "./file-names.js";
import type { Run } from "./in-progress.js";
import type { Job } from "./job.js";
import { collectOutputs, commitOutputs } from "./outputs/collect.js";
import { openOutputs } from "./outputs/finish.js";
import { openPlotFolder } from "./outputs/plot-files.js";
import { planJob } from "./plan.js";
import { emptyResult, exitCodeOf, exitCodeOfAbort, type RunResult } from "./result.js";
import { chooseRunner } from "./runners/choose.js";
import { Transcript } from "./transcript.js";
import { warnOfUnusedLengths, warnOfWrittenInput } from "./usage-hints.js";

/** The one path of every run. A failure is in the result; only a bug in wrapr is thrown. */
export async function runJob(job: Job): Promise<RunResult> {
  const { options } = job;
  const started = performance.now();
  const result = emptyResult("given" in job.script ? job.script.given : "<code>");
  if (job.forReport) result.reportData = { warningNotices: [] };
  const notify: Notify = (text, level) => {
    result.notices.push(text);
    if (level === "warning") result.reportData?.warningNotices.push(text);
    job.notify?.(text, level);
  };
  const controller = new AbortController();
  const disarm = onTimeoutOrAbort(options, (cause) => controller.abort(cause));
  const parts = {
    result,
    scratchFolders: [],
    stdout: new Transcript(job.keepBytes, options.captureTable ? undefined : job.onStdout),
    stderr: new Transcript(job.keepBytes, job.onStderr),
    context: { notify, signal: controller.signal, onProgress: job.onProgress },
  };
  try {
    await perform(await openRun(job, parts));
    Object.assign(result, { success: true, retcode: 0 });
  } catch (error) {
    recordFailure(result, error, job, controller.signal);
  } finally {
    disarm();
    parts.stdout.close();
    parts.stderr.close();
    await Promise.all(parts.scratchFolders.map(removeScratchAsync));
  }
  return Object.assign(result, {
    stdout: parts.stdout.text(),
    stderr: parts.stderr.text(),
    durationMs: Math.round(performance.now() - started),
  });
}

/** Checks all that can be checked before R starts, and makes the run's folders. */
async function openRun(job: Job, parts: Omit<Run, "plan" | "folder" | "outputs" | "plotFolders">): Promise<Run> {
  const { result, scratchFolders, stdout, stderr, context } = parts;
  const plan = await planJob(job, context.notify);
  context.signal.throwIfAborted();
  const { options, params, environment } = plan;
  result.params = params === undefined ? null : JSON.parse(formatJson(params));
  result.environment = recordEnvironment(environment);
  const folder = createTempFolder();
  scratchFolders.push(folder);
  const run: Run = {
    ...parts,
    plan,
    folder,
    outputs: openOutputs(plan, folder, scratchFolders, context.notify),
    plotFolders: {},
  };
  if (plan.plots) {
    run.plotFolders = {
      drawn: join(folder, "plots"),
      hidden: typeof options.plots === "string" ? openPlotFolder(options.plots, scratchFolders) : undefined,
    };
    mkdirSync(join(folder, "plots"));
  }
  if (options.captureTable) stdout.copyTo(join(folder, CAPTURED_STDOUT));
  if (options.routputDir !== undefined) {
    (await import("./keep.js")).openKeptFolder(plan, options.routputDir);
    stdout.copyTo(join(options.routputDir, "stdout"));
    stderr.copyTo(join(options.routputDir, "stderr"));
  }
  return run;
}

async function perform(run: Run): Promise<void> {
  const { plan, folder, result, context } = run;
  const runner = await chooseRunner(plan);
  const { exit, events, staged, program } = await execute(run, runner);
  // A fork does not remove its temporary folder, nor does an R that was killed.
  if (events.tempdir && /^Rtmp\w+$/.test(basename(events.tempdir))) run.scratchFolders.push(events.tempdir);
  result.warnings = events.warnings;
  result.environment = recordEnvironment(plan.environment, events.info, program);
  // An OrgDb is read by an R of its own, but its version bears on the result like that of any package.
  Object.assign(result.environment.packages, staged.inputs.genes?.source.packages);
  if (plan.plots && run.plotFolders.drawn) result.plots = await collectPlots(run.plotFolders.drawn, plan.plots.format);
  try {
    await staged.copies.copyBackNewFiles();
    context.signal.throwIfAborted();
    result.retcode = exitStatus(exit);
    const failure = runner.classifyExit(run, exit, events);
    if (failure) throw failure;
    warnOfWrittenInput(run, staged);
    warnOfUnusedLengths(run, events);
    run.stdout.check();
    run.stderr.check();
    await collectOutputs(run, staged);
  } finally {
    const kept = plan.options.routputDir;
    if (kept !== undefined) (await import("./keep.js")).keepOutputs(kept, folder, run.outputs);
  }
  await commitOutputs(run);
  for (const { text, level } of events.notices) if (level === "summary") context.notify(text, "note");
}

function recordFailure(result: RunResult, error: unknown, { options }: Job, stopped: AbortSignal): void {
  Object.assign(result, { output: null, metadataOut: null, paramsOut: null, tables: {} });
  result.manifest.tables = [];
  result.reportData &&= { warningNotices: result.reportData.warningNotices };
  if (stopped.reason === "timeout") {
    result.retcode = 124;
    result.error = new RTimeoutError(result.script, options.timeoutMs ?? 0, result);
  } else if (stopped.aborted) {
    result.retcode = exitCodeOfAbort(options.signal);
    result.error = abortError(result.script, options.signal);
  } else if (error instanceof WraprError) {
    result.retcode = exitCodeOf(error);
    result.error = error;
  } else if (/^E[A-Z]+$/.test(systemCode(error) ?? "")) {
    result.retcode = 1;
    result.error = new WraprError("OUTPUT", `cannot write the run's files: ${reasonOf(error)}`, { cause: error });
  } else throw error;
}
