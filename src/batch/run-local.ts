import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Notify } from "../errors.js";
import { replaceFile } from "../files.js";
import type { Job } from "../run/job.js";
import { outputError } from "../run/outputs/commit.js";
import type { Plan } from "../run/plan.js";
import type { RunResult } from "../run/result.js";
import { runJob } from "../run/run-job.js";
import { LocalPool } from "../warm/client/local-pool.js";
import { jobPaths } from "./layout.js";
import { NamedFiles } from "./named-files.js";
import { type JobRecord, recordOf, removeRecord, saveRecord } from "./state.js";
import { usesPlaceholder } from "./template.js";
import { type Batch, jobOf, type PlannedJob } from "./work.js";

export interface LocalRun {
  /** The plan of any one job, for the parts that all share. */
  plan: Plan;
  pool?: LocalPool;
  concurrency: number;
  onStart?(work: PlannedJob): void;
  onRecord(work: PlannedJob, record: JobRecord): void;
  /** With --fail-fast, a file by which the tasks of a cluster tell each other to stop. */
  stopFile?: string;
}

/** The batch's own fork servers, unless it is told to run cold or on the user's server. The caller closes them. */
export function openPool(
  { options }: Batch,
  { environment }: Plan,
  jobs: number,
  concurrency: number,
): LocalPool | undefined {
  const wanted = "engine" in environment && options.warm === undefined && jobs > 1 && process.platform !== "win32";
  return wanted ? new LocalPool(Math.min(concurrency, jobs)) : undefined;
}

/** Runs jobs on this machine. */
export async function runLocally(batch: Batch, work: PlannedJob[], run: LocalRun): Promise<void> {
  const { signal, warm } = batch.options;
  const { pool } = run;
  const workers = Math.min(run.concurrency, work.length);
  let [next, stopped] = [0, false];
  const runWorker = async (): Promise<void> => {
    while (next < work.length && !stopped && !signal?.aborted && !(run.stopFile && existsSync(run.stopFile))) {
      const item = work[next++];
      const job = jobOf(batch, item);
      run.onStart?.(item);
      const record = await runAndRecord(batch, item, {
        ...job,
        sharedPlan: item.own ? undefined : run.plan,
        warmSource: pool,
        options: { ...job.options, warm: pool ? true : warm },
      });
      if (!record) return;
      run.onRecord(item, record);
      if (record.status === "ok" || !batch.failFast) continue;
      stopped = true;
      if (run.stopFile) writeFileSync(run.stopFile, "");
    }
  };
  const guarded = (): Promise<void> =>
    runWorker().catch((error) => {
      stopped = true;
      throw error;
    });
  const results = await Promise.allSettled(Array.from({ length: workers }, guarded));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

/** Runs one job with its retries. A job that was interrupted has no record: it is unfinished. */
async function runAndRecord(
  batch: Batch,
  { name, fingerprint, own }: PlannedJob,
  job: Job,
): Promise<JobRecord | undefined> {
  const files = jobPaths(batch.outDir, name);
  try {
    removeRecord(batch.outDir, name);
    const folder = usesPlaceholder(batch.args ?? [], "dir") ? resolve(files.folder) : undefined;
    if (folder) mkdirSync(folder, { recursive: true });
    const named =
      job.exec && new NamedFiles(job.exec.args, job.sharedPlan?.environment.cwd ?? ".", batch.outDir, folder);
    const { result, attempts, notices } = await runLogged(job, files.log, batch.retries);
    if (result.error?.code === "ABORTED") return undefined;
    const { written = [], read } = named?.classify() ?? {};
    result.files.push(...written);
    const expected = usesPlaceholder(batch.args ?? [], "out") ? files.output : folder;
    if (result.success && expected && written.length === 0)
      notices.push(`${batch.script} wrote nothing to ${expected}`);
    if (batch.reportCommand !== undefined) {
      const { renderRun } = await import("../report/render.js");
      const index = batch.indexPage && relative(dirname(files.report), batch.indexPage);
      const rendered = await renderRun(result, { command: batch.reportCommand, job: { name, index } }, job.options);
      if ("page" in rendered) {
        mkdirSync(dirname(files.report), { recursive: true });
        replaceFile(files.report, rendered.page);
        result.files.push(files.report);
      } else if (rendered.stopped === "abort") return undefined;
      else notices.push(`timed out while making ${files.report}`);
    }
    if (own) {
      (await import("./saved-result.js")).saveResult(own.resultFile, result);
      result.files.push(own.resultFile);
    }
    const record = recordOf(batch.outDir, result, { fingerprint, attempts, notices }, read);
    saveRecord(batch.outDir, name, record);
    return record;
  } catch (error) {
    throw error instanceof Error && "syscall" in error
      ? outputError(`the log and state of ${name} in ${batch.outDir}`, error)
      : error;
  }
}

async function runLogged(
  job: Job,
  path: string,
  retries: number,
): Promise<{ result: RunResult; attempts: number; notices: string[] }> {
  const fd = openSync(path, "w");
  const log = (text: string | Buffer): undefined => {
    try {
      writeFileSync(fd, text);
    } catch {
      // On a full disk the job's own outputs fail too, and say so.
    }
  };
  try {
    for (let attempts = 1; ; attempts++) {
      const notices: string[] = [];
      const notify: Notify = (text, level) => {
        log(`wrapr: ${text}\n`);
        if (level === "warning") notices.push(text);
      };
      const result = await runJob({ ...job, onStdout: log, onStderr: log, notify });
      if (result.error) log(`wrapr: ${result.error.message}\n`);
      // A retry cannot fix bad input.
      const permanent = /^(INPUT|SAMPLE_MISMATCH|ABORTED)$/.test(result.error?.code ?? "");
      if (result.success || permanent || attempts > retries) return { result, attempts, notices };
      log(`wrapr: attempt ${attempts + 1} of ${retries + 1}\n`);
    }
  } finally {
    closeSync(fd);
  }
}
