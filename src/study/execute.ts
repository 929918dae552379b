import { existsSync, mkdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { checkBatchOptions } from "../batch/run-batch.js";
import { lockFolder } from "../batch/state.js";
import { resolveProject } from "../environment/project.js";
import { type Environment, resolveEnvironment } from "../environment/resolve.js";
import { abortError, attempt, InputError, reasonOf, WraprError } from "../errors.js";
import { isWithin, tryStat } from "../files.js";
import { withoutUndefined } from "../options/check.js";
import { namedFiles } from "../options/named-files.js";
import type { Inputs } from "../read/inputs.js";
import { readersInR } from "../run/inputs/r-data.js";
import type { RunOptions } from "../run/job.js";
import { outputError } from "../run/outputs/commit.js";
import { checkTimeout } from "../stop-signal.js";
import { inStudyWords, withLineOfKey } from "./file/advice.js";
import { READING_OPTIONS } from "./file/keys.js";
import { readStudy } from "./file/read.js";
import { type Study, TABLE_NAMES } from "./file/study.js";
import { findingsOf } from "./folder/findings.js";
import { Folder } from "./folder/folder.js";
import { markReportOutdated, publish, REPORT_FILE, USUAL_FILES } from "./folder/publish.js";
import { tableProducts } from "./folder/tables.js";
import { makeCopies, planCopies } from "./inputs/copies.js";
import { prepareInputs, readPrepared } from "./inputs/prepare.js";
import { type StudyOptions, type StudyResult, withEnvironment } from "./options.js";
import { Progress, type StudyListener } from "./progress.js";
import { STATE_FOLDER, State } from "./state/state.js";
import { groupAnalyses } from "./steps/analyses.js";
import { checkStudy } from "./steps/check.js";
import { planFirstSteps, planLaterSteps, type Setting } from "./steps/plan.js";
import { Runner } from "./steps/runner.js";
import { hasSucceeded, type Outcome, type Step } from "./steps/step.js";
import { planUserStep, warningsOfPaths } from "./steps/user-step.js";

/** The order of the steps in the report. */
const KINDS: Step["kind"][] = ["check", "qc", "normalize", "transform", "fit", "sets", "figures", "user"];

export async function executeStudy(file: string, options: StudyOptions, listener: StudyListener): Promise<StudyResult> {
  const { outDir = join(dirname(file), "results"), concurrency, executor, slurm, signal } = options;
  checkBatchOptions({ outDir, concurrency, executor, slurm });
  checkTimeout(options.timeoutMs);
  const study = withOptions(readStudy(file), options);
  const progress = new Progress(options, listener);
  const environment = await resolveEnvironment(study.options, undefined, progress.tell);
  const isNew = !existsSync(join(outDir, STATE_FOLDER));
  const state = new State(outDir);
  const folder = new Folder(state, progress.tell);
  checkSources([file, ...namedFiles(study.reading, READING_OPTIONS).map(({ path }) => path)], folder);
  folder.checkFree(USUAL_FILES);
  const created = makeFolder(outDir);
  const unlock = lockFolder(state.folder, "study");
  try {
    return await runSteps(study, environment, folder, options, progress);
  } catch (error) {
    // A study that is refused leaves nothing behind.
    if (isNew && !progress.hasBegun && !signal?.aborted) removeNewFolders(state, created);
    if (signal?.aborted) throw abortError("the study", signal);
    if (error instanceof WraprError) error.message = withLineOfKey(inStudyWords(state.shorten(error.message)), study);
    throw error instanceof Error && "syscall" in error ? outputError(`the results in ${outDir}`, error) : error;
  } finally {
    folder.discard();
    attempt(() => state.saveChecksums());
    unlock();
  }
}

async function runSteps(
  study: Study,
  environment: Environment,
  folder: Folder,
  options: StudyOptions,
  progress: Progress,
): Promise<StudyResult> {
  const { state } = folder;
  const { signal } = options;
  const runner = new Runner(state, options, {
    notify: progress.tell,
    onStart: progress.onStart,
    onEnd: progress.onEnd,
    onWork: async ([first]) => (first.kind === "check" ? undefined : markReportOutdated(folder)),
  });
  await runner.resume();
  const prepared = await prepareInputs(study, state, environment, {
    notify: progress.notify,
    onProgress: progress.listener.onRead,
    signal,
  });
  runner.repeatedNotices = [...prepared.repeatedNotices, ...progress.told];
  const { local, copies } = planCopies(study, prepared, state);
  checkSources([...copies.values()], folder);
  const tables = [...TABLE_NAMES, ...study.steps.map(({ name }) => name)].map((name) => `tables/${name}.csv`);
  folder.checkFree([...Object.keys(prepared.files), ...copies.keys(), ...tables]);
  await makeCopies(copies, prepared, state);
  for (const warning of study.steps.flatMap(warningsOfPaths)) progress.notify(warning, "warning");

  const setting: Setting = { study: local, prepared, state };
  const analyses = groupAnalyses(local.comparisons, prepared.numberColumns);
  const all = [
    ...planFirstSteps(setting, analyses),
    ...planLaterSteps(setting, analyses),
    ...local.steps.map((step) => planUserStep(setting, step, [])),
  ];
  const checked = await checkStudy(setting, analyses, all, runner);
  if (checked.error && !options.keepGoing) throw checked.error;
  for (const warning of checked.warnings) progress.notify(warning, "warning");
  progress.begin(all.length);

  let inputs: Promise<Inputs> | undefined;
  const readInputs = (): Promise<Inputs> => {
    inputs ??= readPrepared(prepared, state, { notify: () => {}, signal, ...readersInR(environment) });
    return inputs;
  };
  const outcomes = (): Outcome[] => inOrder([...runner.outcomes.values()], all);
  await runner.run(planFirstSteps(setting, analyses, checked.group));
  await runner.run(planLaterSteps(setting, analyses, checked.group));
  for (const step of local.steps) {
    const earlier = tableProducts(outcomes(), async () => (await readInputs()).metadata?.typed, true);
    await runner.run([planUserStep(setting, step, earlier)]);
  }
  const warnings = progress.warningsOf(outcomes());
  progress.listener.onWriting?.();
  await publish(setting, { outcomes: outcomes(), readInputs, warnings, citations: checked.citations, signal }, folder);
  runner.forgetOthers();
  const done = outcomes().filter(({ step }) => step.kind !== "check");
  return {
    success: done.every(hasSucceeded),
    steps: done.map(({ step, status, durationMs, error }) => ({ name: step.name, status, durationMs, error })),
    comparisons: findingsOf(done).map(({ name, tested, up, down }) => ({ name, tested, up, down })),
    warnings: warnings.map(({ text }) => text),
    report: folder.path(REPORT_FILE),
    differences: [],
  };
}

/** The steps end in any order, and the files must not depend on that. */
function inOrder(outcomes: Outcome[], planned: Step[]): Outcome[] {
  const position = ({ step }: Outcome): number => planned.findIndex(({ id }) => id === step.id);
  return outcomes.toSorted(
    (a, b) =>
      KINDS.indexOf(a.step.kind) - KINDS.indexOf(b.step.kind) ||
      position(a) - position(b) ||
      (a.step.id < b.step.id ? -1 : 1),
  );
}

/** A study uses no project unless it names one, since its own renv.lock would pass for that of its steps' scripts. */
function withOptions(study: Study, given: StudyOptions): Study {
  const withProject = (options: RunOptions): RunOptions => ({
    ...options,
    project: resolveProject(options.project ?? false, resolve(dirname(study.file)), () => {})?.root ?? false,
  });
  return {
    ...study,
    options: withProject(withEnvironment(study.options, withoutUndefined(given))),
    steps: study.steps.map((step) =>
      step.options.project === undefined ? step : { ...step, options: withProject(step.options) },
    ),
  };
}

/** A run would change its own inputs. */
function checkSources(paths: string[], folder: Folder): void {
  const { outDir } = folder.state;
  for (const path of paths) {
    if (tryStat(path)?.isDirectory() && isWithin(outDir, path))
      throw new InputError(
        `this folder is an input, and holds ${outDir}; name another folder for the results with -o`,
        { file: path },
      );
    if (folder.owns(path))
      throw new InputError(
        `this is a file of the results in ${outDir}, which the study would replace; name another folder with -o\n  a step reads the study's own tables with read_results()`,
        { file: path },
      );
  }
}

/** Gives the first folder that had to be made, if any. */
function makeFolder(outDir: string): string | undefined {
  try {
    return mkdirSync(outDir, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot write in ${outDir}: ${tryStat(outDir)?.isFile() ? "it is a file" : reasonOf(error)}`);
  }
}

function removeNewFolders({ folder, outDir }: State, created: string | undefined): void {
  rmSync(folder, { recursive: true, force: true });
  for (let path = resolve(outDir); created && path.startsWith(resolve(created)); path = dirname(path))
    attempt(() => rmdirSync(path));
}
