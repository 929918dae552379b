import type { EnvironmentRecord } from "../../engine/environment-record.js";
import type { Plot } from "../../plots/pages.js";
import type { Inputs } from "../../read/inputs.js";
import type { Summing } from "../../read/samples/metadata.js";
import type { WrittenTable } from "../../results/describe.js";
import type { RValue } from "../../values/r-value.js";
import type { ShownResult } from "../show-result.js";

/** A study as plain data, which can be sent to a worker. */
export interface StudyReport {
  title: string;
  notes?: string;
  date: string;
  inputs: Pick<Inputs, "counts" | "metadata" | "genes">;
  /** The user's files, and what was done to them. */
  source: {
    sources: { key: string; path: string; sha256: string }[];
    format: string;
    annotation?: string;
    transcripts?: number;
    summed?: Summing;
    notices: string[];
  };
  exclusions: Exclusion[];
  steps: ReportedStep[];
  /** Each with the comparisons and steps that gave it. */
  warnings: { text: string; about: string[] }[];
  /** What citation() gives for each package, and for R under "base". */
  citations: Record<string, string[] | undefined>;
  rVersion: string;
  /** Of the packages that were loaded. */
  versions: Record<string, string | undefined>;
  /** The folder's other files. */
  files: string[];
}

/** One sample, or all that a rule has left out, of which `samples` may be only the first. */
export interface Exclusion {
  samples: string[];
  count: number;
  reason: string;
  isRule?: boolean;
}

export interface ReportedStep {
  id: string;
  name: string;
  kind: "check" | "qc" | "normalize" | "transform" | "fit" | "sets" | "figures" | "user";
  /** Its comparisons, or else its name. */
  subject: string;
  /** The file of a user's step. */
  script?: string;
  status: "ok" | "skipped" | "failed" | "pending";
  error: string | null;
  durationMs: number;
  /** Those that only this step has left out. */
  exclusions: Exclusion[];
  commands: string[];
  /** The folder's tables and figures that hold its results. */
  files: string[];
  notices: string[];
  stdout: string;
  stderr: string;
  /** Those of its first table. */
  methods: string[];
  tables: WrittenTable[];
  fits?: RValue;
  paramsOut: unknown;
  environment: EnvironmentRecord | null;
  plots: Plot[];
}

/** A step that has a section, with its tables as the page shows them. */
export interface Shown {
  step: ReportedStep;
  results: ShownResult[];
}
