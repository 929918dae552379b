import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Notify, WraprError } from "../../errors.js";
import { filesOf, slurmFolder, submissionFile } from "../layout.js";
import { hasItsFiles, type JobRecord, readRecord, saveRecord } from "../state.js";
import type { Work } from "../work.js";
import { cancelArrays, type TaskStates, taskStates } from "./commands.js";
import { LATE_MS, type Submission } from "./submission.js";

/** The jobs' records are looked at often. Slurm is asked ever more rarely, and only to learn of tasks that died. */
const LOOK_MS = 500;
const ASK_MS = { first: 2000, longest: 60_000 };
const MOST_SILENCES = 15;
/** How long the last records of a task that was killed are waited for. */
const KILLED_MS = 3000;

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
  const records = dirname(filesOf(outDir, "any").record);
  const look = (awaitsFiles = true): void => {
    const present = new Set(readdirSync(records));
    for (const work of open.keys()) {
      const record = present.has(basename(filesOf(outDir, work.name).record))
        ? readRecord(outDir, work.name)
        : undefined;
      if (record?.fingerprint === work.fingerprint && (!awaitsFiles || hasItsFiles(outDir, record)))
        settle(work, record);
    }
  };
  const stopping = (): boolean => signal?.aborted || (failed && submission.batch.failFast);
  const settleEnded = async (states: TaskStates): Promise<void> => {
    const over = [...open].filter(([, task]) => states.get(task)?.ended ?? true);
    if (over.length === 0) return;
    // A task that ended well has written all its records, however late they show here.
    const deadline =
      Date.now() + (over.some(([, task]) => states.get(task)?.state === "COMPLETED") ? LATE_MS : KILLED_MS);
    const isWaiting = (): boolean => over.some(([work]) => open.has(work)) && !stopping();
    while (isWaiting() && Date.now() < deadline) {
      refreshListing(records);
      await sleep(LOOK_MS).then(() => look());
    }
    look(false);
    // A task that was preempted, or whose node failed, may be back in the queue by now.
    const later = isWaiting() && (await taskStates(submission));
    if (!later) return;
    for (const [work, task] of over)
      if (open.has(work) && (later.get(task)?.ended ?? true))
        settle(work, recordLoss(outDir, work, task, states.get(task)?.state));
  };
  let [pause, askAt, silences] = [ASK_MS.first, 0, 0];
  for (look(); open.size > 0 && !stopping(); look()) {
    if (Date.now() >= askAt) {
      const states = await taskStates(submission);
      silences = states ? 0 : silences + 1;
      if (silences > MOST_SILENCES)
        throw new WraprError(
          "SLURM",
          "squeue does not answer; the jobs may still be running, and the same command picks them up",
        );
      if (states) await settleEnded(states);
      [askAt, pause] = [Date.now() + pause, Math.min(ASK_MS.longest, pause * 1.5)];
    }
    if (watch.once && open.size > 0) return false;
    if (open.size > 0) await sleep(LOOK_MS, undefined, { signal }).catch(() => {});
  }
  if (open.size > 0) {
    await cancelArrays(submission);
    watch.notify(`cancelled Slurm job ${ids.join(", ")}`, "note");
  }
  rmSync(submissionFile(outDir), { force: true });
  return true;
}

/** A change of its own makes an NFS client read a folder anew. */
function refreshListing(folder: string): void {
  try {
    writeFileSync(join(folder, ".look"), "");
    rmSync(join(folder, ".look"));
  } catch {
    // It does so within a minute in any case.
  }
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
