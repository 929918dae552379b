import { expect, test } from "vitest";
import { compareTables, WrapR } from "wrapr-node";
import { contract } from "../contract/suite.js";
import { EXAMPLE, needing } from "../support/index.js";

needing("webr", "the contract, on the embedded R", () => contract(["--engine", "embedded"]));

needing("webr R", "the toolkit, on the embedded R", () => {
  test.each([
    ["normalize", { method: "median_of_ratios" }],
    ["filter", { keep: "nonzero(condition) > 0.5 and median(all) > 10" }],
    ["transform", { method: "clr", remove: ["batch"], design: "~ condition" }],
    ["stats", {}],
    ["outliers", { method: "shrink" }],
  ])("%s gives the system R's table", async (name, params) => {
    const options = { counts: EXAMPLE.counts, metadata: EXAMPLE.samples, params };
    const [embedded, system] = await Promise.all(
      ["embedded", "system"].map((engine) => new WrapR(name, { ...options, engine }).execute()),
    );
    expect(
      compareTables(embedded.output, system.output, { tolerance: 1e-9, absoluteTolerance: 1e-9 }).differences,
    ).toEqual([]);
  });
});
