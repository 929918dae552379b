import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Complex, Matrix, RSession, Table } from "wrapr-node";
import { needing } from "../support/index.js";

needing("R tibble data.table", "values between JS and R", () => {
  let R;
  beforeAll(async () => {
    R = await RSession.start();
  });
  afterAll(() => R.close());

  test.each([
    [0.123456789, "0.123456789"],
    [-0, "-0"],
    [null, "NULL"],
    [[1, null, Number.NaN, Number.NEGATIVE_INFINITY], "c(1, NA, NaN, -Inf)"],
    [["NA", null, "β😀"], 'c("NA", NA, "β😀")'],
    [[true, null], "c(TRUE, NA)"],
    [[], "logical()"],
    [[1, "a", [true, false], null], 'list(1, "a", c(TRUE, FALSE), NULL)'],
    [JSON.parse('{"__proto__": 1, "": 2}'), 'structure(list(1, 2), names = c("__proto__", ""))'],
    [Int32Array.of(1, 2), "1:2"],
    [Uint8Array.of(255), "as.raw(255)"],
    [new Complex(1, -2), "complex(real = 1, imaginary = -2)"],
    [new Date("2020-01-02T03:04:05.5Z"), 'as.POSIXct("2020-01-02 03:04:05.5", tz = "UTC")'],
    [
      Matrix.fromRows(
        [
          [1, 2],
          [3, 4],
        ],
        [["a", "b"], null],
      ),
      'matrix(c(1, 3, 2, 4), 2, dimnames = list(c("a", "b"), NULL))',
    ],
    [
      Table.fromColumns({ n: [1, null], f: ["y", "x"] }, { rowNames: ["a", "b"], levels: { f: ["y", "x"] } }),
      'data.frame(n = c(1, NA), f = factor(c("y", "x"), c("y", "x")), row.names = c("a", "b"))',
    ],
  ])("%o is R's %s", async (value, code) => {
    expect(await R.eval(`identical(x, ${code}, num.eq = FALSE)`, { x: value })).toBe(true);
  });

  test.each([
    ["0.123456789 + 1", 1.123456789],
    ["c(NA, NaN, -0, Inf)", [null, Number.NaN, -0, Number.POSITIVE_INFINITY]],
    ["list(NA, NA_integer_, NA_real_, NA_character_, NA_complex_)", [null, null, null, null, null]],
    ["character()", []],
    ["c(a = 1, b = 2)", { a: 1, b: 2 }],
    ["c(a = 1, a = 2)", [1, 2]],
    ['factor(c("b", NA, "a"))', ["b", null, "a"]],
    ['as.Date("2020-02-29")', new Date("2020-02-29")],
    ['as.POSIXlt("2020-06-01 12:00", tz = "Europe/Paris")', new Date("2020-06-01T10:00Z")],
    ['iconv("é", "UTF-8", "latin1")', "é"],
    ["ts(1:3, start = 2000)", [1, 2, 3]],
  ])("R's %s is %o", async (code, value) => {
    expect(await R.eval(code)).toEqual(value);
  });

  test.each([
    "c(1L, NA)",
    "c(NA_character_, NA)",
    "c(NA_real_, NA)",
    "integer()",
    "list()",
    "list(1, 2)",
    "list(a = 1L, b = NA_character_, c = NULL, d = list(e = 1:2))",
    'c("2" = 1L, "1" = 2L)',
    "c(a = 1, a = 2)",
    'factor(c("b", NA), c("z", "b"), ordered = TRUE)',
    'as.Date(c("2020-02-29", NA))',
    'as.Date("2020-02-29")',
    '.POSIXct(c(1e9 + 1e-6, NA), "Asia/Tokyo")',
    "c(1+2i, NA)",
    "array(1:24, 2:4, list(x = c('a', 'b'), y = NULL, z = NULL))",
    "matrix(letters[1:4], 2)",
    "table(x = c(1, 1, 2))",
    "AirPassengers",
    "EuStockMarkets",
    "iris",
    "mtcars[c(3, 1), ]",
    "iris[c(5, 2), ]",
    "data.frame()",
    'tibble::tibble(a = 1:2, b = list(1, "x"), d = as.Date("2020-01-01"))',
    "t.test(1:10)",
  ])("%s goes to JS and back unchanged", async (code) => {
    expect(await R.eval(`identical(x, ${code})`, { x: await R.eval(code) })).toBe(true);
  });

  test("a value that is changed in JS goes back as it now is", async () => {
    const [numbers, groups] = [await R.eval("1:2"), await R.eval('factor(c("a", "b"))')];
    [numbers[0], groups[0]] = [0.5, "new"];
    expect(await R.eval('identical(list(x, y), list(c(0.5, 2), c("new", "b")))', { x: numbers, y: groups })).toBe(true);
  });

  test("names that JS cannot see do not survive a sort", async () => {
    expect(await R.call("names", [(await R.eval("c(a = 3, a = 1, b = 2)")).sort()])).toBe(null);
  });

  test("rlang's errors are errors", async () => {
    await expect(R.eval('rlang::abort("no", class = "own")')).rejects.toMatchObject({
      rMessage: "no",
      classes: expect.arrayContaining(["own"]),
    });
  });

  test("a data frame is a Table, with its row names and levels", async () => {
    const [iris, cars, fast] = await Promise.all(
      ["iris", "mtcars", "data.table::data.table(a = 1:2)"].map((code) => R.eval(code)),
    );
    expect([iris.levels("Species"), iris.get(0, "Species")]).toEqual([["setosa", "versicolor", "virginica"], "setosa"]);
    expect([cars.get("Valiant", "wt"), fast.column("a")]).toEqual([3.46, [1, 2]]);
  });

  test("an array is a Matrix, and a test result a plain object", async () => {
    const array = await R.eval("array(1:12, c(2, 3, 2), list(c('a', 'b'), NULL, NULL))");
    expect([array.dim, array.get("b", 2, 1), array.toArray()[0][1]]).toEqual([[2, 3, 2], 12, [3, 9]]);
    expect(await R.call("t.test", [[1, 2, 3, 4]])).toMatchObject({
      parameter: { df: 3 },
      "p.value": expect.closeTo(0.0304663, 6),
    });
  });

  test("the options give always-arrays and typed arrays", async () => {
    expect(await R.eval("list(a = 1)", {}, { scalars: false })).toEqual({ a: [1] });
    expect(await R.eval("list(1:2, c(0.5, 1))", {}, { typed: true })).toEqual([
      Int32Array.of(1, 2),
      Float64Array.of(0.5, 1),
    ]);
    const large = Float64Array.from({ length: 1e6 }, (_, i) => i / 3);
    expect(
      Buffer.from((await R.call("identity", [large], { typed: true })).buffer).equals(Buffer.from(large.buffer)),
    ).toBe(true);
  });

  test("what cannot cross is an error that names its path", async () => {
    const loop = { list: [1] };
    loop.list.push(loop);
    await expect(R.call("identity", [loop])).rejects.toThrow("args[0].list[1] refers to itself");
    await expect(R.call("identity", { x: { "a b": () => 1 } })).rejects.toThrow('args.x["a b"] is a function');
    await expect(R.call("identity", [new Set()])).rejects.toThrow("args[0] is a Set");
    await expect(R.call("identity", [["ok", "a\0"]])).rejects.toThrow("args[0][1] holds \\u0000");
  });

  test("any plain value comes back as it went", async () => {
    const text = fc.string({ unit: "binary", maxLength: 8 }).filter((value) => !value.includes("\0"));
    const scalars = [
      fc.double(),
      text,
      fc.boolean(),
      fc.date({ noInvalidDate: true, min: new Date(-1e14), max: new Date(1e14) }),
    ];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(...scalars),
        fc.oneof(...scalars.map((scalar) => fc.array(fc.option(scalar), { minLength: 2 }))),
        fc.array(tie("value"), { minLength: 2, maxLength: 4 }),
        fc.dictionary(fc.oneof(text.filter(Boolean), fc.constant("__proto__")), tie("value"), {
          maxKeys: 4,
          noNullPrototype: true,
        }),
      ),
    }));
    await fc.assert(
      fc.asyncProperty(value, async (given) => void expect(await R.call("identity", [given])).toEqual(given)),
      { seed: 1, numRuns: 500 },
    );
  });
});
