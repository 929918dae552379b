import { beforeAll, expect, test } from "vitest";
import { WrapR } from "wrapr-node";
import { needing, rscript } from "../support/index.js";
import { experiment } from "./support.js";

needing("R", "qc", () => {
  let space;
  beforeAll(() => {
    space = experiment();
  });
  const qc = (counts, options) => new WrapR("qc", { counts: space.path(counts), ...options }).execute();

  test("flags a foreign and a failed sample, and no other", async () => {
    rscript(
      'x <- read.csv("counts.csv", row.names = 1); x$s3[1:250] <- rev(x$s3[1:250]); x$s9 <- x$s9 %/% 1000; write.csv(x, "bad.csv")',
      { cwd: space.dir },
    );
    const [good, bad] = await Promise.all([qc("counts.csv"), qc("bad.csv")]);
    const flagged = ({ output }) => output.rowNames.filter((sample) => output.get(sample, "outlier"));
    expect([flagged(good), good.notices, flagged(bad)]).toEqual([[], [], ["s3", "s9"]]);
    expect(bad.paramsOut.outliers).toEqual({
      s3: "far from all others",
      s9: "few reads, few genes, far from all others",
    });
    expect(bad.notices).toEqual([expect.stringMatching(/^outliers: s3 \(far/)]);
  });

  test("tells which columns go with the components, as lm() does", async () => {
    const { output, paramsOut, notices, plots } = await qc("counts.csv", {
      metadata: space.path("sheet.csv"),
      plots: true,
    });
    const share = (column) =>
      paramsOut.associations.find((row) => row.component === "PC1" && row.column === column).r_squared;
    const direct = rscript(
      `s <- read.csv("sheet.csv"); y <- c(${output.column("PC1")}); for (x in list(s$condition, factor(s$patient), s$age)) cat(summary(lm(y ~ x))$r.squared, "")`,
      { cwd: space.dir },
    );
    expect(["condition", "patient", "age"].map(share)).toEqual(
      direct
        .trim()
        .split(" ")
        .map((text) => expect.closeTo(Number(text), 5)),
    );
    expect([notices.join("\n"), plots.length]).toEqual([
      expect.stringMatching(/PC\d holds \d+% of the variance, and goes with patient \(R2 /),
      4,
    ]);
  });
});
