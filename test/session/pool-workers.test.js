import { expect, onTestFinished, test } from "vitest";
import { named, RPool, Table } from "wrapr-node";
import { eventually, isRunning, needing, workspace } from "../support/index.js";

async function open(options) {
  const pool = await RPool.start({ size: 1, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** A script whose loading waits while the file "hold" is there, and fails while "broken" is. */
function gated() {
  const space = workspace();
  const script = space.write(
    "s.R",
    'while (file.exists("hold")) Sys.sleep(0.02)\nif (file.exists("broken")) stop("cannot load")',
  );
  return { space, options: { scripts: [script], cwd: space.dir } };
}

needing("R", "a pool's workers", () => {
  test("get the arguments as they were at the call", async () => {
    const pool = await open();
    const [x, nested, calls] = [new Float64Array(1), { inner: [0] }, []];
    for (const value of [1, 2, 3, 4]) {
      x[0] = nested.inner[0] = value;
      calls.push(pool.call("sum", [x]), pool.eval("nested$inner", { nested }), pool.map("sum", [[x], [named({ x })]]));
    }
    x[0] = 9;
    expect(await Promise.all(calls)).toEqual([1, 2, 3, 4].flatMap((value) => [value, value, [value, value]]));
    function* refilled() {
      for (x[0] = 1; x[0] < 4; x[0]++) yield x;
    }
    expect(await pool.map("sum", refilled())).toEqual([1, 2, 3]);
  });

  test.each(["stop('x')", "Sys.sleep(60)", "1"])("are left clean by a call that ends in %s", async (ending) => {
    const pool = await open();
    const state =
      "list(length(dev.list()), sink.number(), sink.number('message'), getwd(), options('warn', 'OutDec'), exists('left'))";
    const before = await pool.eval(state);
    const mess = `png(tempfile()); plot(1); sink(tempfile()); sink(file(tempfile(), "w"), type = "message"); setwd(tempdir())
      options(warn = 2, OutDec = ","); left <- 1; ${ending}`;
    await pool.eval(mess, {}, { timeoutMs: ending.startsWith("Sys") ? 2000 : undefined }).catch(() => {});
    let printed = "";
    await pool.call("cat", [0.5], { onStdout: (text) => (printed += text) });
    expect([await pool.eval(state), printed, pool.status().workers[0].calls]).toEqual([before, "0.5", 4]);
  });

  test("keep what their scripts have set", async () => {
    const pool = await open({
      scripts: [workspace().write("s.R", "options(digits = 3)\nn <- 0\ncount <- function() n <<- n + 1")],
    });
    await pool.call("options", { digits: 9 });
    expect([await pool.call("getOption", ["digits"]), await pool.map("count", [[], []])]).toEqual([3, [1, 2]]);
  });

  test("plot, also after many failed plots", async () => {
    const pool = await open();
    for (let i = 0; i < 65; i++) await expect(pool.eval("pdf(NULL); stop('bad')")).rejects.toThrow("bad");
    const pages = await pool.plot("plot(t$a); hist(t$a)", {
      format: "svg",
      variables: { t: Table.fromColumns({ a: [1, 2] }) },
    });
    expect(pages.map(({ data }) => data.includes("<svg"))).toEqual([true, true]);
  });

  test("are replaced in the background, and a signal ends the wait for one", async () => {
    const { space, options } = gated();
    const pool = await open(options);
    space.write("hold", "");
    await expect(pool.call("quit", ["no", 1])).rejects.toMatchObject({ code: "R_EXECUTION" });
    expect(pool.status()).toMatchObject({ starting: 1, idle: 0, workers: [] });
    await expect(pool.call("sum", [1], { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
      code: "ABORTED",
    });
    await space.sh("rm hold");
    await eventually(() => pool.status().idle).toBe(1);
    const pid = await pool.call("Sys.getpid");
    process.kill(pid, "SIGKILL");
    await eventually(() => pool.status().workers.map((worker) => worker.pid !== pid)).toEqual([true]);
  });

  test("that cannot start fail the waiting calls, and are tried again", async () => {
    const { space, options } = gated();
    const pool = await open(options);
    space.write("broken", "");
    const ends = await Promise.allSettled([pool.call("quit", ["no", 1]), pool.call("sum"), pool.call("sum")]);
    expect(ends.slice(1).map(({ reason }) => reason.rMessage)).toEqual(["cannot load", "cannot load"]);
    await space.sh("rm broken");
    expect(await pool.call("sum", [2])).toBe(2);
  });

  test("that are still starting do not hold up close()", async () => {
    const { space, options } = gated();
    const pool = await open({ ...options, maxCalls: 1 });
    space.write("hold", "");
    const pid = await pool.call("Sys.getpid");
    await pool.close();
    expect([isRunning(pid), pool.status().starting]).toEqual([false, 0]);
  });

  test("are recycled by calls, with the same random numbers", async () => {
    const [worn, lasting] = await Promise.all([open({ maxCalls: 2, seed: 1 }), open({ seed: 1 })]);
    const draw = (pool) => Promise.all([1, 2, 3, 4, 5].map(() => pool.eval("c(Sys.getpid(), runif(1))")));
    const [a, b] = await Promise.all([draw(worn), draw(lasting)]);
    expect([new Set(a.map(([pid]) => pid)).size, a.map(([, x]) => x)]).toEqual([3, b.map(([, x]) => x)]);
  });

  test("are recycled by memory", async () => {
    const pool = await open({ maxMemoryBytes: 200e6 });
    const pids = await Promise.all(
      ["", "", "big <<- runif(3e7);", ""].map((code) => pool.eval(`${code} Sys.getpid()`)),
    );
    expect(pids.map((pid) => pid === pids[0])).toEqual([true, true, true, false]);
  });

  test("tell their load", async () => {
    const pool = await open({ size: 2 });
    const work = Promise.all([pool.map("Sys.sleep", [0.1, 0.1, 0.1]), pool.call("sum")]);
    expect(pool.status()).toMatchObject({ busy: 2, idle: 0, starting: 0, waiting: 2 });
    await work;
    const { workers, ...counts } = pool.status();
    expect(counts).toEqual({ busy: 0, idle: 2, starting: 0, waiting: 0 });
    expect([workers[0].calls + workers[1].calls, workers[0].memoryBytes > 2e7]).toEqual([4, true]);
  });
});
