import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import { readCountTable } from "../../src/read/counts/from-grid.ts";
import { withTable } from "../../src/read/grid/body.ts";
import { RowStore } from "../../src/read/grid/scanner/row-store.ts";
import { Table } from "../../src/table/table.ts";
import { Pace, Portion } from "../../src/threads/pace.ts";
import { formatFrames } from "../../src/write/text/delimited.ts";
import { outcome, SETTINGS } from "../fuzz/support.js";

// The threads are real. Only the judgement that a table is long enough for them is made for it.
vi.stubEnv("WRAPR_THREADS", "3");
vi.spyOn(Pace.prototype, "isLong").mockReturnValue(true);
const handedOut = vi.spyOn(Portion.prototype, "isDue");
afterAll(() => vi.unstubAllEnvs());

const FEW = { ...SETTINGS, numRuns: Math.ceil(SETTINGS.numRuns / 50), timeout: 60_000 };

test("threads and csv-parse give the same table, or the same error", async () => {
  const cell = fc.oneof(
    { weight: 600, arbitrary: fc.nat().map(String) },
    { weight: 20, arbitrary: fc.constantFrom("", "NA", "0", "-0", "007", '"3"', " 4 ", "1e+05") },
    { weight: 3, arbitrary: fc.constantFrom("1.5", "0.1234567890123456789", "2147483648", "NaN") },
    { weight: 1, arbitrary: fc.constantFrom("x", "1,2", "\0") },
  );
  // A thread that starts within the quotes finds rows there, with a fraction, which must leave no trace.
  const note = fc.constantFrom("s", "s", "s", "é", "NA", '"a,b"', '"a\ng,s,1.5,2\ng,s,1,2\nb"');
  const line = fc.oneof(
    { weight: 30, arbitrary: fc.tuple(note, cell, cell).map((cells) => `g,${cells}\n`) },
    fc.constantFrom("\n", "\r\n", "# note\n", ",,,\n"),
  );
  const read = (content, generalOnly) =>
    outcome(async () => {
      const context = { notify: () => {}, content };
      const counts = await withTable("t.csv", {}, context, (table) => readCountTable("t.csv", table, {}, generalOnly));
      return [counts.features, counts.annotation, counts.cells, counts.lines];
    });
  const appended = vi.spyOn(RowStore.prototype, "append");
  const lines = fc.array(line, { minLength: 100, maxLength: 200 });
  const property = fc.asyncProperty(lines, fc.integer({ min: 30, max: 300 }), async (rows, step) => {
    const sent = [`id,symbol,a,b\n${"g,s,1,2\n".repeat(300)}`];
    const rest = Buffer.from(rows.join(""));
    const chunks = Array.from({ length: Math.ceil(rest.length / step) }, (_, i) =>
      rest.subarray(i * step, (i + 1) * step),
    );
    async function* onceThreadsWork() {
      yield Buffer.from(sent[0]);
      for (handedOut.mockClear(); handedOut.mock.calls.length === 0; await sleep(5)) {
        sent.push("g,s,3,4\ng,s,5,6\n");
        yield Buffer.from(sent.at(-1));
      }
      yield* chunks;
    }
    async function* again() {
      yield* [...sent, ...chunks].map((chunk) => Buffer.from(chunk));
    }
    const found = await read(onceThreadsWork(), false);
    expect(found).toEqual(await read(again(), true));
  });
  await fc.assert(property, FEW);
  expect(appended.mock.calls.filter(([rows]) => rows.count > 0).length).toBeGreaterThan(FEW.numRuns);
});

test("threads write each cell as JS and the rules of CSV spell it", async () => {
  const cells = [0, -0, 7, 10_000, 99_999_999, 1e8, -3, 0.5, 1 / 3, 12.0625, 1e-7, null, Number.NaN, -Infinity];
  const spelt = "0 -0 7 10000 99999999 100000000 -3 0.5 0.3333333333333333 12.0625 1e-7 NA NaN -Inf".split(" ");
  const rowNames = cells.map((_, i) => `g,${i}`);
  const { frame } = Table.fromColumns({ x: cells, n: Int32Array.from(cells.keys(), (i) => i ** 8 - 1) }, { rowNames });
  const block = spelt.map((text, i) => `"g,${i}",${text},${i ** 8 - 1}\n`).join("");
  let count = 0;
  function* frames() {
    for (handedOut.mockClear(); handedOut.mock.calls.length < 50; count++) yield frame;
  }
  let text = "";
  for await (const chunk of formatFrames(frames(), { delim: "," })) {
    text += Buffer.from(chunk);
    await sleep(1);
  }
  expect(text).toBe(`,x,n\n${block.repeat(count)}`);
});
