import { afterAll, beforeAll, expect, test } from "vitest";
import { call, callSync, RSession } from "wrapr-node";
import { needing } from "../support/index.js";

const N = 700_000;
const differences = (items, at) => Array.from({ length: N }, (_, i) => i).filter((i) => !Object.is(items[i], at(i)));

needing("R", "a large result", () => {
  let R;
  beforeAll(async () => {
    R = await RSession.start();
  });
  afterAll(() => R.close());

  test("has every element of each of its vectors", async () => {
    const value = await R.eval(`i <- seq_len(${N}) - 1L
      list(half = i / 2, gaps = replace(i / 2, c(1, ${N} - 1, ${N}), c(NA, NaN, NA)), whole = replace(i, 9, NA),
           inner = list(odd = i %% 2 == 1), group = factor(c("a", "b")[i %% 2 + 1]), table = data.frame(x = i / 4))`);
    const gaps = { 0: null, [N - 2]: Number.NaN, [N - 1]: null };
    expect(differences(value.half, (i) => i / 2)).toEqual([]);
    expect(differences(value.gaps, (i) => (i in gaps ? gaps[i] : i / 2))).toEqual([]);
    expect(differences(value.whole, (i) => (i === 8 ? null : i))).toEqual([]);
    expect(differences(value.inner.odd, (i) => i % 2 === 1)).toEqual([]);
    expect(differences(value.group, (i) => "ab"[i % 2])).toEqual([]);
    expect(differences(value.table.column("x"), (i) => i / 4)).toEqual([]);
    expect([value.half.length, await R.call("class", [value.group])]).toEqual([N, "factor"]);
  });

  test("a long plain array goes there with its gaps, and as a list if one item is no number", async () => {
    const numbers = Array.from({ length: N }, (_, i) => i / 2);
    Object.assign(numbers, { 1: null, 2: Number.NaN, 3: undefined });
    delete numbers[4];
    const sent = `replace((seq_len(${N}) - 1) / 2, 2:5, c(NA, NaN, NA, NA))`;
    expect(await R.eval(`identical(x, ${sent})`, { x: numbers })).toBe(true);
    const [mixed, big] = ["a", 7n].map((last) => [...numbers.slice(0, 2000), last]);
    expect(await R.eval("c(class(mixed), class(big), big[[2001]])", { mixed, big })).toEqual(["list", "numeric", "7"]);
  });

  test("is the same typed, and from call and callSync", async () => {
    const asked = ["base", "seq", { from: 0, by: 0.5, "length.out": N }];
    const typed = await R.call(...asked.slice(1), { typed: true });
    expect(typed).toBeInstanceOf(Float64Array);
    for (const items of [typed, await call(...asked), callSync(...asked)])
      expect(differences(items, (i) => i / 2)).toEqual([]);
  });

  test("keeps its place before later answers, and before the session's end", async () => {
    const own = await RSession.start();
    const order = [];
    const calls = [own.eval(`runif(${3 * N})`), own.eval("1"), own.eval("stop('no')"), own.close()];
    await Promise.allSettled(calls.map((done, i) => done.finally(() => order.push(i))));
    expect([order, (await calls[0]).length]).toEqual([[0, 1, 2, 3], 3 * N]);
  });
});
