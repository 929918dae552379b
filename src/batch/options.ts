import type { RunOptions } from "../run/job.js";

/** One job. Its name is by default the stem of its counts file. */
export interface BatchJob {
  name?: string;
  counts?: string;
  metadata?: string;
  /** Laid over the batch's own params: an object, or the path of a JSON file. */
  params?: object | string;
}

export interface SlurmOptions {
  partition?: string;
  /** For each task, in sbatch's form, such as "2:00:00". */
  time?: string;
  memory?: string;
  cpus?: number;
  /** How many jobs share a task, and so one start of R. */
  jobsPerTask?: number;
  /** Further arguments for sbatch. */
  args?: readonly string[];
  /** Return once the jobs are submitted. The same batch, run again, picks them up. */
  detach?: boolean;
}

/** The options that every job of a batch shares. */
export type SharedOptions = Omit<
  RunOptions,
  "counts" | "metadata" | "lengths" | "outputFn" | "metadataOutFn" | "paramsOutFn"
> & {
  metadata?: string;
  lengths?: string;
};

export interface BatchOptions extends SharedOptions {
  outDir: string;
  /** A job for each of these files. */
  counts?: readonly string[];
  jobs?: readonly BatchJob[];
  /** A table with the columns name, counts, metadata and params. Any other column is a param. */
  jobsFile?: string;
  /** Runs the script as Rscript would, with these arguments. {counts}, {out} and the like stand for each job's own. */
  args?: readonly string[];
  /** How many jobs run at once, or on Slurm how many tasks. By default, one for each processor, or no limit. */
  concurrency?: number;
  retries?: number;
  failFast?: boolean;
  /** Run the jobs that are up to date too. */
  force?: boolean;
  executor?: "local" | "slurm";
  slurm?: SlurmOptions;
  /** The path of an index page, which links to a page for each job. */
  report?: string;
  onJob?: (outcome: JobOutcome, finished: number, total: number) => void;
  onNotice?: (notice: string) => void;
}

export interface JobOutcome {
  name: string;
  /** "skipped" is up to date; "pending" was not run, or is still with Slurm. */
  status: "ok" | "failed" | "skipped" | "pending";
  retcode: number | null;
  attempts: number;
  durationMs: number;
  /** With a batch's seed, the seed that repeats this job alone. */
  seed: number | null;
  /** Null when the script wrote no table. */
  output: string | null;
  log: string;
  error: string | null;
  /** What wrapr warned of, such as samples that were dropped. */
  notices: string[];
}

export interface BatchResult {
  /** Every job is "ok" or "skipped". */
  success: boolean;
  jobs: JobOutcome[];
}
