import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  expr,
  formula,
  named,
  RExecutionError,
  RHandle,
  RPackageMissingError,
  RSession,
  RTimeoutError,
  Table,
} from "wrapr-node";
import { eventually, isRunning, needing, ROOT, workspace } from "../support/index.js";

const LIBRARY = JSON.stringify(pathToFileURL(join(ROOT, "dist/index.js")).href);

function sessionSuite(engine) {
  let R;
  let space;
  beforeAll(async () => {
    space = workspace({
      "a.R": 'add <- function(a, b = 10) a + b\nwho <- function() "a"\nboom <- function() {\n  stop("no good")\n}\n',
      "b.R": 'who <- function() "b"',
    });
    R = await RSession.start({
      engine,
      scripts: [space.path("a.R"), space.path("b.R")],
      packages: ["splines"],
      cwd: space.dir,
      env: { COLOUR: "red" },
      seed: 42,
    });
  });
  afterAll(() => R.close());

  test("the options reach R", async () => {
    expect(await R.eval('list(runif(1), getwd(), Sys.getenv("COLOUR"), exists("bs"), exists("add"))')).toEqual([
      expect.closeTo(0.914806, 6),
      space.dir,
      "red",
      true,
      false,
    ]);
    expect(R.environment).toMatchObject({ engine, packages: { splines: R.environment.rVersion } });
  });

  test("arguments are positional, named or mixed", async () => {
    const calls = [
      R.call("add", [1]),
      R.call("add", { b: 1, a: 2 }),
      R.call("stats::median", [[1, null, 5], named({ "na.rm": true })]),
      R.call("+", [1, 1]),
    ];
    expect(await Promise.all(calls)).toEqual([11, 3, 3, 2]);
  });

  test("a name in two scripts shows how to choose, and an unknown one suggests others", async () => {
    await expect(R.call("who")).rejects.toThrow(`call "${space.path("a.R")}::who" or`);
    expect(await R.call("b.R::who")).toBe("b");
    await expect(R.call("bomo")).rejects.toThrow("did you mean boom?");
    await expect(R.call("stats::medain")).rejects.toThrow("did you mean median?");
    await expect(R.call("absent::f")).rejects.toBeInstanceOf(RPackageMissingError);
    await expect(R.call('q("no")')).rejects.toThrow("could not find function");
  });

  test("an error has its place, and the session lives on", async () => {
    const error = await R.call("boom").catch((caught) => caught);
    expect(error).toBeInstanceOf(RExecutionError);
    expect(error).toMatchObject({ rMessage: "no good", file: space.path("a.R"), line: 4, calls: ["boom"] });
    await expect(R.eval("f <- function() f(); f()")).rejects.toThrow(/nested too deeply|stack|recursion/);
    expect(await R.eval("closeAllConnections(); 1")).toBe(1);
  });

  test("an error that R has handled is none, and a warning may be one", async () => {
    const heard = [];
    const listen = { onMessage: (text) => heard.push(text), onWarning: (text) => heard.push(text) };
    expect(
      await R.eval(
        "tryCatch(stop('x'), error = function(e) { message(e); warning(e); signalCondition(e); 'on' })",
        {},
        listen,
      ),
    ).toBe("on");
    expect(heard).toEqual(["x", "x"]);
    await expect(
      R.eval("(function() { old <- options(warn = 2); on.exit(options(old)); as.integer('a') })()"),
    ).rejects.toThrow("converted from warning");
    await expect(R.eval("stop(structure(list(message = 'odd'), class = 'condition'))")).rejects.toThrow("odd");
    await expect(R.eval("k <- 1; get_k <- function() k + q; stop('late')", { q: 10 })).rejects.toThrow("late");
    expect(await R.eval("k <- 2; get_k()")).toBe(12);
  });

  test("each call has its own output, and calls keep their order", async () => {
    const heard = [];
    const listen = (id) =>
      Object.fromEntries(
        ["onStdout", "onStderr", "onMessage", "onWarning"].map((kind) => [
          kind,
          (text) => heard.push(`${id} ${kind} ${text}`),
        ]),
      );
    const code = 'cat("out", n); cat("err", file = stderr()); message("note"); warning("odd"); n';
    expect(await Promise.all([1, 2].map((n) => R.eval(code, { n }, listen(n))))).toEqual([1, 2]);
    expect(heard).toEqual(
      [1, 2].flatMap((n) => [
        `${n} onStdout out ${n}`,
        `${n} onStderr err`,
        `${n} onMessage note`,
        `${n} onWarning odd`,
      ]),
    );
    await R.eval("count <- 0");
    const counts = await Promise.all(Array.from({ length: 1500 }, () => R.eval("count <- count + 1")));
    expect(counts).toEqual(counts.map((_, i) => i + 1));
  });

  test("a model stays in R as a handle", async () => {
    const fit = await R.call("lm", [formula("y ~ x"), Table.fromColumns({ x: [1, 2, 3], y: [3, 5, 7.3] })]);
    expect([fit instanceof RHandle, fit.classes, await fit.get("df.residual")]).toEqual([true, ["lm"], 1]);
    expect((await (await R.import("stats")).coef(fit)).x).toBeCloseTo(2.15);
    expect(await fit.print()).toContain("Coefficients");
    await expect(fit.get("residual")).rejects.toThrow("did you mean residuals?");
    expect(await R.call(await R.eval("function(l) class(l$fit)"), [{ fit }])).toBe("lm");
    const classed = Object.assign(await R.eval("structure(list(a = 1), class = 'own')"), { a: fit });
    expect(await R.eval("c(class(x), class(x$a))", { x: classed })).toEqual(["own", "lm"]);
    await fit.release();
    await expect(R.call("coef", [fit])).rejects.toThrow("args[0] is a handle that was released");
  });

  test("ref keeps plain data in R, and expr passes code unevaluated", async () => {
    const kept = await R.ref("matrix", [[1, 2, 3, 4], 2]);
    expect([await R.call("sum", [kept]), (await kept.value()).dim]).toEqual([10, [2, 2]]);
    expect(await R.call("with", [Table.fromColumns({ x: [1, 2] }), expr("x * 2")])).toEqual([2, 4]);
  });

  test("a timeout or an abort interrupts R, which goes on", async () => {
    await R.eval("kept <- 7");
    await expect(R.eval("repeat {}", {}, { timeoutMs: 200 })).rejects.toBeInstanceOf(RTimeoutError);
    const signal = AbortSignal.timeout(200);
    const calls = await Promise.allSettled([
      R.eval("Sys.sleep(60)", {}, { signal }),
      R.eval("kept <- 0", {}, { signal }),
      R.eval("kept"),
    ]);
    expect(calls.map(({ value, reason }) => value ?? reason.name)).toEqual(["AbortError", "AbortError", 7]);
  });

  test("plot gives each page, and other drawing leaves no file", async () => {
    const pages = await R.plot("plot(x); plot.new(); hist(x)", {
      variables: { x: [1, 2, 3] },
      width: 400,
      height: 400,
    });
    expect(pages.map(({ data }) => data.readUInt32BE(16))).toEqual([400, 400]);
    for (const format of ["svg", "pdf"])
      expect((await R.plot("plot.new(); plot(1); plot.new()", { format })).length).toBe(1);
    await R.eval("plot(1)");
    expect(space.list()).toEqual(["a.R", "b.R"]);
  });
}

needing("R", "a session on system R", () => sessionSuite("system"));
needing("webr", "a session on the embedded R", () => sessionSuite("embedded"));

needing("R", "a session's process", () => {
  test("when R dies, pending calls reject with the cause", async () => {
    const R = await RSession.start();
    const calls = await Promise.allSettled([
      R.eval("1"),
      R.eval("tools::pskill(Sys.getpid(), 11); Sys.sleep(5)"),
      R.eval("2"),
    ]);
    expect(calls.map(({ value, reason }) => value ?? reason.signal)).toEqual([1, "SIGSEGV", "SIGSEGV"]);
    await expect(R.eval("3")).rejects.toThrow("segmentation fault");
    expect(R.closed).toBe(true);
  });

  test("an R that does not heed an interrupt is killed", async () => {
    const R = await RSession.start();
    const pid = await R.call("Sys.getpid");
    await expect(R.eval("suspendInterrupts(repeat {})", {}, { timeoutMs: 100 })).rejects.toBeInstanceOf(RTimeoutError);
    await eventually(() => isRunning(pid)).toBe(false);
  });

  test("close waits for the calls that were made, and its folder is private", async () => {
    const R = await RSession.start();
    const folder = await R.eval("dirname(tempdir())");
    expect(statSync(folder).mode & 0o777).toBe(0o700);
    const last = R.eval('system("echo hi"); 5', {}, { onStdout: (text) => expect(text).toBe("hi\n") });
    await R.close();
    expect([await last, statSync(folder, { throwIfNoEntry: false })]).toEqual([5, undefined]);
    await expect(R.eval("1")).rejects.toMatchObject({ code: "SESSION_CLOSED" });
  });

  test("a script that cannot load fails the start", async () => {
    const space = workspace({ "s.R": "x <- 1\nstop('broken')", "r.R": "#' @requires absentOne\n" });
    await expect(RSession.start({ scripts: [space.path("s.R")] })).rejects.toMatchObject({
      line: 2,
      rMessage: "broken",
    });
    await expect(RSession.start({ scripts: [space.path("r.R")] })).rejects.toMatchObject({ packages: ["absentOne"] });
  });

  test.each([
    ["is idle when Node has nothing else to do", ""],
    [
      "is busy when Node is killed",
      'R.eval("repeat {}"); setTimeout(() => process.kill(process.pid, "SIGKILL"), 200);',
    ],
  ])("R ends with Node if it %s", async (_, ending) => {
    const space = workspace({
      "main.mjs": `const R = await (await import(${LIBRARY})).RSession.start(); console.log(await R.call("Sys.getpid")); ${ending}`,
    });
    const { stdout } = await space.exec(process.execPath, ["main.mjs"]);
    expect(stdout).toMatch(/^\d+\n$/);
    await eventually(() => [isRunning(stdout), ...space.leftovers()]).toEqual([false]);
  });

  test("a handle that JS has collected is released in R", async () => {
    const code = `const R = await (await import(${LIBRARY})).RSession.start();
      await R.eval("freed <- FALSE; local({ e <- new.env(); reg.finalizer(e, function(e) freed <<- TRUE); e })");
      for (let i = 0; i < 100 && !(await R.eval("invisible(gc()); freed")); i++) { gc(); await new Promise((go) => setTimeout(go, 10)); }
      console.log(await R.eval("freed"));`;
    expect((await workspace({ "main.mjs": code }).exec(process.execPath, ["--expose-gc", "main.mjs"])).stdout).toBe(
      "true\n",
    );
  });
});
