import type { Place } from "../../errors.js";
import type { InputOptions } from "../../read/inputs.js";
import type { RunOptions } from "../../run/job.js";
import type { Json } from "../../script/json.js";
import type { Script } from "../../script/script.js";
import type { Method } from "./keys.js";

export type Params = Map<string, Json>;

/** Which samples take part. */
export interface Choice {
  where: string[];
  /** The reason for each ID, which may be empty. */
  exclude: Map<string, string>;
}

export interface Comparison extends Choice {
  name?: string;
  method: Method;
  /** All but those of the sets, with their defaults. With `contrasts`, it stands for each comparison of that file. */
  params: Params;
  /** Those of the params that it does not take from the whole study. */
  ownKeys: string[];
  place: Place;
}

export interface UserStep extends Choice {
  name: string;
  title?: string;
  script: Script;
  params: Params;
  /** The files that it reads, by their paths in its working folder. */
  files: Map<string, string>;
  /** What it names, and wrapr does not copy. */
  absolutePaths: string[];
  largeFolders: string[];
  options: RunOptions;
  place: Place;
}

/** A study file, checked as far as that takes neither R nor the counts. */
export interface Study extends Choice {
  file: string;
  /** The line of each key at the top level. */
  lines: Map<string, number | undefined>;
  title?: string;
  notes?: string;
  origin?: string;
  reading: Omit<InputOptions, "where" | "exclude">;
  /** What every step runs with. */
  options: RunOptions;
  qc: Params;
  normalize?: Params;
  transform?: Params;
  hasFigures: boolean;
  comparisons: Comparison[];
  sets?: Params;
  steps: UserStep[];
}

/** The tables of the study itself, by the stems of their files. */
export const TABLE_NAMES = ["genes", "sets", "samples", "normalized", "transformed"];

export function textsIn(value: Json | undefined): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

export function choiceOptions({ where, exclude }: Choice): Pick<RunOptions, "where" | "exclude"> {
  return { ...(where.length > 0 && { where }), ...(exclude.size > 0 && { exclude: [...exclude.keys()] }) };
}

export function nameInFormula(column: string): string {
  return /^([A-Za-z][\w.]*|`.*`)$/.test(column) ? column : `\`${column}\``;
}
