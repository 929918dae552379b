import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError, readCounts, readTable, SampleMismatchError, Table, WrapR, writeTable } from "wrapr-node";
import { needing, ROOT, workspace } from "../support/index.js";

const NAMES = Array.from({ length: 30 }, (_, j) => `s${j}`);
const cellAt = (i, j) => ((i + 1) * (j + 3) * 7919) % 10_007;
const rowsOf = (count, spell = String) =>
  Array.from({ length: count }, (_, i) => `g${i},${NAMES.map((_, j) => spell(cellAt(i, j)))}\n`).join("");
const LARGE = `gene,${NAMES}\n${rowsOf(3000)}`;
const space = workspace({
  "large.csv.gz": gzipSync(`${LARGE}__no_feature,${NAMES.map(() => 1)}\n`),
  "bad.csv.gz": gzipSync(`${LARGE}last,${NAMES.map((_, j) => (j === 4 ? "12a" : 1))}\n`),
  "small.csv": `gene,${NAMES}\n${rowsOf(100)}`,
});

/** How many threads this program starts, and what it prints. */
async function threadsOf(code, { env, before = "" } = {}) {
  const counter = 'let n = 0; process.on("worker", () => n++).on("exit", () => console.log(n));';
  space.write("p.mjs", `import * as w from "${ROOT}dist/index.js";\n${counter}\n${code}`);
  const { stdout, stderr } = await space.sh(`${before}"${process.execPath}" p.mjs`, { env });
  expect(stderr).toBe("");
  return stdout.trim().split("\n");
}

describe("a large file is read on another thread", () => {
  const reading = 'console.log((await w.readCounts("large.csv.gz", { onNotice() {} })).nrow);';

  test("and a small one is not", async () => {
    expect(await threadsOf(reading)).toEqual(["3000", "1"]);
    expect(await threadsOf('await w.writeTable(await w.readCounts("small.csv"), "o.csv");')).toEqual(["0"]);
  });

  test("unless WRAPR_THREADS is 1", async () => {
    expect(await threadsOf(reading, { env: { WRAPR_THREADS: "1" } })).toEqual(["3000", "0"]);
  });

  needing("linux", "or", () => {
    test("addresses are limited", async () => {
      expect(await threadsOf(reading, { before: "ulimit -v 100000000; " })).toEqual(["3000", "0"]);
    });
  });

  test("with its numbers and its notices", async () => {
    const notices = [];
    const table = await readCounts(space.path("large.csv.gz"), { onNotice: (text) => notices.push(text) });
    expect(table.column("s29")).toEqual(Array.from({ length: 3000 }, (_, i) => cellAt(i, 29)));
    expect(notices).toEqual([expect.stringContaining("set aside 1 summary row: __no_feature")]);
  });

  test("with errors of their own class", async () => {
    const error = await readCounts(space.path("bad.csv.gz")).catch((reason) => reason);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ code: "INPUT", name: "InputError", line: 3002, column: "s4" });
    expect(error.message).toContain('expected a number, found "12a"');
  });

  test("in a crowd, of which some give up", async () => {
    const controller = new AbortController();
    const reads = Array.from({ length: 12 }, (_, i) =>
      readTable(space.path("large.csv.gz"), { signal: i % 2 ? controller.signal : undefined }),
    );
    setImmediate(() => controller.abort(new Error("enough")));
    const ends = await Promise.allSettled(reads);
    expect(ends.map(({ value, reason }) => value?.nrow ?? reason.message)).toEqual(
      Array(6).fill([3001, "enough"]).flat(),
    );
  });

  test("as is a workbook", async () => {
    const table = await readCounts(space.path("large.csv.gz"), { onNotice() {} });
    await writeTable(table, space.path("t.xlsx"));
    expect((await readCounts(space.path("t.xlsx"))).toJSON()).toEqual(table.toJSON());
  });
});

needing("R", "a run on large counts", () => {
  const counts = space.path("large.csv.gz");

  test("matches them to a sheet in memory", async () => {
    const sheet = (names) => Table.fromColumns({ group: names.map((name) => `of ${name}`) }, { rowNames: names });
    const script = space.write("s.R", "cat(read_metadata()$group[2], read_counts()[3000, 2])");
    const run = await new WrapR(script, { counts, metadata: sheet(NAMES.toReversed()) }).execute();
    expect(run.stdout).toBe(`of s1 ${cellAt(2999, 1)}`);
    const error = await new WrapR(script, { counts, metadata: sheet(NAMES.slice(1)), strict: true })
      .execute()
      .catch((cause) => cause);
    expect(error).toBeInstanceOf(SampleMismatchError);
    expect(error.onlyInCounts).toEqual(["s0"]);
  });

  test("still has R open its own files", async () => {
    await new WrapR("pseudocount", { counts, outputFn: space.path("large.rds") }).execute();
    expect((await readCounts(space.path("large.rds"))).column("s3")[17]).toBe(cellAt(17, 3) + 1);
  });

  test("writes numbers that R reads back exactly", async () => {
    space.write("long.csv", `gene,${NAMES}\n${rowsOf(60_000)}`);
    space.write("root.R", "write_output(sqrt(read_counts()))");
    await space.wrapr("run root.R long.csv roots.csv");
    space.write("same.R", 'cat(identical(read_counts(), sqrt(as.matrix(read.csv("long.csv", row.names = 1)))))');
    expect((await space.wrapr("run same.R roots.csv")).stderr).toBe("TRUE");
  });
});
