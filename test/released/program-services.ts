// A program with the names and types that services use. It must compile, and each line that expects an error must have one.
import * as arrow from "apache-arrow";
import {
  type BuiltEnvironment,
  defineScript,
  type ErrorCode,
  environments,
  formula,
  type InputTables,
  Matrix,
  type Plot,
  type PoolStatus,
  type Progress,
  RPool,
  RSession,
  RunQueue,
  readCounts,
  readInputs,
  readTable,
  registry,
  type ScriptEntry,
  type ScriptFunction,
  type Series,
  type Source,
  SparseMatrix,
  Table,
  type Target,
  WrapR,
  type WrapROptions,
  type WraprError,
  wrapr,
  writeTable,
} from "wrapr-node";

declare function some<T>(): T;

const table = some<Table>();
[
  Buffer.of(),
  new Blob([]),
  new URL("file:///"),
  process.stdin,
  { name: "c.csv", data: new Uint8Array() },
] satisfies Source[];
[process.stdout, new WritableStream(), { name: "o.csv" }, { name: "o.csv", to: process.stdout }] satisfies Target[];
[readCounts([some<Source>()]), readTable(some<Source>())] satisfies Promise<Table>[];
readInputs({ counts: some<Source>(), metadata: table, strict: true }) satisfies Promise<InputTables>;
writeTable(table, { name: "t.csv" }) satisfies Promise<Buffer>;
writeTable(table, some<Target>()) satisfies Promise<void>;

const queue = new RunQueue({ size: 1, maxQueue: 1 });
[queue.size, queue.running, queue.waiting] satisfies number[];
const onProgress = (progress: Progress): unknown =>
  progress satisfies { done: number; total: number | null; text: string };
const run = new WrapR<{ n: number }>(new URL("file:///s.R"), { queue, onProgress, captureTable: { rowNames: false } });
run.dryRun() satisfies Promise<string>;
[(await run.execute()).paramsOut.n, (await wrapr<{ n: number }>("")).paramsOut.n] satisfies number[];
[run.buffers["o.csv"], some<Plot>().data] satisfies Buffer[];
["INPUT", "QUEUE_FULL"] satisfies ErrorCode[];
some<ErrorCode>() satisfies WraprError["code"];
// @ts-expect-error: no such code
"INPUTS" satisfies ErrorCode;

const scale = defineScript({
  code: "",
  params: {
    by: "number = 2  How much",
    how: "enum(a, b) = a",
    ids: "string[]",
    on: { type: "boolean" },
    pick: { type: "enum", choices: ["x"] },
  },
});
scale satisfies ScriptFunction;
await scale({ params: { by: 3, how: "b", ids: ["g"], on: true, pick: "x", own: table } });
await scale({ params: { by: some<string>(), how: some<string | null>(), ids: "g", on: undefined } });
[scale(), scale(some<WrapROptions>()), scale({ params: "p.json" }), scale({ params: some<Record<string, unknown>>() })];
(await scale<{ n: number }>({ params: { by: 1 } })).paramsOut.n satisfies number;
// @ts-expect-error: no number
await scale({ params: { by: "much" } });
// @ts-expect-error: no such choice
await scale({ params: { how: "c" } });
// @ts-expect-error: no such choice
await scale({ params: { pick: "y" } });
// @ts-expect-error: no such param
await scale({ params: { bye: 3 } });
await defineScript({ path: "s.R", params: { by: "number" } })({ params: { ofItsHeader: 1 } });
await defineScript({ code: "" })({ params: { any: 1 } });

Table.fromJSON(table.toJSON()) satisfies Iterable<[string, Record<string, unknown>]>;
Table.fromArrow(table.toArrow(arrow, { index: "id" }) satisfies arrow.Table, { index: "id" }) satisfies Table;
const sparse = new SparseMatrix({ dim: [1, 1], starts: [0, 0], rows: [], values: [] });
[sparse.get(0, "a"), sparse.toDense().get(0, 0), new Matrix([1], [1]).get(0)] satisfies number[];

const R = await RSession.start({ maps: true, sparse: true, onProgress });
(await R.eval<number[] & Series>("Nile")).frequency satisfies number;
const handle = await R.ref("lm", [formula("y ~ x", { x: [1] })]);
[handle.length(), handle.slice<number>(0, 1)] satisfies Promise<number>[];
handle.set("a", 1) satisfies Promise<void>;
const pool = await RPool.start({ maxCalls: 1, maxMemoryBytes: 1 });
pool.status() satisfies PoolStatus & { busy: number; idle: number; starting: number; waiting: number };
pool.eval<number>("x", { x: 1 }) satisfies Promise<number>;
pool.plot("plot(x)", { format: "svg", variables: {} }) satisfies Promise<Plot[]>;

registry.add("name", "s.R", { envName: "own" }).path satisfies string;
registry.list() satisfies Record<"registered" | "ready", ScriptEntry[]>;
environments.create({ name: "own", require: ["a"], type: "lib", repos: [""] }) satisfies Promise<BuiltEnvironment>;
environments.list() satisfies BuiltEnvironment[];
[registry.remove("name"), environments.remove("own"), await environments.restore(".")];
