import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { compareTables, RSession, WrapR } from "wrapr-node";
import { EXAMPLE, ROOT } from "../support/index.js";

export const GTF = join(ROOT, "examples/data/genes.gtf");

/** Runs a ready script on the example. A failure is in the result. */
export function run(name, params, options) {
  const inputs = { counts: EXAMPLE.counts, metadata: EXAMPLE.samples, annotate: false };
  return new WrapR(name, { ...inputs, params, ...options }).execute().catch((error) => ({ error }));
}

/** Gives a check of a table against R code, in which `x` is the example's counts and `s` its sheet. */
export function withOracle(setup = "") {
  let R;
  beforeAll(async () => {
    R = await RSession.start();
    const read = "x <- as.matrix(read.delim(counts, row.names = 1)); s <- read.csv(samples, row.names = 1)";
    await R.eval(`${read}; ${setup}\nNULL`, { ...EXAMPLE, gtf: GTF });
  });
  afterAll(() => R.close());
  return async (table, code, tolerance = 1e-9) => {
    const expected = await R.eval(`as.data.frame({ ${code} })`);
    expect(compareTables(table, expected, { tolerance, absoluteTolerance: 1e-9, limit: 3 })).toMatchObject({
      equal: true,
      differences: [],
    });
  };
}
