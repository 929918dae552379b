import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { ProcessEnvironment } from "../environment/process-environment.js";
import type { Environment } from "../environment/resolve.js";
import { InputError, type Notify } from "../errors.js";
import { packageVersion, tryStat } from "../files.js";
import { hashOf } from "../hash.js";
import { fileOptions, type NamedFile } from "../options/named-files.js";
import type { Option } from "../options/option.js";
import { RUN } from "../options/table.js";
import { checksumOf } from "../run/inputs/provenance.js";
import type { Job } from "../run/job.js";
import { type Plan, planJob } from "../run/plan.js";
import { formatJson } from "../script/json.js";
import { isReadyScript } from "../script/registry.js";
import type { JobSpec } from "./jobs.js";
import { jobPaths } from "./layout.js";
import type { SharedOptions } from "./options.js";
import { fillTemplate } from "./template.js";

/** What it takes to run a batch's jobs, here or on another machine. It is stored for Slurm's tasks. */
export interface Batch {
  script: string;
  /** The script and the params are read once, so that every job runs what its fingerprint says. */
  scriptText: string;
  paramsText?: string;
  outDir: string;
  options: SharedOptions;
  /** The argument template, for a script that runs as under `wrapr exec`. */
  args?: readonly string[];
  assignments: readonly string[];
  retries: number;
  failFast: boolean;
  /** The command to show in each job's page; there are no pages without it. */
  reportCommand?: string;
  /** The page that each job's page links back to. */
  indexPage?: string;
  /** The files in `outDir` that a job's further table must not replace. */
  protectedFiles?: NamedFile[];
}

/** A step of a study, which shares nothing with the batch's other jobs. */
export interface OwnJob extends Pick<Job, "script" | "options" | "paramsText" | "study" | "forReport"> {
  /** Where its result is saved, for a report that is made later. */
  resultFile: string;
}

export interface PlannedJob extends JobSpec {
  own?: OwnJob;
  /** Changes with the script, the inputs, the params, the options and the environment. */
  fingerprint: string;
}

const KEPT_BYTES = 1 << 16;
const PER_JOB_INPUTS = ["counts", "metadata", "params"];

/** Whether an option's value is part of a fingerprint. Per-job files and params are hashed by content instead. */
function isSetting(name: string): boolean {
  const { isIncidental, file }: Option = Reflect.get(RUN, name) ?? {};
  return !isIncidental && file !== "write" && !PER_JOB_INPUTS.includes(name);
}

/** A job's seed depends on the batch's seed and the job's name alone. */
export function seedOf({ options }: Batch, name: string): number | undefined {
  return options.seed === undefined
    ? undefined
    : createHash("sha256").update(`${options.seed} ${name}`).digest().readUInt32LE() >>> 1;
}

export function jobOf(batch: Batch, spec: JobSpec & Pick<PlannedJob, "own">): Job {
  const { name, counts, metadata, assignments, own } = spec;
  const { options, outDir, args } = batch;
  if (own)
    return {
      ...own,
      options: { ...own.options, signal: options.signal },
      keepBytes: KEPT_BYTES,
      inBatch: true,
      optionalOutputs: ["table", "metadata", "params"],
    };
  const files = jobPaths(outDir, name);
  const within = (folder: string | undefined): string | undefined => folder && resolve(folder, name);
  const job: Job = {
    script: { given: batch.script, text: batch.scriptText },
    options: {
      ...options,
      metadata: undefined,
      seed: seedOf(batch, name),
      plots:
        typeof options.plots === "string" ? within(options.plots) : options.plots || batch.reportCommand !== undefined,
      routputDir: within(options.routputDir),
    },
    keepBytes: KEPT_BYTES,
    inBatch: true,
    otherFiles: batch.protectedFiles?.filter(({ path }) => path !== files.output),
    forReport: batch.reportCommand !== undefined,
  };
  if (args) return { ...job, exec: { rOptions: [], args: fillTemplate(args, batch, spec) } };
  const outputs = { outputFn: files.output, metadataOutFn: files.metadata, paramsOutFn: files.params };
  return {
    ...job,
    paramsText: batch.paramsText,
    options: { ...job.options, counts, metadata, ...outputs },
    assignments: batch.assignments,
    ownAssignments: assignments,
    optionalOutputs: ["metadata", "params"],
  };
}

/** Checks a job's params. Given the plan of another job, it takes the script and the environment from that. */
export function planSpec(batch: Batch, spec: JobSpec, notify: Notify, sharedPlan?: Plan): Promise<Plan> {
  return planJob({ ...jobOf(batch, spec), sharedPlan }, notify).catch((error) => {
    throw error instanceof InputError && spec.assignments.length > 0
      ? new InputError(`job ${spec.name}: ${error.message}`)
      : error;
  });
}

/** Checks every job's params before any runs, and takes each job's fingerprint. `files` are those of all jobs. */
export async function planWork(
  batch: Batch,
  specs: JobSpec[],
  notify: Notify,
  first: Plan,
): Promise<{ work: PlannedJob[]; files: NamedFile[] }> {
  const checksums = new Map<string, Promise<string | undefined>>();
  const checksum = (path: unknown): Promise<string | undefined> | undefined => {
    if (typeof path !== "string") return undefined;
    if (!checksums.has(path)) checksums.set(path, checksumOf(path));
    return checksums.get(path);
  };
  const work: PlannedJob[] = [];
  const allFiles: NamedFile[] = [];
  const sharedInputs = fileOptions(RUN, "read").filter((name) => !PER_JOB_INPUTS.includes(name));
  const environment = describeEnvironment(first.environment);
  for (const spec of specs) {
    batch.options.signal?.throwIfAborted();
    const { script, params, options, job, files } = await planSpec(batch, spec, notify, first);
    allFiles.push(...files);
    const named = script.header.params
      .filter(({ type }) => type.startsWith("file"))
      .flatMap(({ name }) => (params instanceof Map ? params.get(name) : []));
    const shared = sharedInputs.flatMap((name) => Reflect.get(options, name) ?? []);
    const inputs = await Promise.all([spec.counts, spec.metadata, ...named, ...shared].map(checksum));
    const settings = Object.entries(options)
      .filter(([key]) => isSetting(key))
      .sort();
    const facts = [script.text, inputs, params === undefined ? null : formatJson(params), settings, environment];
    // Most of what a ready script does stands in the bridge, and not in its text.
    if (isReadyScript(script)) facts.push(packageVersion());
    if (job.exec) facts.push([...job.exec.args]);
    work.push({ ...spec, fingerprint: hashOf(facts) });
  }
  return { work, files: allFiles };
}

/** Package versions are checked separately, since only a run shows which are loaded. */
export function describeEnvironment(environment: Environment | ProcessEnvironment): unknown[] {
  const { project, conda, libs, env } = environment;
  const r = "engine" in environment ? realpathSync(environment.engine.path) : undefined;
  const startup = project
    ? [".Rprofile", ".Renviron"].map((name) => tryStat(resolve(project.root, name))?.mtimeMs)
    : [];
  return [r, project, startup, conda, libs, env.R_LIBS, env.R_LIBS_USER, env.R_LIBS_SITE];
}
