import { expect, test } from "vitest";
import { runBatch } from "wrapr-node";
import { COUNTS, needing, workspace } from "../support/index.js";

const SCRIPT = `a <- commandArgs(TRUE); cat(basename(a[1]), "", file = "ran", append = TRUE)
write.csv(read.csv(a[1], row.names = 1) * as.numeric(readLines(a[3])), sub("--out=", "", a[2]))`;

needing("R", "a batch with --args", () => {
  test("gives each job the output of Rscript, and runs again only what has changed", async () => {
    const space = workspace({ "s.R": SCRIPT, "a.csv": COUNTS, "b c.csv": COUNTS, "by/a": "2\n", "by/b c": "3\n" });
    const batch = async () => {
      space.write("ran", "");
      const run = await space.wrapr([
        "batch",
        "s.R",
        "a.csv",
        "b c.csv",
        "--out-dir",
        "o",
        "-j",
        "1",
        "--args",
        "{counts} --out={out} by/{name}",
      ]);
      return [run.exitCode, run.stderr, space.read("ran")];
    };
    expect([await batch(), await batch()]).toEqual([
      [0, "", "a.csv b c.csv "],
      [0, "", ""],
    ]);
    await space.exec("Rscript", ["s.R", "b c.csv", "plain.csv", "by/b c"]);
    expect([space.read("o/b c.csv"), space.read("o/summary.tsv")]).toEqual([
      space.read("plain.csv"),
      expect.stringContaining("o/b c.csv"),
    ]);
    space.write("by/a", "20\n");
    expect(await batch()).toEqual([0, "", "a.csv "]);
    await space.sh("rm 'o/b c.csv'");
    expect(await batch()).toEqual([0, "", "b c.csv "]);
  });

  test("fills in columns and params as they are written, each within its word", async () => {
    const space = workspace({
      "s.R": 'a <- commandArgs(TRUE); writeLines(a[-1], file.path(a[1], "got"))',
      "jobs.csv": 'name,lot,note\nx,007,"a b; $(c) {name}"\n',
    });
    const args = `{dir} --lot={lot} {note} "two {k}" '' {{name}} it\\'s`;
    await space.wrapr(["batch", "s.R", "--jobs-file", "jobs.csv", "--out-dir", "o", "-p", "k=1.10", "--args", args]);
    expect(space.read("o/x/got").split("\n")).toEqual([
      "--lot=007",
      "a b; $(c) {name}",
      "two 1.10",
      "",
      "{name}",
      "it's",
      "",
    ]);
  });

  test("runs again when a folder that it names has changed or a file has appeared, and passes blanks on", async () => {
    const space = workspace({
      "s.R": "a <- commandArgs(TRUE); writeLines(a[4:5], a[1])",
      "in/a": "1",
      "jobs.csv": "name,x,y\nj,NA,\n",
    });
    const words = ["batch", "s.R", "--jobs-file", "jobs.csv", "--out-dir", "o", "--args", "{out} in more.txt {x} {y}"];
    const statuses = [];
    for (const change of ["", "", "echo 2 > in/a", "touch more.txt", ""]) {
      await space.sh(change);
      statuses.push((await space.wrapr(words)).stdout.trim().split(" ").at(-1));
    }
    expect([statuses.join(), space.read("o/j.csv")]).toEqual(["ok,skipped,ok,ok,skipped", "NA\n\n"]);
  });

  test("tells of a job that has failed, or has written nothing", async () => {
    const space = workspace({ "s.R": 'x <- 1\nif (commandArgs(TRUE)[1] == "b") stop("no")' });
    const { jobs } = await runBatch(space.path("s.R"), {
      jobs: [{ name: "a" }, { name: "b" }],
      outDir: space.path("o"),
      args: ["{name}", "{out}"],
    });
    expect(jobs).toMatchObject([
      { status: "ok", output: null, notices: [expect.stringContaining("wrote nothing to")] },
      { status: "failed", error: expect.stringContaining("at line 2: no") },
    ]);
  });

  test.each([
    [["--args", "{count}"], "did you mean {counts}"],
    [["--args", "{metadata}"], 'the job "a" has no {metadata}'],
    [["--args", "'a"], "nothing follows or closes"],
    [["--args", "{counts}", "--transpose"], "transpose cannot go with"],
  ])("refuses %j before any job runs", async (words, message) => {
    const space = workspace({ "s.R": SCRIPT, "a.csv": COUNTS });
    const { exitCode, stderr } = await space.wrapr(["batch", "s.R", "a.csv", "--out-dir", "o", ...words]);
    expect([exitCode, stderr, space.has("ran")]).toEqual([2, expect.stringContaining(message), false]);
  });
});
