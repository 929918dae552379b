import { expect, test } from "vitest";
import { EXAMPLE, needing, workspace } from "../support/index.js";
import { GTF, run, withOracle } from "./support.js";

needing("R edgeR", "filter's rules", () => {
  const check = withOracle("c <- x[, 1:3]; t <- x[, 4:6]; coding <- 1:300 %% 10 != 0 | 1:300 <= 30");

  const RULES = {
    "nonzero(condition) > 0.9 and mean(all) > 10": "(rowSums(c > 0) == 3 | rowSums(t > 0) == 3) & rowMeans(x) > 10",
    "MEDIAN(ALL)>=1e2 OR max(condition[treated])<5": "apply(x, 1, median) >= 100 | apply(t, 1, max) < 5",
    "zero(all) == 1 or min(`condition`['control']) > 500": "rowSums(x == 0) == 1 | apply(c, 1, min) > 500",
    "mean(all) > 999 or mean(all) > 9 and zero(all) != 0":
      "rowMeans(x) > 999 | (rowMeans(x) > 9 & rowSums(x == 0) > 0)",
    "(mean(all) > 999 or mean(all) < 9) and zero(all) < .1":
      "(rowMeans(x) > 999 | rowMeans(x) < 9) & rowSums(x == 0) == 0",
    "filterByExpr(condition) and biotype == protein_coding": "edgeR::filterByExpr(x, group = s$condition) & coding",
    'biotype != "protein_coding" or symbol = SYM1, SYM2': "!coding | 1:300 <= 2",
  };

  test("keep the genes that R's own operators keep", async () => {
    const code =
      "write_output(`rownames<-`(sapply(unname(params$rules), meets_rule, counts = read_counts()), rownames(read_counts())))";
    const script = workspace({ "s.R": code }).path("s.R");
    const { output } = await run(script, { rules: Object.keys(RULES) }, { genes: GTF });
    await check(
      output,
      `structure(cbind(${Object.values(RULES)}), dimnames = list(rownames(x), ${JSON.stringify(Object.keys(RULES)).replace("[", "c(").replace(/]$/, ")")}))`,
    );
  });

  test("take the place of the default count, but not of one that is given", async () => {
    await check((await run("filter", { keep: "max(all) < 9" })).output, "x[apply(x, 1, max) < 9, ]");
    const both = await run("filter", { keep: "max(all) < 9", min_count: 5 });
    await check(both.output, "x[apply(x, 1, max) %in% 5:8, ]");
  });

  test("are refused with the place and the cause, and never run", async () => {
    const problems = {
      "mean(all) > 1; file.create('ran')": 'at character 14: expected "and", "or" or the end',
      "mean(all) > file.create('ran')": "at character 13: expected a number",
      "system('touch ran') > 1": 'no function "system"; there are mean',
      "(mean(all) > 1": 'expected ")", found the end',
      "mean(group) > 1": 'no column "group"',
      "mean(condition[sick]) > 1": 'no level "sick"; its levels are control, treated',
      "biotype == coding": 'no gene has biotype "coding"; there are protein_coding, lncRNA',
      "biotype > 1": "needs a column of numbers",
      "type == a": "the genes have symbol, biotype",
      [`${"(".repeat(5000)}mean(all) > 1`]: "more than 30 brackets",
    };
    const space = workspace({
      "s.R":
        "for (rule in params$rules) cat(tryCatch(meets_rule(read_counts(), rule), wraprInputError = conditionMessage), '\\f')",
      "p.json": JSON.stringify({ rules: Object.keys(problems) }),
    });
    const { stdout } = await space.wrapr(
      `run s.R ${EXAMPLE.counts} o.csv --meta-in ${EXAMPLE.samples} --genes ${GTF} --params-in p.json`,
    );
    expect([stdout.split("\f").slice(0, -1), space.has("ran")]).toEqual([
      Object.values(problems).map((text) => expect.stringContaining(text)),
      false,
    ]);
  });

  test("are warned of where no gene is left", async () => {
    expect((await run("filter", { min_samples: 30 })).notices).toEqual(["kept 0 of 300 genes"]);
  });

  test("are warned of where detk would bracket them otherwise", async () => {
    const { notices } = await run("filter", { keep: "mean(all) > 9 and zero(all) > 0 or max(all) > 999" });
    expect(notices[0]).toContain('"(a and b) or c"');
  });
});
