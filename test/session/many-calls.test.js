import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { RSession } from "wrapr-node";
import { needing } from "../support/index.js";

const STEP = `done <- 0
step <- function(i) {
  done <<- done + 1
  if (i %% 700 == 1) cat(i)
  if (i %% 900 == 2) stop("no ", i)
  if (i == 99999) quit(status = 7)
  done
}`;

async function start() {
  const R = await RSession.start();
  onTestFinished(() => R.close());
  await R.eval(STEP);
  return R;
}

needing("R", "thousands of calls at once", () => {
  test.each([
    ["none has", -1],
    ["one has", 2500],
  ])("keep their order, errors and output when %s a timeout", async (_, timed) => {
    const R = await start();
    const printed = [];
    const indexes = Array.from({ length: 12_345 }, (_, i) => i);
    const calls = indexes.map((i) =>
      R.call("step", [i], { onStdout: (text) => printed.push([i, text]), timeoutMs: i === timed ? 60_000 : undefined }),
    );
    const results = await Promise.all(calls.map((call) => call.catch((error) => error.message.match(/no \d+/)[0])));
    expect(results).toEqual(indexes.map((i) => (i % 900 === 2 ? `no ${i}` : i + 1)));
    expect(printed).toEqual(indexes.filter((i) => i % 700 === 1).map((i) => [i, `${i}`]));
    const files = readdirSync(dirname(await R.eval("tempdir()")));
    expect(files).toContain("stdout");
    expect(files.filter((name) => name.startsWith("request-"))).toEqual([]);
  });

  test("are answered up to R's death, and rejected from there on", async () => {
    const R = await start();
    const calls = Array.from({ length: 3500 }, (_, i) => R.call("step", [i === 1500 ? 99_999 : 0]));
    const results = await Promise.allSettled(calls);
    expect(results.slice(0, 1500).map(({ value }) => value)).toEqual(Array.from({ length: 1500 }, (_, i) => i + 1));
    expect(new Set(results.slice(1500).map(({ reason }) => reason.result.retcode))).toEqual(new Set([7]));
  });
});
