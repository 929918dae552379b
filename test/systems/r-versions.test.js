import { expect, test } from "vitest";
import { RSession } from "wrapr-node";
import { COUNTS, EXAMPLE, needing, TOOLS, workspace } from "../support/index.js";

for (const name of ["r-4.0", "conda-r"]) {
  needing(`tools/${name}`, `conda-forge's ${name === "conda-r" ? "newest R" : "R 4.0"}`, () => {
    const conda = `${TOOLS}/${name}`;

    test.each([[[]], [["--warm"]]])("runs scripts, and places their errors %j", async (way) => {
      const space = workspace({
        "c.csv": COUNTS,
        "s.R": "cat(R.home()); write_output(read_counts())",
        "bad.R": "f <- function() {\n  log(nothing)\n}\nf()",
      });
      const wrapr = (...words) => space.wrapr([words[0], "--conda", conda, ...way, ...words.slice(1)]);
      expect([await wrapr("run", "s.R", "c.csv", "o.csv"), space.read("o.csv")]).toMatchObject([
        { exitCode: 0, stdout: `${conda}/lib/R`, stderr: "" },
        COUNTS,
      ]);
      expect((await wrapr("exec", "-e", "1", "-e", "stop()", "-e", "3")).stderr).toContain("2 | stop()");
      for (const command of ["run", "exec"])
        expect(await wrapr(command, "bad.R")).toMatchObject({
          exitCode: 1,
          stderr: expect.stringContaining("bad.R failed at line 2"),
        });
      expect(
        (await wrapr("run", "qc", EXAMPLE.counts, "q.csv", "--meta-in", EXAMPLE.samples, "--report", "r.html"))
          .exitCode,
      ).toBe(0);
    });

    test("has sessions that outlive an overflow of the stack", async () => {
      const R = await RSession.start({ conda });
      for (const limit of [500, 500_000])
        await expect(R.eval(`options(expressions = ${limit}); f <- function() f(); f()`)).rejects.toThrow(
          /stack|nested too deeply/,
        );
      expect(await R.call("sum", [[1, 2]])).toBe(3);
      await R.close();
    });
  });
}
