import { expect, test } from "vitest";
import { RPool } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

needing("R", "a pool", () => {
  test("each task gets the stream that the package parallel would give it, whatever the size", async () => {
    const code =
      'set.seed(7, "L\'Ecuyer-CMRG"); s <- .Random.seed; for (i in 1:5) { .Random.seed <- s <- parallel::nextRNGStream(s); cat(sprintf("%.17g ", runif(1))) }';
    const expected = rscript(code).trim().split(" ").map(Number);
    for (const size of [1, 3]) {
      const pool = await RPool.start({ size, seed: 7 });
      const [mapped, single] = await Promise.all([pool.map("runif", [1, [1], { n: 1 }, 1]), pool.call("runif", [1])]);
      expect([...mapped, single]).toEqual(expected);
      await pool.close();
    }
  });

  test("the queue is bounded, but map never overflows it", async () => {
    const pool = await RPool.start({ size: 1, maxQueue: 1 });
    const calls = await Promise.allSettled([1, 2, 3].map((n) => pool.call("identity", [n])));
    expect(calls.map(({ value, reason }) => value ?? reason.code)).toEqual([1, 2, "QUEUE_FULL"]);
    expect(await pool.map("sqrt", [1, 4, 9, 16])).toEqual([1, 2, 3, 4]);
    await expect(pool.map("sqrt", [1, "a"])).rejects.toThrow("non-numeric");
    await pool.close();
    await expect(pool.call("identity", [1])).rejects.toMatchObject({ code: "SESSION_CLOSED" });
  });

  test("a dead worker is replaced, with its scripts", async () => {
    const pool = await RPool.start({
      size: 1,
      scripts: [workspace({ "s.R": "double <- function(x) x * 2" }).path("s.R")],
    });
    const calls = await Promise.allSettled([pool.call("quit", { status: 5 }), pool.call("double", [4])]);
    expect([calls[0].reason.result.retcode, calls[1].value]).toEqual([5, 8]);
    await pool.close();
  });
});
