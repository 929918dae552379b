/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
export type { BatchJob, BatchOptions, BatchResult, JobOutcome, SlurmOptions } from "./batch/options.js";
export { runBatch } from "./batch/run-batch.js";
export type { EnvironmentRecord } from "./engine/environment-record.js";
export {
  InputError,
  RExecutionError,
  RNotFoundError,
  RPackageMissingError,
  RTimeoutError,
  SampleMismatchError,
  WraprError,
} from "./errors.js";
export type { Plot, PlotOptions } from "./plots/pages.js";
export { readCounts, readTable } from "./read/as-table.js";
export { defineScript, loadScript, type ScriptDefinition, type ScriptFunction } from "./run/library/define-script.js";
export { WrapR, type WrapROptions, wrapr } from "./run/library/wrapr.js";
export { expr, formula, named } from "./session/arguments.js";
export { bind, bindSync, call, callSync } from "./session/call.js";
export { RHandle } from "./session/handle.js";
export type { CallOptions, SessionOptions } from "./session/options.js";
export { type PoolOptions, RPool } from "./session/pool.js";
export { RSession } from "./session/session.js";
export { type CheckOptions, type CheckResult, check } from "./setup/check.js";
export { compareTables, type TableComparison } from "./table/compare.js";
export { Table } from "./table/table.js";
export { Complex } from "./values/complex.js";
export { Matrix } from "./values/matrix.js";
export { writeTable } from "./write/write-table.js";
