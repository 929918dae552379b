import { expect, test } from "vitest";
import { needing, workspace } from "../support/index.js";

const SAME = `x <- read_counts(); storage.mode(x) <- "double"; cat(identical(read_counts(double = TRUE), x), x["g2", "b"])`;

needing("R", "read_counts(double = TRUE)", () => {
  test.each([
    ["whole numbers with a gap", "gene,a,b,c\ng1,1,NA,5\ng2,30,40,6\n"],
    ["a column of fractions among whole ones", "gene,a,b,c\ng1,1,2.5,5\ng2,30,40,NA\n"],
  ])("gives what R makes of %s, in a kept run too", async (_, counts) => {
    const space = workspace({ "s.R": SAME, "c.csv": counts });
    expect((await space.wrapr("run s.R c.csv out.csv --routput-dir kept")).stdout).toBe("TRUE 40");
    expect((await space.exec("Rscript", ["kept/rerun.R"])).stdout).toBe("TRUE 40");
  });

  test("works when the script's text does not show it, and is checked", async () => {
    const script = "yes <- TRUE; cat(typeof(read_counts(FALSE, yes))); read_counts(double = 1)";
    const run = await workspace({ "s.R": script, "c.csv": "gene,a\ng1,1\n" }).wrapr("run s.R c.csv out.csv");
    expect([run.stdout, run.exitCode]).toEqual(["double", 1]);
    expect(run.stderr).toContain("sparse and double, are TRUE or FALSE");
  });

  test("lets arithmetic go without a second matrix", async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => `g${i}${",7".repeat(50)}\n`).join("");
    const script = `before <- gc(reset = TRUE)[2, "used"]; x <- read_counts(double = TRUE) + 1
      cat((gc()[2, "max used"] - before) / length(x))`;
    const header = Array.from({ length: 50 }, (_, j) => `s${j}`);
    const space = workspace({ "s.R": script, "c.csv": `gene,${header}\n${rows}` });
    expect(Number.parseFloat((await space.wrapr("run s.R c.csv out.csv")).stdout)).toBeLessThan(1.3);
  });
});
