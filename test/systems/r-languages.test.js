import { beforeAll, describe, expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";

needing("R locales linux", "R in another language", () => {
  describe.each(["de_DE", "fr_FR", "zh_CN"])("%s", (name) => {
    let run;
    beforeAll(async () => {
      const locales = workspace();
      await locales.exec("localedef", ["-i", name, "-f", "UTF-8", locales.path(`${name}.UTF-8`)], { reject: true });
      run = async (code) => {
        const space = workspace(
          { "s.R": code, "c.csv": COUNTS },
          { LOCPATH: locales.dir, LC_ALL: `${name}.UTF-8`, LANGUAGE: undefined },
        );
        const outcome = await space.wrapr("run s.R c.csv o.csv --json r.json");
        return { ...outcome, error: space.json("r.json").error, hasOutput: space.has("o.csv") };
      };
    });

    test.each(["", "options(warn = -1);"])("a file that lost its end fails the run %s", async (start) => {
      const outcome = await run(`${start}write_output(read_counts()); write.csv(1, "/dev/full")`);
      expect(outcome).toMatchObject({ exitCode: 1, hasOutput: false, error: { code: "OUTPUT" } });
      expect(outcome.error.message).not.toContain("No space left");
    });

    test.each([
      ["library(DEGreport)", 1, 'BiocManager::install("DEGreport")'],
      ["require(not.there2)\nits_function()", 2, 'install.packages("not.there2")'],
      ["1\nf(2,\n3\n\n", 2, "this statement is not finished"],
      ["1\nx <- 'open\n3\n\n", 2, "a quote is not closed"],
      ["numeric(1e14)", 1, "R ran out of memory"],
      ["{\n1\nnothing\n}", 3, "nothing"],
    ])("%j is placed and explained", async (code, line, advice) => {
      const { error } = await run(code);
      expect(error).toMatchObject({ line, message: expect.stringContaining(advice) });
      expect(error.rMessage).not.toMatch(/there is no package|could not find|cannot allocate|not found/);
    });

    test("an overflow of the stack is told without R's prefix", async () => {
      expect((await run("options(expressions = 5e5); f <- function() f(); f()")).error.rMessage).not.toMatch(
        /^(Fehler|Erreur|错误|Error)/,
      );
    });
  });
});
