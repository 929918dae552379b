import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { call, callSync, expr, formula, Matrix, named, RSession, SparseMatrix } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const SLOW = 'f <- function() { cat("a"); message("m"); Sys.sleep(60) }';
const P_VALUES = "sort(c(`7157` = 0.001, `672` = 0.5, `1956` = 0.02))";

needing("R data.table", "a session in a service", () => {
  let R;
  const notices = [];
  beforeAll(async () => {
    R = await RSession.start({ onNotice: (text) => notices.push(text) });
  });
  afterAll(() => R.close());
  beforeEach(() => void notices.splice(0));
  const noticesOf = async (work) => {
    await work;
    return notices.splice(0);
  };

  test("maps keeps R's order of whole-number names, and an object that loses it is told of", async () => {
    const map = await R.eval(P_VALUES, {}, { maps: true });
    expect([...map]).toEqual([
      ["7157", 0.001],
      ["1956", 0.02],
      ["672", 0.5],
    ]);
    expect(await R.eval(`identical(x, ${P_VALUES})`, { x: map })).toBe(true);
    expect(await noticesOf(R.eval(`list(p = ${P_VALUES})`))).toEqual([
      expect.stringMatching(/7157, 1956, 672.*maps: true/),
    ]);
    expect(await noticesOf(R.eval("c(`1` = 1, `2` = 2, b = 3, a = 4)"))).toEqual([]);
  });

  test.each([
    [
      new Map([
        [7157, 1],
        [672, 2],
      ]),
      "c(`7157` = 1, `672` = 2)",
    ],
    [
      new Map([
        ["b", 1],
        ["a", "x"],
      ]),
      'list(b = 1, a = "x")',
    ],
  ])("a Map goes to R in its order: %s", async (x, code) => {
    expect(await R.eval(`identical(x, ${code})`, { x })).toBe(true);
  });

  test("a Map from R goes back as it was, or in the order that JS has given it", async () => {
    const list = await R.eval("structure(list(`2` = 1L, `1` = 2L), class = 'own')", {}, { maps: true });
    expect(await R.eval("identical(x, structure(list(`2` = 1L, `1` = 2L), class = 'own'))", { x: list })).toBe(true);
    const counts = await R.eval("c(b = 1L, a = 2L)", {}, { maps: true });
    counts.delete("b");
    expect(await R.eval("identical(x, c(a = 2L, b = 5L))", { x: counts.set("b", 5) })).toBe(true);
    await expect(R.call("c", [new Map([[{}, 1]])])).rejects.toThrow("args[0] has a key that is no text or number");
  });

  test("the command prints names in R's order", async () => {
    const { stdout } = await workspace().wrapr(["call", "stats", "setNames", '[[1, 2], ["7157", "672"]]']);
    expect(stdout).toBe('{"7157":1,"672":2}\n');
  });

  test("plus() takes its terms before it waits for one", async () => {
    const x = Float64Array.of(1);
    const sum = (await R.ref("c", [10])).plus(x, sleep(20, 100));
    x[0] = 5;
    expect(await (await sum).value()).toBe(111);
  });

  test("an option or an argument that would do nothing is told of", async () => {
    expect(await noticesOf(R.plot("plot(1)", { fromat: "svg" }))).toEqual([
      'plot() ignores the unknown option "fromat"; did you mean format?',
    ]);
    for (const fn of ["sum", "base::mean", "stats::quantile"])
      expect(await noticesOf(R.call(fn, [[1, 2], named({ na_rm: true })]))).toEqual([
        `${fn} has no argument na_rm; did you mean "na.rm"?`,
      ]);
    expect(await noticesOf(R.call("list", { na_rm: true }))).toEqual([]);
  });

  test("text, messages and progress arrive while the call runs", async () => {
    const space = workspace();
    // R goes on only once JS has heard it.
    const code = `until <- function(name) while (!file.exists(file.path(dir, name))) Sys.sleep(0.01)
      cat("é"); until("out"); message("m"); until("message"); write_progress(1, 4, "step"); until("progress")
      cat("e", file = stderr()); until("err"); warning("w"); cat("!"); 1`;
    const heard = [];
    const hear = (name) => (news) => heard.push(news) && space.write(name, "");
    const callbacks = {
      onStdout: hear("out"),
      onMessage: hear("message"),
      onProgress: hear("progress"),
      onStderr: hear("err"),
    };
    const [value] = await Promise.all([
      R.eval(code, { dir: space.dir }, { ...callbacks, onWarning: hear("warning") }),
      R.eval('cat("of another call"); message("too")'),
    ]);
    expect([value, ...heard]).toEqual([1, "é", "m", { done: 1, total: 4, text: "step" }, "e", "!", "w"]);
  });

  test("a sign whose bytes come apart arrives whole", async () => {
    const heard = [];
    await R.eval("cat('\\xe2\\x82'); Sys.sleep(0.3); cat('\\xac')", {}, { onStdout: (text) => heard.push(text) });
    expect(heard.join("")).toBe("€");
  });

  test("an error's result has all that was heard, and a callback's error is the call's", async () => {
    const code = 'cat("a"); message("m"); Sys.sleep(0.2); cat("b"); stop("x")';
    await expect(R.eval(code, {}, { onStdout() {} })).rejects.toMatchObject({
      result: { stdout: "ab", stderr: "m\n" },
    });
    const onMessage = () => {
      throw new Error("mine");
    };
    await expect(R.eval("message(1); Sys.sleep(0.2)", {}, { onMessage })).rejects.toThrow("mine");
    expect(await R.eval("write_progress(1, 2); 2")).toBe(2);
  });

  test.each([
    ["a session", (options) => R.eval('cat("a"); message("m"); Sys.sleep(60)', {}, options)],
    [
      "an R that has to be killed",
      async (options) =>
        (await RSession.start()).eval('cat("a"); message("m"); suspendInterrupts(repeat {})', {}, options),
    ],
    ["call()", (options) => call(workspace().write("s.R", SLOW), "f", [], { ...options, timeoutMs: 4000 })],
    [
      "callSync()",
      async (options) => callSync(workspace().write("s.R", SLOW), "f", [], { ...options, timeoutMs: 4000 }),
    ],
  ])("what %s has said arrives before its timeout rejects", async (_, start) => {
    const heard = [];
    const error = await start({
      timeoutMs: 500,
      onStdout: (text) => heard.push(text),
      onMessage: (text) => heard.push(text),
    }).catch((reason) => reason);
    expect([error.code, error.result.stdout, error.result.stderr, heard.sort()]).toEqual([
      "R_TIMEOUT",
      "a",
      "m\n",
      ["a", "m"],
    ]);
  });

  test("a sparse matrix crosses as values on request", async () => {
    await R.eval(
      "m <- Matrix::sparseMatrix(c(1, 3), c(1, 2), x = c(5, NA), dims = 3:2, dimnames = list(letters[1:3], NULL)); 1",
    );
    expect((await R.eval("m")).classes).toEqual(["dgCMatrix"]);
    const { m } = await R.eval("list(m = m)", {}, { sparse: true });
    expect([m.get("a", 0), m.get(1, 1), m.toDense().toArray()]).toEqual([
      5,
      0,
      [
        [5, 0],
        [0, 0],
        [0, Number.NaN],
      ],
    ]);
    expect(await R.eval("identical(x, m)", { x: m })).toBe(true);
    expect(await R.call("dim", [new SparseMatrix(JSON.parse(JSON.stringify(m)))])).toEqual([3, 2]);
    const symmetric = await R.eval(
      "Matrix::forceSymmetric(Matrix::Matrix(c(0, 0, 2, 1), 2, sparse = TRUE))",
      {},
      { sparse: true },
    );
    expect(symmetric.toDense().toArray()).toEqual([
      [0, 2],
      [2, 1],
    ]);
    expect((await R.eval("Matrix::Diagonal(2)", {}, { sparse: true })).toDense().toArray()).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expect(() => new SparseMatrix({ dim: [2, 1], starts: [0, 2], rows: [1, 0], values: [1, 2] })).toThrow(
      "in column 0",
    );
  });

  test("a handle has a length, slices and set", async () => {
    const [letters, cars, list] = await Promise.all(
      ["letters", "mtcars", "list(a = 1)"].map((code) => R.ref("identity", [expr(code)])),
    );
    expect(await Promise.all([letters.length(), cars.length()])).toEqual([26, 32]);
    const alphabet = [..."abcdefghijklmnopqrstuvwxyz"];
    for (const ends of [[1, 3], [-2], [0, 1], [5, 2], [24, 99], [-99, -24]])
      expect(await letters.slice(...ends)).toEqual(alphabet.slice(...ends));
    expect((await cars.slice(1, 3)).rowNames).toEqual(["Mazda RX4 Wag", "Datsun 710"]);
    const table = await R.eval("function() data.table::data.table(a = 1:3, b = 4:6)").then((make) => R.ref(make));
    expect((await table.slice(1, 2)).toRecords()).toEqual([{ a: 2, b: 5 }]);
    await Promise.all([list.set("b", letters), list.set(0, "x"), letters.set(0, "z")]);
    expect([await list.value(), await letters.get(0)]).toEqual([{ a: "x", b: alphabet }, "z"]);
    const object = await R.eval('setClass("Own", representation(n = "numeric"))(n = 1)');
    await expect(object.set("n", "text")).rejects.toThrow("numeric");
    await object.set("n", 2);
    expect(await object.get("n")).toBe(2);
  });

  test("a series shows its start and frequency, and is an array still", async () => {
    const series = await R.eval("ts(1:3, start = c(2020, 2), frequency = 4)");
    expect([series.start, series.frequency, inspect(series)]).toEqual([
      2020.25,
      4,
      "Series [ 1, 2, 3 ], start 2020.25, frequency 4",
    ]);
    expect(series).toEqual([1, 2, 3]);
    expect(inspect(await R.eval("EuStockMarkets"))).toMatch(
      /^Matrix 1860 x 4, start 1991.49\d+, frequency 260\n +DAX +SMI/,
    );
  });

  test("a Matrix logs as a table", () => {
    expect(
      inspect(
        Matrix.fromRows(
          [
            [1, null],
            [0.5, 4],
          ],
          [["a", "b"], null],
        ),
      ),
    ).toBe("Matrix 2 x 2\n   0    1\na  1    NA\nb  0.5  4");
    expect(inspect(new Matrix(new Float64Array(1e6), [1000, 1000])).split("\n")).toHaveLength(9);
  });

  test("a formula finds its variables, which stay its own", async () => {
    const fit = await R.call("lm", [formula("y ~ x", { x: [1, 2, 3], y: [3, 5, 7] })]);
    expect(Object.values(await R.call("coef", [fit])).map(Math.round)).toEqual([1, 2]);
    expect(await R.eval('exists("y")')).toBe(false);
  });

  test("import gives datasets, also those that need data()", async () => {
    const [datasets, base, cluster] = await Promise.all(["datasets", "base", "cluster"].map((name) => R.import(name)));
    expect([(await datasets.iris).nrow, (await datasets.state_name)[0], await base.pi]).toEqual([
      150,
      "Alabama",
      Math.PI,
    ]);
    expect([(await cluster.ruspini).nrow, Object.keys(datasets)]).toEqual([75, []]);
    expect((await (await R.import("mgcv")).columb).nrow).toBe(49);
  });
});
