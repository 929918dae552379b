// Runs a study's steps as jobs of a batch, here or on Slurm, but for those that are up to date.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { sep } from "node:path";
import { jobPaths, submissionFile } from "../../batch/layout.js";
import { openPool, runLocally } from "../../batch/run-local.js";
import { readSavedResult } from "../../batch/saved-result.js";
import { isCurrent, type JobRecord, readRecord, removeRecord } from "../../batch/state.js";
import { type Batch, jobOf, type PlannedJob } from "../../batch/work.js";
import { abortError, type Notify, WraprError } from "../../errors.js";
import { listFolder } from "../../files.js";
import { planJob } from "../../run/plan.js";
import { quote } from "../../text.js";
import { inStudyWords } from "../file/advice.js";
import type { StudyOptions } from "../options.js";
import type { State } from "../state/state.js";
import { fingerprintOf } from "./fingerprint.js";
import { hasSucceeded, type Outcome, RESULT_FILE, type Step } from "./step.js";

const FILES_ADVICE =
  "\n  a step runs in a folder of its own; if it reads a file that is not there, list that under the step's files";

export interface RunnerEvents {
  notify: Notify;
  /** Called before any steps are run. */
  onWork(steps: Step[]): Promise<void>;
  onStart(step: Step): void;
  onEnd(outcome: Outcome): void;
}

export class Runner {
  readonly outcomes = new Map<string, Outcome>();
  /** Why a step cannot run, by its id. */
  readonly obstacles = new Map<string, string>();
  /** What the steps say that has been said already. */
  repeatedNotices: string[] = [];
  /** The versions of the packages that the steps need or suggest. */
  versions: Record<string, string> = {};
  readonly #batch: Batch;

  constructor(
    readonly state: State,
    readonly options: StudyOptions,
    readonly events: RunnerEvents,
  ) {
    const shared = { signal: options.signal };
    this.#batch = {
      script: "the study",
      scriptText: "",
      outDir: state.folder,
      options: shared,
      assignments: [],
      retries: 0,
      failFast: false,
    };
  }

  /** Waits for the steps that an earlier run has left with Slurm. They read the state's inputs, so this comes first. */
  async resume(): Promise<void> {
    if (!existsSync(submissionFile(this.state.folder))) return;
    const watch = {
      outDir: this.state.folder,
      signal: this.options.signal,
      notify: this.events.notify,
      onRecord: () => {},
    };
    await (await import("../../batch/slurm/run.js")).resumeSubmission(watch, this.options.executor === "slurm");
  }

  /** These steps must not need each other. `isStale` may refuse the result of an earlier run. */
  async run(steps: Step[], isStale: (outcome: Outcome) => boolean = () => false): Promise<void> {
    const todo = new Map<PlannedJob, Step>();
    const installed = new Map<string, string | undefined>();
    for (const step of steps) {
      this.#throwIfAborted();
      const blocked = this.#blocked(step);
      if (blocked) {
        this.#end(blocked);
        continue;
      }
      const fingerprint = await fingerprintOf(step, this.state, this.versions);
      const mustRun = this.options.force || step.user?.absolutePaths.length;
      const record = mustRun ? undefined : readRecord(this.state.folder, step.id);
      const earlier =
        record && isCurrent(this.state.folder, record, fingerprint, installed)
          ? this.#outcomeOf(step, record, "skipped")
          : undefined;
      if (hasSucceeded(earlier) && !isStale(earlier)) this.#end(earlier);
      else
        todo.set(
          {
            name: step.id,
            assignments: [],
            fingerprint,
            own: { ...step.job, resultFile: this.state.path("steps", step.id, RESULT_FILE) },
          },
          step,
        );
    }
    if (todo.size > 0) await this.#execute(todo);
    this.#throwIfAborted();
  }

  async #execute(todo: Map<PlannedJob, Step>): Promise<void> {
    const { concurrency, executor, slurm, signal } = this.options;
    await this.events.onWork([...todo.values()]);
    const stepOf = (work: PlannedJob): Step => [...todo].filter(([{ name }]) => name === work.name)[0][1];
    for (const step of todo.values()) {
      removeRecord(this.state.folder, step.id);
      rmSync(this.state.path("steps", step.id), { recursive: true, force: true });
      mkdirSync(this.state.path("steps", step.id), { recursive: true });
      await step.prepare?.();
    }
    const work = [...todo.keys()];
    const onRecord = (item: PlannedJob, record: JobRecord): void =>
      this.#end(this.#outcomeOf(stepOf(item), record, record.status));
    const plan = await planJob(jobOf(this.#batch, work[0]), () => {}).catch((error) => {
      if (!(error instanceof WraprError)) throw error;
      this.obstacles.set(work[0].name, this.#inWords(error.message, stepOf(work[0])));
    });
    if (!plan) return this.run([...todo.values()]);
    const isCheck = stepOf(work[0]).kind === "check";
    if (executor === "slurm" && !isCheck) {
      const watch = { outDir: this.state.folder, signal, notify: this.events.notify, onRecord };
      const submitted = { slurm: { jobsPerTask: 1, ...slurm }, throttle: concurrency, plan };
      return (await import("../../batch/slurm/run.js")).runOnSlurm(this.#batch, work, { ...watch, ...submitted });
    }
    const maxJobs = concurrency ?? availableParallelism();
    // Only fits load packages that a later one could find ready.
    const pool = openPool(this.#batch, plan, [...todo.values()].filter(({ kind }) => kind === "fit").length, maxJobs);
    const onStart = (item: PlannedJob): void => this.events.onStart(stepOf(item));
    await runLocally(this.#batch, work, { plan, pool, concurrency: maxJobs, onRecord, onStart }).finally(() =>
      pool?.close(),
    );
  }

  /** Removes what is kept of the steps that the study no longer has. */
  forgetOthers(): void {
    for (const id of listFolder(this.state.path("steps")).filter((name) => !this.outcomes.has(name))) {
      removeRecord(this.state.folder, id);
      for (const path of [this.state.path("steps", id), jobPaths(this.state.folder, id).log])
        rmSync(path, { recursive: true, force: true });
    }
  }

  #blocked(step: Step): Outcome | undefined {
    const failed = step.after.map((id) => this.outcomes.get(id)).find((other) => other && !hasSucceeded(other));
    const obstacle = this.obstacles.get(step.id) ?? (failed?.step.kind === "check" ? failed.error : undefined);
    const error = obstacle ?? (failed && `not run, since it needs ${quote(failed.step.name)}`);
    if (!error) return undefined;
    const folder = this.state.path("steps", step.id);
    return {
      step,
      status: obstacle ? "failed" : "pending",
      error,
      version: error,
      durationMs: 0,
      warnings: [],
      folder,
    };
  }

  #outcomeOf(step: Step, record: JobRecord, status: Outcome["status"]): Outcome {
    const folder = this.state.path("steps", step.id);
    const saved = readSavedResult(this.state.path("steps", step.id, RESULT_FILE));
    const inWords = (texts: string[]): string[] =>
      [...new Set(texts.map((text) => this.state.shorten(text)))]
        .filter((text) => !this.repeatedNotices.includes(text))
        .map((text) => this.#inWords(text, step));
    const warnings = inWords([...record.notices, ...(saved?.warnings ?? []).map((text) => `R: ${text.trimEnd()}`)]);
    const lacksFile =
      step.user && /No such file|does not exist|cannot open/.test(`${record.error} ${warnings} ${saved?.stderr}`);
    return {
      step,
      status,
      folder,
      durationMs: record.durationMs,
      error: record.error && this.#inWords(record.error, step) + (lacksFile ? FILES_ADVICE : ""),
      version: `${record.fingerprint} ${saved?.startedAt}`,
      warnings,
      result: saved && { ...saved, notices: inWords(saved.notices).filter((text) => !warnings.includes(text)) },
    };
  }

  /** A message with the script under the name that the user knows, and with keys in place of flags. */
  #inWords(text: string, { job, user, name }: Step): string {
    const path = "given" in job.script ? job.script.given : "";
    const named = text.replace(`${path}: `, "").replaceAll(path, user?.script.name ?? name);
    return inStudyWords(this.state.shorten(user ? named.replaceAll(`${job.options.cwd}${sep}`, "") : named));
  }

  #end(outcome: Outcome): void {
    this.outcomes.set(outcome.step.id, outcome);
    this.events.onEnd(outcome);
  }

  #throwIfAborted(): void {
    if (this.options.signal?.aborted) throw abortError("the study", this.options.signal);
  }
}
