// A user's program against release 630179c, with every name, option and field that it had. It is compiled, not run.
import {
  type BatchJob,
  type BatchOptions,
  type BatchResult,
  bind,
  bindSync,
  type CallOptions,
  type CheckOptions,
  type CheckResult,
  Complex,
  call,
  callSync,
  check,
  compareTables,
  defineScript,
  type EnvironmentRecord,
  expr,
  formula,
  InputError,
  type JobOutcome,
  loadScript,
  Matrix,
  named,
  type Plot,
  type PlotOptions,
  type PoolOptions,
  RExecutionError,
  RHandle,
  RNotFoundError,
  RPackageMissingError,
  RPool,
  RSession,
  RTimeoutError,
  readCounts,
  readTable,
  runBatch,
  SampleMismatchError,
  type ScriptDefinition,
  type ScriptFunction,
  type SessionOptions,
  type SlurmOptions,
  Table,
  type TableComparison,
  WrapR,
  type WrapROptions,
  WraprError,
  wrapr,
  writeTable,
} from "wrapr-node";

/** Any value of the type. */
declare function some<T>(): T;
/** Fails to compile unless `Options` has every one of these names, and takes all their values. */
declare function optionsOf<Options>(): <Given extends Options>(
  given: Given & Record<Exclude<keyof Given, keyof Options>, never>,
) => Given;

type OnText = (text: string) => void;
type Format = "png" | "svg" | "pdf";
type EngineKind = "system" | "embedded" | null;
type Names = { rows: string[]; columns: string[] };
type Failed = { stdout: string; stderr: string; retcode: number; success: boolean; warnings: string[] };

const environment = some<{
  rpath: string;
  engine: "auto" | "system" | "embedded";
  cwd: string;
  env: Record<string, string | undefined>;
  project: string | false;
  conda: string;
  lib: string | readonly string[];
  envName: string;
}>();
const dialect = some<{
  delim: string;
  decimal: "." | ",";
  encoding: string;
  sheet: string | number;
  headerLine: number;
}>();
const reading = some<{
  strand: "unstranded" | "forward" | "reverse";
  idColumn: string;
  annotationColumns: readonly string[];
  duplicates: "sum" | "first" | "unique" | "error";
  transpose: boolean;
}>();
const hearing = some<{ onNotice: OnText; signal: AbortSignal }>();
const running = some<{
  metaSheet: string | number;
  stripSuffix: string;
  sampleColumn: string;
  strict: boolean;
  params: object | string;
  asIs: boolean;
  outDelim: string;
  escapeFormulas: boolean;
  routputDir: string;
  plots: string | boolean;
  plotFormat: Format;
  plotWidth: number;
  plotHeight: number;
  plotResolution: number;
  timeoutMs: number;
  seed: number;
  warm: boolean;
  preload: readonly string[];
  interpreter: string;
  captureTable: boolean;
}>();
const shared = { ...environment, ...dialect, ...reading, ...hearing, ...running };

// Tables
const levels = some<Record<string, readonly string[]>>();
const table: Table = Table.fromColumns(some<Record<string, readonly unknown[] | Float64Array | Int32Array>>(), {
  rowNames: some<readonly string[]>(),
  indexName: "gene",
  levels,
});
Table.fromColumns({}) satisfies Table;
Table.fromRecords(some<readonly object[]>(), { index: "gene", levels }) satisfies Table;
Table.fromRecords([]) satisfies Table;
table satisfies { nrow: number; ncol: number; indexName: string };
table satisfies { rowNames: readonly string[]; columnNames: readonly string[] };
const key = some<string | number>();
table.column(key) satisfies unknown[];
table.column<string>(key) satisfies string[];
table.numbers(key) satisfies Float64Array;
table.levels(key) satisfies (string | null)[] | null;
table.get<number>(key, key) satisfies number;
[table.toRecords(), table.toRecords({ index: "gene" })] satisfies Record<string, unknown>[][];
table.toJSON() satisfies { rowNames: readonly string[]; columnNames: readonly string[]; columns: unknown[][] };

const forCounts = optionsOf<NonNullable<Parameters<typeof readCounts>[1]>>()({ ...dialect, ...reading, ...hearing });
const forTable = optionsOf<NonNullable<Parameters<typeof readTable>[1]>>()({ ...dialect, ...hearing });
[readCounts("a"), readCounts("a", forCounts), readTable("a"), readTable("a", forTable)] satisfies Promise<Table>[];
[writeTable(table, "a"), writeTable(table, "a", { delim: ";", escapeFormulas: true })] satisfies Promise<void>[];
compareTables(table, table) satisfies TableComparison;
compareTables(table, table, { tolerance: 0, absoluteTolerance: 0, limit: 1 }) satisfies TableComparison;
some<TableComparison>() satisfies {
  equal: boolean;
  differenceCount: number;
  differences: { row: string; column: string; a: unknown; b: unknown }[];
  onlyInA: Names;
  onlyInB: Names;
};

// Runs
const runOptions = optionsOf<WrapROptions>()({
  ...shared,
  ...some<{ counts: string | Table; metadata: string | Table; raiseOnError: boolean }>(),
  ...some<{ outputFn: string; metadataOutFn: string; paramsOutFn: string; onStdout: OnText; onStderr: OnText }>(),
});
const run: WrapR = await new WrapR("script.R", runOptions).execute();
[new WrapR("script.R").execute(), wrapr("1"), wrapr("1", runOptions)] satisfies Promise<WrapR>[];
run satisfies {
  output: Table | null;
  metadataOut: Table | null;
  paramsOut: unknown;
  stdout: string;
  stderr: string;
  retcode: number | null;
  success: boolean;
  warnings: string[];
  notices: string[];
  error: WraprError | null;
  plots: Plot[];
  environment: EnvironmentRecord | null;
};
some<Plot>() satisfies { format: Format; data: Uint8Array; path?: string };
some<Plot>().path satisfies string | undefined;
some<EnvironmentRecord>() satisfies {
  engine: EngineKind;
  path: string;
  cwd: string;
  project: { root: string; manager: "renv" | "packrat" | null } | null;
  conda: string | null;
  rVersion: string | null;
  libraries: string[];
  packages: Record<string, string>;
};

const definition = optionsOf<ScriptDefinition>()({
  ...runOptions,
  ...some<{ code: string; path: string; requires: string | readonly string[] }>(),
  params:
    some<
      Record<string, string | { type: string; default?: unknown; choices?: readonly string[]; description?: string }>
    >(),
});
const scripts: ScriptFunction[] = [defineScript(definition), defineScript({ code: "" }), loadScript("filter")];
[scripts[0](), scripts[0](runOptions)] satisfies Promise<WrapR>[];
((options?: WrapROptions): Promise<WrapR> => wrapr("", options)) satisfies ScriptFunction;

const checkOptions = optionsOf<CheckOptions>()({
  ...environment,
  ...some<{ require: string | readonly string[]; script: string }>(),
});
[check(), check(checkOptions)] satisfies Promise<CheckResult>[];
some<CheckResult>() satisfies {
  version: 1;
  ok: boolean;
  rFound: boolean;
  rPath: string | null;
  jsonliteFound: boolean;
  rVersion: string | null;
  engine: EngineKind;
  project: string | null;
  conda: string | null;
  libraries: string[];
  locale: string | null;
  graphics: string[];
  roundTrip: boolean;
  packages: { name: string; version: string | null; ok: boolean }[];
  problems: { problem: string; fix: string; fatal: boolean }[];
};

// Batches
const job = optionsOf<BatchJob>()(some<{ name: string; counts: string; metadata: string; params: object | string }>());
const slurm = optionsOf<SlurmOptions>()({
  ...some<{ partition: string; time: string; memory: string; cpus: number }>(),
  ...some<{ jobsPerTask: number; args: readonly string[]; detach: boolean }>(),
});
const batchOptions = optionsOf<BatchOptions>()({
  ...shared,
  ...some<{ outDir: string; counts: readonly string[]; metadata: string; jobsFile: string; report: string }>(),
  ...some<{ concurrency: number; retries: number; failFast: boolean; force: boolean; executor: "local" | "slurm" }>(),
  jobs: [job, {}] as const,
  slurm,
  onJob: some<(outcome: JobOutcome, finished: number, total: number) => void>(),
});
[runBatch("script.R", batchOptions), runBatch("script.R", { outDir: "out" })] satisfies Promise<BatchResult>[];
some<BatchResult>() satisfies { success: boolean; jobs: JobOutcome[] };
some<JobOutcome>() satisfies {
  name: string;
  status: "ok" | "failed" | "skipped" | "pending";
  retcode: number | null;
  attempts: number;
  durationMs: number;
  seed: number | null;
  output: string | null;
  log: string;
  error: string | null;
  notices: string[];
};

// Calls
const callOptions = optionsOf<CallOptions>()({
  ...some<{ scalars: boolean; typed: boolean; timeoutMs: number; signal: AbortSignal; seed: number }>(),
  ...some<{ onStdout: OnText; onStderr: OnText; onWarning: OnText; onMessage: OnText }>(),
});
const oneShot = optionsOf<NonNullable<Parameters<typeof call>[3]>>()({
  ...environment,
  ...callOptions,
  ...some<{ packages: readonly string[]; onNotice: OnText }>(),
});
const args = some<readonly unknown[] | object>();
call<number>("stats", "median", [1, named({ a: 1 }), formula("y ~ x"), expr("x")]) satisfies Promise<number>;
[call("base", "date"), call("base", "sum", args, oneShot)] satisfies Promise<unknown>[];
[callSync<number>("base", "sum"), callSync<number>("base", "sum", args, oneShot)] satisfies number[];
[bind<number>("base", "sum")(1, "a"), bind<number>("base", "sum", oneShot)()] satisfies Promise<number>[];
[bindSync<number>("base", "sum")(1, "a"), bindSync<number>("base", "sum", oneShot)()] satisfies number[];
named({}).values satisfies object;
[formula(""), expr("")] satisfies { kind: "formula" | "expr"; text: string }[];

const sessionOptions = optionsOf<SessionOptions>()({ ...oneShot, scripts: some<readonly string[]>() });
const plotOptions = optionsOf<PlotOptions>()(
  some<{ format: Format; width: number; height: number; resolution: number }>(),
);
await using R: RSession = await RSession.start(sessionOptions);
RSession.start() satisfies Promise<RSession>;
R satisfies { environment: EnvironmentRecord; closed: boolean };
await using handle: RHandle = await R.ref(some<string | RHandle | object>(), args, callOptions);
R.ref("f") satisfies Promise<RHandle>;
[R.call<number>("f"), R.call<number>(handle, args, callOptions)] satisfies Promise<number>[];
[R.eval<number>("1"), R.eval<number>("x", some<object>(), callOptions)] satisfies Promise<number>[];
(await R.import("stats")).median<number>(1, "a") satisfies Promise<number>;
R.import<{ own: 1 }>("stats") satisfies Promise<{ own: 1 }>;
[R.plot("plot(1)"), R.plot(handle, { ...plotOptions, ...callOptions, variables: {} })] satisfies Promise<Plot[]>[];
[R.close(), handle.release()] satisfies Promise<void>[];
(some<unknown>() instanceof RHandle) satisfies boolean;
handle satisfies { classes: readonly string[]; released: boolean };
[handle.get<number>(key), handle.get<number>(key, callOptions)] satisfies Promise<number>[];
[handle.value<number>(), handle.value<number>(callOptions)] satisfies Promise<number>[];
[handle.print(), handle.print(callOptions)] satisfies Promise<string>[];
handle.plus(1, handle) satisfies Promise<RHandle>;

await using pool: RPool = await RPool.start(optionsOf<PoolOptions>()({ ...sessionOptions, size: 1, maxQueue: 1 }));
RPool.start() satisfies Promise<RPool>;
pool.size satisfies number;
[pool.call<number>("f"), pool.call<number>("f", args, callOptions)] satisfies Promise<number>[];
[pool.map<number>("f", some<Iterable<unknown>>()), pool.map<number>("f", [], callOptions)] satisfies Promise<
  number[]
>[];
pool.close() satisfies Promise<void>;

// Values
type Dimnames = readonly (readonly string[] | null)[] | null;
const matrix: Matrix = new Matrix(some<ArrayLike<number | null>>(), some<readonly number[]>(), some<Dimnames>());
matrix satisfies { data: ArrayLike<number | null>; dim: readonly number[]; dimnames: Dimnames };
matrix.get(0, "a") satisfies number | null;
matrix.toArray() satisfies unknown[];
[new Matrix(["a"], [1]), Matrix.fromRows([["a"]])] satisfies Matrix<string>[];
Matrix.fromRows(some<readonly (readonly boolean[])[]>(), some<Dimnames>()) satisfies Matrix<boolean>;
new Complex(1, 2) satisfies { re: number; im: number };

// Errors
const failed = some<Failed>();
const details = { result: failed, rMessage: "", classes: [""], file: "", line: 1, calls: [""], signal: "" };
[new WraprError(some<string>(), ""), new WraprError("OWN", "", { cause: 1 })] satisfies (Error & { code: string })[];
const input: InputError = new InputError("", { file: "", line: 1, column: key });
[new InputError(""), new RNotFoundError("")] satisfies WraprError[];
[input.file, input.line, input.column] satisfies [string | undefined, number | undefined, string | number | undefined];
new SampleMismatchError("", [""], [""]) satisfies InputError & { onlyInCounts: string[]; onlyInMetadata: string[] };
new RNotFoundError("", [""]).searched satisfies string[];
const execution: RExecutionError = new RExecutionError("", details);
new RExecutionError("", { result: failed }) satisfies WraprError & {
  result: Failed;
  classes: string[];
  calls: string[];
};
[execution.rMessage, execution.file, execution.signal] satisfies (string | undefined)[];
execution.line satisfies number | undefined;
new RPackageMissingError("", details, [""], [""]) satisfies RExecutionError & {
  packages: string[];
  libraries: string[];
};
new RTimeoutError("", 1, failed) satisfies WraprError & { timeoutMs: number; result: Failed };
