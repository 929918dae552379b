import { InputError } from "../errors.js";
import { checkOptionNames, copyOptions } from "../options/check.js";
import { STUDY_SLURM } from "../options/table.js";
import { STUDY_RUNNING, type StudyOptions, type StudyResult } from "./options.js";
import type { StudyListener } from "./progress.js";

/**
 * Runs a study file, or with `verify` a folder of results again. It rejects if the study does not pass its checks. A
 * step that fails later does not reject: see `success` and each step's `status`.
 */
export async function runStudy(path: string, options: StudyOptions = {}): Promise<StudyResult> {
  if (typeof path !== "string") throw new InputError("runStudy takes the path of a study file");
  checkOptionNames(options, STUDY_RUNNING, "slurm onStep onNotice");
  checkOptionNames(options.slurm ?? {}, STUDY_SLURM);
  const copied = { ...copyOptions(options), slurm: options.slurm && copyOptions(options.slurm) };
  return runOrVerify(path, copied, { notify: (text) => options.onNotice?.(text) });
}

export async function runOrVerify(path: string, options: StudyOptions, listener: StudyListener): Promise<StudyResult> {
  if (options.verify) return (await import("./verify.js")).verifyStudy(path, options, listener);
  return (await import("./execute.js")).executeStudy(path, options, listener);
}
