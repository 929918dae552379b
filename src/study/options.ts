import type { SlurmOptions } from "../batch/options.js";
import { type Options, pickOptions, type ValuesOf } from "../options/option.js";
import { ENVIRONMENT, STOPPING, STUDY } from "../options/table.js";

/** R's working folder is the study's to choose. */
const { cwd, ...environment } = ENVIRONMENT;
export const STUDY_ENVIRONMENT = environment;

export const STUDY_RUNNING: Options = { ...STUDY, ...STUDY_ENVIRONMENT, ...STOPPING };

export interface StudyOptions extends ValuesOf<typeof STUDY & typeof STUDY_ENVIRONMENT & typeof STOPPING> {
  slurm?: Omit<SlurmOptions, "detach">;
  /** Called as each step ends, or is found to be up to date. */
  onStep?: (step: StudyStep, finished: number, total: number) => void;
  onNotice?: (notice: string) => void;
}

export interface StudyStep {
  /** What the report calls it. */
  name: string;
  /** "skipped" is up to date; "pending" was not run, since a step that it needs has failed. */
  status: "ok" | "failed" | "skipped" | "pending";
  durationMs: number;
  error: string | null;
}

export interface StudyResult {
  /** Every step is "ok" or "skipped", and with `verify` nothing differs. */
  success: boolean;
  steps: StudyStep[];
  /** The numbers of genes. With `split_by`, there is one for each level. */
  comparisons: { name: string; tested: number; up: number; down: number }[];
  warnings: string[];
  report: string;
  /** With `verify`: each table, file and version that differs, in words. */
  differences: string[];
}

/** Naming any R or library takes the place of all that the study file says of them. */
export function withEnvironment<T extends object>(inFile: T, given: StudyOptions): T {
  const { env, ...chosen } = pickOptions(given, STUDY_ENVIRONMENT);
  const isReplaced = Object.values(chosen).some((value) => value !== undefined);
  const kept = Object.entries(inFile).filter(([name]) => !(isReplaced && Object.hasOwn(STUDY_ENVIRONMENT, name)));
  return {
    ...Object.fromEntries(kept),
    ...pickOptions(given, { ...STUDY_ENVIRONMENT, timeoutMs: STOPPING.timeoutMs }),
  } as T;
}
