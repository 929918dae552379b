import fc from "fast-check";
import { WraprError } from "../../src/errors.ts";

/** FUZZ_RUNS and FUZZ_SEED make a longer or another search. */
export const SETTINGS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 1500),
  timeout: 5000,
  endOnFailure: true,
};

/** The value, or the message of one of wrapr's own errors. Any other error is a finding. */
export async function outcome(action) {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof WraprError) return { refused: error.message };
    throw error;
  }
}

/** Texts put together from pieces that mean something to a parser. */
export function soup(pieces, maxLength = 40) {
  return fc
    .array(
      fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: "binary", maxLength: 2 })),
      { maxLength, size: "max" },
    )
    .map((parts) => parts.join(""));
}

/** One of the samples, with a few bytes changed, added or cut. */
export function mutated(samples, bytes = fc.nat(255)) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(bytes, { maxLength: 3 })), {
    minLength: 1,
    maxLength: 4,
  });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((data, [where, cut, added]) => {
      const at = where % (data.length + 1);
      return Buffer.concat([data.subarray(0, at), Buffer.from(added), data.subarray(at + cut)]);
    }, Buffer.from(sample)),
  );
}
