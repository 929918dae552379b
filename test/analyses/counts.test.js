import { expect, test } from "vitest";
import { WrapR, wrapr } from "wrapr-node";
import { needing, workspace } from "../support/index.js";
import { countsFor, sheetOf } from "./support.js";

const SIMULATED = `set.seed(2); sizes <- c(0.7, 0.8, 0.9, 1.15, 1.3, 1.6)
x <- matrix(rnbinom(18000, mu = outer(2^runif(3000, -2, 13), sizes), size = 20), 3000, dimnames = list(paste0("g", 1:3000), paste0("s", 1:6)))
per <- function(x, total) t(t(x) / colSums(x)) * total; kb <- exp(rnorm(3000, 0.7, 0.7))`;

/** The error, or else the notices. */
async function check(counts, round = false) {
  const code = `${SIMULATED}\ninvisible(read_model(NULL, counts = ${counts}, round = params$round))`;
  const { error, notices } = await wrapr(code, { params: { round }, raiseOnError: false, warm: true });
  return error ? `refused: ${error.rMessage}` : notices.join("\n");
}

needing("R", "the check of counts", () => {
  test.each([
    ["log2(x + 1)", "these are log values"],
    ["log2(per(x + 0.1, 1e6))", "these are log values"],
    ["per(x / kb, 1e6)", "these are TPM or CPM"],
    ["per(x, 1)", "these are proportions"],
  ])("refuses %s, rounded or not", async (counts, problem) => {
    for (const round of [false, true]) {
      const said = await check(counts, round);
      expect([said.startsWith("refused"), said.includes("round=true"), said]).toEqual([
        true,
        false,
        expect.stringContaining(problem),
      ]);
    }
  });

  test.each([
    ["per(x, 1e5) / kb", "these look like TPM, FPKM"],
    ["t(t(x) / sizes)", "these look like normalized counts"],
  ])("refuses %s without advice to round, and only warns when told to", async (counts, problem) => {
    expect(await check(counts)).toMatch(new RegExp(`^refused: ${problem}.*rounding does not make them$`));
    expect(await check(counts, true)).toMatch(new RegExp(`^${problem}`));
  });

  test.each(["x * runif(length(x), 0.8, 1.2)", "x + rbinom(length(x), 1, 0.3) / 2"])(
    "advises rounding for %s",
    async (counts) => {
      expect([await check(counts), await check(counts, true)]).toEqual([
        expect.stringMatching(/^refused.*--lengths.*-p round=true$/),
        "",
      ]);
    },
  );

  test.each([
    ["x", /^$/],
    ["round(log2(x + 1))", /^these look like rounded log values/],
    ["round(per(x, 1e6))", /^these look like rounded TPM or CPM/],
    ["replace(x, 3002, NA)", /^refused: "g2" is NA in "s2"/],
    ["x * rep(c(1, 0, 1, 1, 1, 1), each = 3000)", /^refused: no reads in s2;/],
    ["cbind(x, s7 = x[, 1] %/% 50)", /^tiny library: s7 has \d+ reads/],
    ["replace(x, cbind(1:3000, 1:6), 0)", /^0 of 3000 genes have reads in every sample/],
  ])("says of %s what it must", async (counts, said) => {
    expect(await check(counts)).toMatch(said);
  });

  test("fills a length of 0 from the gene's other samples", async () => {
    const { output } = await wrapr(`x <- matrix(9, 2, 3, dimnames = list(1:2, 1:3))
      write_output(read_model(NULL, counts = x, lengths = replace(x, TRUE, c(0, 0, 100, 0, 400, NA)))$lengths)`);
    expect(output.column("1")).toEqual([expect.closeTo(200), 1]);
  });
});

needing("R DESeq2 edgeR", "a refusal", () => {
  test.each(["deseq2", "edger", "limma", "vst"])("by %s comes before any package is loaded", async (tool) => {
    const columns = { condition: "a a b b" };
    const space = workspace({ "c.csv": countsFor(columns).replace(/,(101|299)/g, ",0"), "m.csv": sheetOf(columns) });
    const options = { counts: space.path("c.csv"), metadata: space.path("m.csv"), raiseOnError: false };
    const { error, retcode, stderr, environment } = await new WrapR(tool, options).execute();
    expect([error.message, retcode, stderr]).toEqual([expect.stringMatching(`^${tool}: no reads in s2`), 1, ""]);
    expect(["base", "DESeq2", "edgeR", "limma"].filter((name) => name in environment.packages)).toEqual(["base"]);
  });
});
