// Keeps a session or a pool busy. Every call must give the right value, or reject with one of wrapr's errors.
import assert from "node:assert/strict";
import { RPool, RSession, WraprError } from "wrapr-node";

let rejected = 0;
const count = (error) => {
  assert.ok(error instanceof WraprError, error);
  rejected++;
};

const R = await (process.argv[2] === "pool" ? RPool.start({ size: 2 }) : RSession.start()).catch(count);
for (let round = 0; R && round < 6; round++) {
  const values = Array.from({ length: 40 }, (_, i) =>
    Array.from({ length: i % 10 === 0 ? 20_000 : 2 }, (_, k) => k + i),
  );
  const calls = values.map((value) =>
    R.call("rev", [value]).then((result) => assert.deepEqual(result, value.toReversed()), count),
  );
  await Promise.all([...calls, R.call("Sys.sleep", [0.02]).catch(count)]);
}
await R?.close();
console.log(`${rejected} rejected`);
