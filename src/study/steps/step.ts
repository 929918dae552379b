import type { SavedResult } from "../../batch/saved-result.js";
import type { OwnJob } from "../../batch/work.js";
import type { Requirement } from "../../script/param-spec.js";
import type { UserStep } from "../file/study.js";
import type { StudyStep } from "../options.js";
import type { Analysis } from "./analyses.js";

/** One job of a study. */
export interface Step {
  /** Names its folder, its log and its record. */
  id: string;
  /** What messages and the report call it. */
  name: string;
  kind: "check" | "qc" | "normalize" | "transform" | "fit" | "sets" | "figures" | "user";
  job: Omit<OwnJob, "resultFile">;
  needs: Requirement[];
  /** The packages that it uses if they are there. */
  suggests: string[];
  /** The ids of the steps that must have succeeded. */
  after: string[];
  /** What its result depends on, beside its job and the files that this names. */
  facts?: unknown;
  /** Fills its folder, if it has to run. */
  prepare?(): Promise<void>;
  analysis?: Analysis;
  user?: UserStep;
}

export interface Outcome extends Omit<StudyStep, "name"> {
  step: Step;
  /** Changes whenever the step is run again. */
  version: string;
  warnings: string[];
  result?: SavedResult;
  /** The folder of its outputs. */
  folder: string;
}

export const OUTPUT_FILE = "table.csv";
export const RESULT_FILE = "result.bin";
/** What bridge/analysis/R/study-steps.R saves beside a fit's output. */
export const FITS_FILE = "fits.rds";
/** Where a user's step runs. */
export const WORK_FOLDER = "work";
/** The time of change of the files that it is given, which tells them from those that it writes. */
export const GIVEN_AT = new Date("2000-01-01T00:00:00Z");

export function hasSucceeded(outcome: Outcome | undefined): outcome is Outcome & { result: SavedResult } {
  return outcome?.result !== undefined && (outcome.status === "ok" || outcome.status === "skipped");
}
