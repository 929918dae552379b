/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
export type { BatchJob, BatchOptions, BatchResult, JobOutcome, SlurmOptions } from "./batch/options.js";
export { runBatch } from "./batch/run-batch.js";
export type { EnvironmentRecord } from "./engine/environment-record.js";
export type { EnvironmentOptions } from "./environment/resolve.js";
export {
  type FailedResult,
  type FailureDetails,
  InputError,
  type Place,
  RExecutionError,
  RNotFoundError,
  RPackageMissingError,
  RTimeoutError,
  SampleMismatchError,
  WraprError,
} from "./errors.js";
export type { Plot, PlotOptions } from "./plots/pages.js";
export { type NoticeOptions, readTable } from "./read/as-table.js";
export type { CountsOptions, ReadOptions } from "./read/options.js";
export {
  defineScript,
  loadScript,
  type ParamDeclaration,
  type ScriptDefinition,
  type ScriptFunction,
} from "./run/library/define-script.js";
export { type ExecOptions, type ExecResult, execR } from "./run/library/exec-r.js";
export { readCounts } from "./run/library/read-counts.js";
export { WrapR, type WrapROptions, wrapr } from "./run/library/wrapr.js";
export { type CallArguments, expr, formula, type NamedArguments, named, type RCode } from "./session/arguments.js";
export { bind, bindSync, call, callSync, type OneShotOptions } from "./session/call.js";
export { RHandle } from "./session/handle.js";
export type { CallOptions, SessionOptions } from "./session/options.js";
export { type PoolOptions, RPool } from "./session/pool.js";
export { type RFunction, RSession } from "./session/session.js";
export { type CheckOptions, type CheckResult, check } from "./setup/check.js";
export { type CompareOptions, compareTables, type TableComparison } from "./table/compare.js";
export { type ColumnValues, Table, type TableOptions } from "./table/table.js";
export { Complex } from "./values/complex.js";
export { type Dimnames, Matrix } from "./values/matrix.js";
export type { WriteOptions } from "./write/formats/format.js";
export { writeTable } from "./write/write-table.js";
