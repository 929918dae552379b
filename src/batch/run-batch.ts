import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { abortError, InputError, type Notify } from "../errors.js";
import { checkChoice, copyOptions, warnOfUnknownOptions } from "../options/check.js";
import { BATCH, SLURM } from "../options/table.js";
import { openForExec } from "../run/exec/open.js";
import { resolveTarget } from "../run/outputs/destination.js";
import { besideOutput } from "../run/outputs/further-tables.js";
import { openScript, readParams } from "../run/plan.js";
import { formatJson } from "../script/json.js";
import { checkSeed } from "../stop-signal.js";
import { plural } from "../text.js";
import { listJobs } from "./jobs.js";
import { jobPaths, submissionFile } from "./layout.js";
import type { BatchOptions, BatchResult, JobOutcome } from "./options.js";
import { checkBatchOverwrites } from "./overwrites.js";
import { type LocalRun, openPool, runLocally } from "./run-local.js";
import { hasWritten, isCurrent, type JobRecord, lockFolder, readRecord } from "./state.js";
import { markIndexOutdated, writeSummary } from "./summary.js";
import { type Batch, type PlannedJob, planSpec, planWork, seedOf } from "./work.js";

/** What the command line adds to the options. */
interface BatchExtras {
  assignments?: readonly string[];
  command?: string;
  notify?: Notify;
}

/** Runs a script on many inputs. A job that fails does not reject: see `success` and each job's `status`. */
export async function runBatch(script: string, options: BatchOptions): Promise<BatchResult> {
  const { jobs, slurm, onNotice } = options;
  const jobFields = Object.fromEntries([...(jobs ?? [])].flatMap((job) => Object.entries(job)));
  warnOfUnknownOptions("a job", { ...jobFields, onNotice }, "name counts metadata params onNotice");
  warnOfUnknownOptions("slurm", { ...slurm, onNotice }, [SLURM, "onNotice"]);
  return executeBatch(script, { ...copyOptions(options), slurm: slurm && copyOptions(slurm) }, {});
}

export async function executeBatch(script: string, given: BatchOptions, extras: BatchExtras): Promise<BatchResult> {
  try {
    return await planAndRun(script, given, extras);
  } catch (error) {
    if (given.report !== undefined && error instanceof Error && !given.signal?.aborted)
      await markIndexOutdated(given.report, error);
    throw error;
  }
}

async function planAndRun(script: string, given: BatchOptions, extras: BatchExtras): Promise<BatchResult> {
  checkBatchOptions(given);
  const {
    outDir,
    counts,
    jobs,
    jobsFile,
    concurrency,
    retries = 0,
    failFast = false,
    force,
    executor,
    slurm,
    report,
    onJob,
    onNotice,
    params,
    args,
    ...options
  } = given;
  const shared = readParams(params);
  const texts = {
    scriptText: (args ? openForExec : openScript)({ given: script }, options).script.text,
    paramsText: shared === undefined ? undefined : formatJson(shared),
  };
  const notify: Notify = extras.notify ?? ((text) => onNotice?.(text));
  const reportCommand = report === undefined ? undefined : (extras.command ?? "");
  const batch: Batch = {
    script,
    ...texts,
    outDir,
    options,
    args,
    assignments: extras.assignments ?? [],
    retries,
    failFast,
    reportCommand,
    indexPage: report && resolve(report),
  };
  const specs = await listJobs(given, notify);
  const plan = await planSpec(batch, specs[0], notify);
  const maxJobs = concurrency ?? availableParallelism();
  const pool = executor === "slurm" ? undefined : openPool(batch, plan, specs.length, maxJobs);
  try {
    const { work, files } = await planWork(batch, specs, notify, plan).catch((error) => {
      throw options.signal?.aborted ? abortError("the batch", options.signal) : error;
    });
    batch.protectedFiles = await checkBatchOverwrites(given, specs, files);
    return await runWork(batch, work, given, notify, { plan, pool, concurrency: maxJobs });
  } finally {
    await pool?.close();
  }
}

/** Runs the jobs that are not up to date, and writes the summary of all jobs. */
async function runWork(
  batch: Batch,
  work: PlannedJob[],
  given: BatchOptions,
  notify: Notify,
  local: Omit<LocalRun, "onRecord">,
): Promise<BatchResult> {
  const { outDir, options, failFast } = batch;
  const { concurrency, force, executor, slurm, report, onJob } = given;
  const unlock = lockFolder(outDir);
  try {
    if (report !== undefined) resolveTarget(report);
    const outcomes = new Map(work.map(({ name }) => [name, outcomeOf(batch, name)]));
    const pending = new Map(work.map((item) => [item.name, item]));
    const writers = new Map<string, string>();
    const onRecord = (
      { name, fingerprint }: PlannedJob,
      record: JobRecord,
      status: JobOutcome["status"] = record.status,
    ): void => {
      if (pending.get(name)?.fingerprint !== fingerprint) return;
      pending.delete(name);
      for (const file of Object.keys(record.files)) {
        if (writers.has(file))
          notify(`${writers.get(file)} and ${name} both wrote ${file}, and one has replaced the other's`, "warning");
        writers.set(file, name);
      }
      outcomes.set(name, outcomeOf(batch, name, record, status));
      onJob?.(outcomeOf(batch, name, record, status), work.length - pending.size, work.length);
    };
    const cluster =
      executor === "slurm" || existsSync(submissionFile(outDir)) ? await import("./slurm/run.js") : undefined;
    const watch = { outDir, signal: options.signal, notify, onRecord, once: slurm?.detach };
    const queueIsClear = (await cluster?.resumeSubmission(watch, executor === "slurm")) ?? true;
    const versions = new Map<string, string | undefined>();
    for (const item of force ? [] : [...pending.values()]) {
      const record = readRecord(outDir, item.name);
      if (record && isCurrent(outDir, record, item.fingerprint, versions)) onRecord(item, record, "skipped");
    }
    const stopped =
      options.signal?.aborted || (failFast && [...outcomes.values()].some(({ status }) => status === "failed"));
    const todo = queueIsClear && !stopped ? [...pending.values()] : [];
    if (todo.length > 0 && executor === "slurm")
      await cluster?.runOnSlurm(batch, todo, { ...watch, slurm: slurm ?? {}, throttle: concurrency, plan: local.plan });
    else if (todo.length > 0) await runLocally(batch, todo, { ...local, onRecord });
    const result = {
      success: [...outcomes.values()].every(({ status }) => status === "ok" || status === "skipped"),
      jobs: [...outcomes.values()],
    };
    await writeSummary(batch, result, report);
    if (options.signal?.aborted)
      throw abortError(`the batch, with ${plural(pending.size, "job")} to go,`, options.signal);
    return result;
  } finally {
    unlock();
  }
}

export function checkBatchOptions({ outDir, concurrency, retries, executor, slurm, seed, args }: BatchOptions): void {
  if (typeof outDir !== "string" || outDir === "") throw new InputError("a batch needs --out-dir");
  checkChoice("the executor", executor, BATCH.executor.choices);
  checkSeed(seed);
  if (args !== undefined && !(Array.isArray(args) && args.every((arg) => typeof arg === "string")))
    throw new InputError("args must be an array of strings");
  const minimums = {
    "-j": [concurrency, 1],
    "--retries": [retries, 0],
    "--cpus": [slurm?.cpus, 1],
    "--jobs-per-task": [slurm?.jobsPerTask, 1],
  };
  for (const [flag, [value, min = 0]] of Object.entries(minimums)) {
    if (value !== undefined && !(Number.isInteger(value) && value >= min))
      throw new InputError(`${flag} takes a whole number from ${min}, not ${value}`);
  }
  if (executor !== "slurm" && Object.values(slurm ?? {}).some((value) => value !== undefined))
    throw new InputError("Slurm's options need --executor slurm");
}

function outcomeOf(
  batch: Batch,
  name: string,
  record?: JobRecord,
  status: JobOutcome["status"] = "pending",
): JobOutcome {
  const { output, log } = jobPaths(batch.outDir, name);
  const { retcode = null, attempts = 0, durationMs = 0, error = null, notices = [], tables = [] } = record ?? {};
  const wrote = record?.status === "ok" && hasWritten(batch.outDir, record, output);
  return {
    name,
    status,
    retcode,
    attempts,
    durationMs,
    seed: seedOf(batch, name) ?? null,
    output: wrote ? output : null,
    tables: Object.fromEntries(tables.map((table) => [table, besideOutput(output, table)])),
    log,
    error,
    notices,
  };
}
