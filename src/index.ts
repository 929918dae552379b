/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

export type { WrapROptions } from "./api/caller.js";
export {
  defineScript,
  loadScript,
  type ParamChoice,
  type ParamDeclaration,
  type ParamsOf,
  type ParamValue,
  type ScriptDefinition,
  type ScriptFunction,
  type TypedScript,
} from "./api/define-script.js";
export { type ExecOptions, type ExecResult, execR } from "./api/exec-r.js";
export { RunQueue } from "./api/run-queue.js";
export type { Sources } from "./api/sources.js";
export {
  type InputTables,
  type NoticeOptions,
  type ReadInputsOptions,
  readCounts,
  readInputs,
  readTable,
  writeTable,
} from "./api/tables.js";
export type { Content, Source, Target } from "./api/temporary-files.js";
export { WrapR, wrapr } from "./api/wrapr.js";
export type { BatchJob, BatchOptions, BatchResult, JobOutcome, SlurmOptions } from "./batch/options.js";
export { runBatch } from "./batch/run-batch.js";
export type { EnvironmentRecord } from "./engine/environment-record.js";
export type { Progress } from "./engine/event-tail.js";
export type { EnvironmentOptions } from "./environment/process-environment.js";
export {
  type ErrorCode,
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
export type { CountsOptions, ReadOptions } from "./read/options.js";
export type { RegisteredOptions } from "./script/registry.js";
export { type CallArguments, expr, formula, type NamedArguments, named, type RCode } from "./session/arguments.js";
export { bind, bindSync, call, callSync, type OneShotOptions } from "./session/call.js";
export { RHandle } from "./session/handle.js";
export type { CallOptions, PoolOptions, SessionOptions } from "./session/options.js";
export { type PoolStatus, RPool } from "./session/pool.js";
export { type RFunction, RSession } from "./session/session.js";
export { type CheckOptions, type CheckResult, check } from "./setup/check.js";
export { type BuildOptions, type BuiltEnvironment, environments, type InstallOptions } from "./setup/environments.js";
export { registry, type ScriptEntry } from "./setup/registry.js";
export type { StudyOptions, StudyResult, StudyStep } from "./study/options.js";
export { runStudy } from "./study/run-study.js";
export { type CompareOptions, compareTables, type TableComparison } from "./table/compare.js";
export type { TableJson } from "./table/json.js";
export { type ColumnValues, Table, type TableOptions } from "./table/table.js";
export { Complex } from "./values/complex.js";
export { type Dimnames, Matrix } from "./values/matrix.js";
export type { Series } from "./values/series.js";
export { SparseMatrix, type SparseParts } from "./values/sparse-matrix.js";
export type { WriteOptions } from "./write/formats/format.js";
