import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareTables, readCounts, readTable, Table, writeTable } from "wrapr-node";
import { workspace } from "../support/index.js";

const TABLE = Table.fromRecords(
  [
    { id: "g1", n: 1.5, tag: "x" },
    { id: "g2", n: null },
  ],
  { index: "id" },
);

test("a table gives its cells by name and position", () => {
  expect([TABLE.nrow, TABLE.ncol, TABLE.rowNames, TABLE.columnNames]).toEqual([2, 2, ["g1", "g2"], ["n", "tag"]]);
  expect([TABLE.column("n"), TABLE.numbers("n"), TABLE.get("g1", "tag"), TABLE.get(1, 1)]).toEqual([
    [1.5, null],
    Float64Array.of(1.5, Number.NaN),
    "x",
    null,
  ]);
  expect(TABLE.toRecords({ index: "id" })[1]).toEqual({ id: "g2", n: null, tag: null });
  expect(inspect(TABLE)).toBe("Table 2 x 2\nid  n    tag\ng1  1.5  x\ng2  NA   NA");
  expect(() => TABLE.column("tga")).toThrow("did you mean tag?");
  expect(() => Table.fromColumns({ a: [1], b: [1, 2] })).toThrow('column "b": expected 1 values, found 2');
});

test("writeTable follows the name, and can defuse formulas", async () => {
  const space = workspace();
  await writeTable(
    Table.fromColumns({ "=a": ["@x", "-1.5"], n: [-1, 1e5] }, { rowNames: ["+g", "a,b"] }),
    space.path("t.tsv"),
    { escapeFormulas: true },
  );
  expect(space.read("t.tsv")).toBe("\t'=a\tn\n'+g\t'@x\t-1\na,b\t-1.5\t100000\n");
  await writeTable(TABLE, space.path("t.csv.gz"));
  expect(compareTables(await readTable(space.path("t.csv.gz")), TABLE).equal).toBe(true);
  await expect(writeTable(TABLE, space.path("none/t.csv"))).rejects.toMatchObject({ code: "OUTPUT" });
});

test("any doubles and any IDs survive a file bit for bit", async () => {
  const path = workspace().path("t.csv");
  const number = fc.oneof(
    fc.double(),
    fc.integer(),
    fc.integer().map((n) => n / 1e4),
    fc.constant(null),
  );
  const id = fc.string({ unit: "grapheme", minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(id, number, number), { minLength: 1, maxLength: 30 }),
    async (rows) => {
      const table = Table.fromColumns(
        { a: rows.map((row) => row[1]), b: rows.map((row) => row[2]) },
        { rowNames: rows.map((row) => row[0]), indexName: "id" },
      );
      await writeTable(table, path);
      expect((await readCounts(path, { onNotice: () => {} })).toJSON()).toEqual(table.toJSON());
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 500 });
});

test("compareTables tells where two tables differ", () => {
  const a = Table.fromColumns({ x: [1, 100, null], y: [0, 0, 0] }, { rowNames: ["p", "q", "r"] });
  const b = Table.fromColumns({ x: [0, 100.001, 1.1, 5] }, { rowNames: ["r", "q", "p", "s"] });
  expect(compareTables(a, b, { tolerance: 1e-4 })).toEqual({
    equal: false,
    differenceCount: 2,
    differences: [
      { row: "p", column: "x", a: 1, b: 1.1 },
      { row: "r", column: "x", a: null, b: 0 },
    ],
    onlyInA: { rows: [], columns: ["y"] },
    onlyInB: { rows: ["s"], columns: [] },
  });
});

test("a row of 70,000 columns is written whole", async () => {
  const cells = Array.from({ length: 70_000 }, (_, j) => (j % 32_768 === 32_767 ? `t${j}` : j % 7 ? j : j + 0.5));
  const table = Table.fromColumns(Object.fromEntries(cells.map((cell, j) => [`c${j}`, [cell, cell]])), {
    rowNames: ["a", "b"],
  });
  const space = workspace();
  await writeTable(table, space.path("wide.csv"));
  expect(space.read("wide.csv").split("\n").slice(1)).toEqual([`a,${cells}`, `b,${cells}`, ""]);
});
