import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Notify, WraprError } from "../../errors.js";
import { filesOf, slurmFolder, submissionFile } from "../layout.js";
import { type JobRecord, readRecord, saveRecord } from "../state.js";
import type { Work } from "../work.js";
import { cancelArrays, taskStates } from "./commands.js";
import type { Submission } from "./submission.js";

/** The jobs' records are looked at often. Slurm is asked ever more rarely, and only to learn of tasks that died. */
const LOOK_MS = 500;
const ASK_MS = { first: 2000, longest: 60_000 };
const MOST_SILENCES = 15;

export interface Watch {
  outDir: string;
  signal?: AbortSignal;
  notify: Notify;
  onRecord(work: Work, record: JobRecord): void;
  /** Look once, and leave what is still running. */
  once?: boolean;
}

/** Follows a submission until all its jobs have ended, and returns whether they have. An abort cancels it. */
export async function watchSlurm(submission: Submission, watch: Watch): Promise<boolean> {
  const { outDir, signal } = watch;
  const ids = submission.arrays.map(({ id }) => id);
  const tasks = submission.arrays.flatMap(({ id, first, size }) =>
    submission.tasks.slice(first, first + size).map((work, i) => ({ task: `${id}_${i}`, work })),
  );
  const open = new Map(tasks.flatMap(({ task, work }) => work.map((item): [Work, string] => [item, task])));
  let failed = false;
  const settle = (work: Work, record: JobRecord): void => {
    open.delete(work);
    failed ||= record.status === "failed";
    watch.onRecord(work, record);
  };
  const look = (): void => {
    const present = new Set(readdirSync(dirname(filesOf(outDir, "any").record)));
    for (const work of open.keys()) {
      const record = present.has(basename(filesOf(outDir, work.name).record))
        ? readRecord(outDir, work.name)
        : undefined;
      if (record?.fingerprint === work.fingerprint) settle(work, record);
    }
  };
  const stopping = (): boolean => signal?.aborted || (failed && submission.batch.failFast);
  let [pause, askAt, silences] = [ASK_MS.first, 0, 0];
  for (look(); open.size > 0 && !stopping(); look()) {
    if (Date.now() >= askAt) {
      const states = await taskStates(ids);
      silences = states ? 0 : silences + 1;
      if (silences > MOST_SILENCES)
        throw new WraprError(
          "SLURM",
          "squeue does not answer; the jobs may still be running, and the same command picks them up",
        );
      const over = states ? [...open].filter(([, task]) => states.get(task)?.ended ?? true) : [];
      // A shared file system may show a task's last record a moment after the task's end.
      if (over.length > 0) await sleep(1000).then(look);
      for (const [work, task] of stopping() ? [] : over)
        if (open.has(work)) settle(work, recordLoss(outDir, work, task, states?.get(task)?.state));
      [askAt, pause] = [Date.now() + pause, Math.min(ASK_MS.longest, pause * 1.5)];
    }
    if (watch.once && open.size > 0) return false;
    if (open.size > 0) await sleep(LOOK_MS, undefined, { signal }).catch(() => {});
  }
  if (open.size > 0) {
    await cancelArrays(ids);
    watch.notify(`cancelled Slurm job ${ids.join(", ")}`, "note");
  }
  rmSync(submissionFile(outDir), { force: true });
  return true;
}

/** The record of a job whose task ended without it. */
function recordLoss(
  outDir: string,
  { name, fingerprint }: Work,
  task: string,
  state = "gone from the queue",
): JobRecord {
  const output = join(slurmFolder(outDir), `task-${task}.out`);
  const said = existsSync(output) ? readFileSync(output, "utf8").trim().split("\n").slice(-3).filter(Boolean) : [];
  const error = [`Slurm task ${task} ended (${state}) before this job had finished`, ...said].join("\n  ");
  const record: JobRecord = {
    version: 1,
    status: "failed",
    fingerprint,
    retcode: null,
    attempts: 1,
    durationMs: 0,
    error,
    notices: [],
    files: {},
    libraries: [],
    packages: {},
  };
  appendFileSync(filesOf(outDir, name).log, `wrapr: ${error}\n`);
  saveRecord(outDir, name, record);
  return record;
}
