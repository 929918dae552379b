import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { packageFile, readStored, replaceFile } from "../../files.js";
import { slurmFolder, submissionFile } from "../layout.js";
import type { SlurmOptions } from "../options.js";
import { forgetRecord } from "../state.js";
import type { Batch, Work } from "../work.js";
import { cancelArrays, largestArray, submitArray } from "./commands.js";

const USUAL_JOBS_PER_TASK = 8;

/** Jobs that were handed to Slurm. Its tasks read this, and so does a later run that picks them up. */
export interface Submission {
  version: 1;
  /** The working directory that the batch's paths start from. */
  cwd: string;
  batch: Batch;
  tasks: Work[][];
  /** Each array's id, and the first of the tasks that it runs. */
  arrays: { id: string; first: number; size: number }[];
}

export function readSubmission(path: string): Submission | undefined {
  return readStored<Submission>(path, 1);
}

export async function submit(batch: Batch, work: Work[], slurm: SlurmOptions, throttle?: number): Promise<Submission> {
  const most = await largestArray();
  const perTask = slurm.jobsPerTask ?? Math.max(USUAL_JOBS_PER_TASK, Math.ceil(work.length / most));
  const tasks = Array.from({ length: Math.ceil(work.length / perTask) }, (_, i) =>
    work.slice(i * perTask, (i + 1) * perTask),
  );
  const submission: Submission = {
    version: 1,
    cwd: process.cwd(),
    batch: { ...batch, options: { ...batch.options, signal: undefined } },
    tasks,
    arrays: [],
  };
  const [folder, file] = [slurmFolder(batch.outDir), submissionFile(batch.outDir)];
  rmSync(folder, { recursive: true, force: true });
  // The options may hold variables with secrets.
  mkdirSync(folder, { mode: 0o700 });
  writeFileSync(file, JSON.stringify(submission));
  for (const { name } of work) forgetRecord(batch.outDir, name);
  try {
    for (let first = 0; first < tasks.length; first += most) {
      const size = Math.min(most, tasks.length - first);
      const command = [process.execPath, packageFile("dist", "slurm-task.cjs"), file, String(first)];
      // A limit on tasks holds within one array, so under a limit the arrays take turns.
      const id = await submitArray(
        { size, folder, command, throttle, after: throttle ? submission.arrays.at(-1)?.id : undefined },
        slurm,
      );
      submission.arrays.push({ id, first, size });
      replaceFile(file, JSON.stringify(submission));
    }
  } catch (error) {
    await cancelArrays(submission.arrays.map(({ id }) => id));
    rmSync(file);
    throw error;
  }
  return submission;
}
