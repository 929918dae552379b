import { constants } from "node:os";
import type { EnvironmentRecord } from "../engine/environment-record.js";
import {
  InputError,
  RExecutionError,
  RNotFoundError,
  RPackageMissingError,
  RTimeoutError,
  SampleMismatchError,
  type WraprError,
} from "../errors.js";
import { packageVersion } from "../files.js";
import type { Plot } from "../plots/pages.js";
import type { Inputs } from "../read/inputs.js";
import type { LeftOut, Summing } from "../read/samples/metadata.js";
import type { WrittenTable } from "../results/describe.js";
import type { Manifest } from "../results/manifest.js";
import type { Table } from "../table/table.js";
import type { RValue } from "../values/r-value.js";

export interface InputRecord {
  /** "script", the option that names it, "results" or "param". */
  role: string;
  /** The param's name. */
  name?: string;
  /** Null for what came from memory. */
  file: string | null;
  format?: string;
  rows?: number;
  columns?: number;
  sha256?: string;
  /** The samples that --where, --exclude and --min-cells have left out. */
  leftOut?: LeftOut[];
  summed?: Summing;
}

export interface ReportData {
  /** Those of the notices that are warnings. */
  warningNotices: string[];
  tables?: WrittenTable[];
  inputs?: Inputs;
  /** What bridge/script/fits.R has found. */
  fits?: RValue;
}

export interface RunResult {
  wraprVersion: string;
  script: string;
  success: boolean;
  retcode: number;
  stdout: string;
  stderr: string;
  /** R's warnings. */
  warnings: string[];
  /** What wrapr itself had to say. */
  notices: string[];
  error: WraprError | null;
  params: unknown;
  paramsOut: unknown;
  output: Table | null;
  metadataOut: Table | null;
  /** The further tables, by name. */
  tables: Record<string, Table>;
  manifest: Manifest;
  /** What only a report needs. */
  reportData?: ReportData;
  plots: Plot[];
  inputs: InputRecord[];
  /** The files that the run has put in place. */
  files: string[];
  environment: EnvironmentRecord | null;
  warm: boolean;
  startedAt: string;
  durationMs: number;
}

export function emptyResult(script: string): RunResult {
  return {
    wraprVersion: packageVersion(),
    script,
    success: false,
    retcode: 1,
    stdout: "",
    stderr: "",
    warnings: [],
    notices: [],
    error: null,
    params: null,
    paramsOut: null,
    output: null,
    metadataOut: null,
    tables: {},
    manifest: { version: 1, tables: [] },
    plots: [],
    inputs: [],
    files: [],
    environment: null,
    warm: false,
    startedAt: new Date().toISOString(),
    durationMs: 0,
  };
}

export function exitCodeOf(error: WraprError): number {
  if (error instanceof RExecutionError || error instanceof RTimeoutError) return error.result.retcode;
  if (error instanceof RNotFoundError || error.code === "R_PACKAGE_MISSING") return 127;
  return error instanceof InputError ? 2 : 1;
}

/** The command line aborts with the name of the signal that it got. */
export function exitCodeOfAbort(signal: AbortSignal | undefined): number {
  return 128 + (constants.signals[signal?.reason as NodeJS.Signals] ?? constants.signals.SIGINT);
}

/** The stored form of a result: all but the tables and the images. */
export function formatResult(result: RunResult): string {
  const { output, metadataOut, tables, reportData, error, plots, ...rest } = result;
  const stored = {
    version: 1,
    ...rest,
    error: error && describeError(error),
    plots: plots.flatMap(({ path }) => path ?? []),
  };
  return `${JSON.stringify(stored, null, 2)}\n`;
}

function describeError(error: WraprError): object {
  const { name, code, message } = error;
  const known = (...keys: string[]): object =>
    Object.fromEntries(keys.map((key) => [key, Reflect.get(error, key) ?? null]));
  return {
    name,
    code,
    message,
    ...(error instanceof InputError && known("file", "line", "column")),
    ...(error instanceof SampleMismatchError && known("onlyInCounts", "onlyInMetadata")),
    ...(error instanceof RExecutionError && known("rMessage", "classes", "file", "line", "calls", "signal")),
    ...(error instanceof RPackageMissingError && known("packages", "libraries")),
  };
}
