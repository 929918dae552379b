import * as arrow from "apache-arrow";
import { expect, onTestFinished, test } from "vitest";
import { compareTables, RSession, Table } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const FRAME = `data.frame(
  x = c(Inf, NA, NaN, -0, -Inf), \`7\` = c(1L, NA, 3:5), b = c(TRUE, NA, FALSE, TRUE, TRUE), s = c("NA", NA, "Inf", "", "é"), none = NA_character_,
  f = ordered(c("hi", NA, "lo", "lo", "hi"), c("lo", "mid", "hi")), d = as.Date("2020-02-29") + c(0, NA, 1:3),
  t = as.POSIXct("2020-01-01", "Europe/Paris") + c(0.5, NA, 1:3), row.names = letters[1:5], check.names = FALSE)`;

test("a table gives its rows one by one", () => {
  const table = Table.fromColumns({ a: [1, 2] }, { rowNames: ["g1", "g2"] });
  expect([...table]).toEqual([
    ["g1", { a: 1 }],
    ["g2", { a: 2 }],
  ]);
});

test("records lose neither an ID nor a column where names clash", () => {
  const records = (cells) => Table.fromColumns({ gene: cells }, { rowNames: ["ENSG1"] }).toRecords({ index: "gene" });
  expect([records(["TP53"]), records(["ENSG1"])]).toEqual([[{ gene: "ENSG1", "gene.1": "TP53" }], [{ gene: "ENSG1" }]]);
  const twice = Table.fromJSON({ rowNames: ["g"], columnNames: ["a", "a"], columns: [[1], [2]] });
  expect(twice.toRecords()).toEqual([{ a: 1, "a.1": 2 }]);
});

test("JSON that is no table is refused", () => {
  expect(() => Table.fromJSON({ rowNames: ["g"], columnNames: ["a"], columns: [[]] })).toThrow("a cell for each row");
  const json = { ...JSON.parse(JSON.stringify(Table.fromColumns({ a: [1] }))), columns: [["x"]] };
  expect(() => Table.fromJSON(json)).toThrow('column "a": its cell 0 is not of its type');
});

test("a table of Arrow's own making is read, or refused by its column", () => {
  const made = arrow.tableFromArrays({
    id: ["a", "b"],
    n: BigInt64Array.of(1n, 2n ** 40n),
    x: Float32Array.of(0.5, 2),
  });
  const table = Table.fromArrow(made.concat(made), { index: "id" });
  expect([table.rowNames, table.column("n"), table.get(2, "x")]).toEqual([[..."abab"], [1, 2 ** 40, 1, 2 ** 40], 0.5]);
  expect(() => Table.fromArrow(arrow.tableFromArrays({ n: BigInt64Array.of(2n ** 60n) }))).toThrow(/"n".*too large/);
  expect(() => Table.fromArrow(arrow.tableFromJSON([{ l: [1] }]))).toThrow(/"l".*no form/);
  const empty = Table.fromColumns({ a: new Float64Array(0) });
  expect(compareTables(Table.fromArrow(empty.toArrow(arrow)), empty).equal).toBe(true);
});

needing("R", "a data frame of every type", () => {
  test.each([
    ["JSON", (table) => Table.fromJSON(JSON.stringify(table))],
    ["Arrow's file format", (table) => Table.fromArrow(arrow.tableFromIPC(arrow.tableToIPC(table.toArrow(arrow))))],
  ])("is identical after a trip through %s", async (_, trip) => {
    const R = await RSession.start({ cwd: workspace().dir });
    onTestFinished(() => R.close());
    for (const code of [FRAME, "data.frame(a = 1:2)"])
      expect(await R.eval(`identical(x, ${code}, num.eq = FALSE)`, { x: trip(await R.eval(code)) })).toBe(true);
  });
});
