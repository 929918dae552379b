import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";

const SHEET = "sample,group\na,x\nb,y\n";
const POSITIONAL = "a <- commandArgs(TRUE)\nwrite.csv(read.csv(a[1], row.names = 1) + 1, a[2])";
const open = (code, files) => workspace({ "s.R": code, "in/c.csv": COUNTS, "in/m.csv": SHEET, ...files });

needing("R optparse", "a script that was made for Rscript, under run", () => {
  test.each(["", " --as-is", " --as-is --warm"])("cannot harm an input, and is pointed to exec:%s", async (flags) => {
    const space = open(POSITIONAL);
    const { stderr } = await space.wrapr(`run s.R in/c.csv out.csv --meta-in in/m.csv${flags}`);
    expect(stderr).toMatch(/warning: s.R wrote to metadata.fn, its second argument.*\n.*wrapr exec s.R ARGUMENTS/);
    expect([space.read("in/m.csv"), space.list("in"), space.leftovers()]).toEqual([SHEET, ["c.csv", "m.csv"], []]);
    await space.wrapr("exec s.R in/c.csv out.csv");
    expect(space.read("out.csv")).toContain('"g2",31,41');
  });

  test("with --as-is, removing an input or writing within one harms nothing, and its neighbours are there", async () => {
    const space = open(
      `cat(basename(counts.fn), readLines(file.path(dirname(counts.fn), "note")))
      cat("x", file = file.path(counts.fn, "matrix")); unlink(metadata.fn); cat("new", file = paste0(metadata.fn, ".log"))`,
      { "in/folder/matrix": "1", "in/note": "beside\n" },
    );
    expect((await space.wrapr("run s.R in/folder --meta-in in/m.csv --as-is")).stderr).toContain("folder beside");
    expect(["folder/matrix", "m.csv", "m.csv.log"].map((name) => space.read(`in/${name}`))).toEqual([
      "1",
      SHEET,
      "new",
    ]);
  });

  test("with --as-is, no link leads to an input, and what is new within one is kept", async () => {
    const space = open(
      `home <- dirname(counts.fn); cat("new", file = file.path(metadata.fn, "new"))
      for (name in c("c.csv", "latest.csv", "sub/deep/m/old", "other/old")) cat("harm", file = file.path(home, name))`,
      { "in/sub/deep/m/old": "old" },
    );
    await space.sh("ln -s c.csv in/latest.csv; ln -s sub/deep/m in/other");
    expect((await space.wrapr("run s.R in/latest.csv --meta-in in/sub/deep/m --as-is")).exitCode).toBe(0);
    expect(["c.csv", "other/old", "other/new"].map((name) => space.read(`in/${name}`))).toEqual([COUNTS, "old", "new"]);
  });

  test("a batch warns of it too", async () => {
    const { stderr } = await open(POSITIONAL).wrapr("batch s.R in/c.csv --out-dir o");
    expect(stderr).toMatch(/warning: c: s.R wrote to metadata.fn.*\n.*--args '\{counts\} \{out\}'/);
  });

  test.each([
    [
      'optparse::parse_args(optparse::OptionParser(option_list = list(optparse::make_option("--n"))))',
      "wrapr exec s.R",
    ],
    ['getopt::getopt(matrix(c("n", "n", 1, "integer"), 1))', "wrapr exec s.R"],
    ['if (length(commandArgs(TRUE)) != 2) { cat("Usage: s.R in out\\n"); quit(status = 2) }', "wrapr exec s.R"],
    ["read.csv(snakemake@input[[1]])", "wrapr shim"],
  ])("is told where to go when %s fails", async (code, advice) => {
    const { stderr, failed } = await open(code).wrapr("run s.R in/c.csv out.csv");
    expect([failed, stderr]).toEqual([true, expect.stringContaining(advice)]);
  });

  test("a script of wrapr's own gets no such advice", async () => {
    const space = open('x <- read.csv(counts.fn); commandArgs(); stop("bad arguments")', {
      "ok.R": "write_output(read.csv(counts.fn))",
    });
    expect((await space.wrapr("run s.R in/c.csv out.csv")).stderr).not.toContain("exec");
    expect((await space.wrapr("run ok.R in/c.csv out.csv")).stderr).toBe("");
  });

  test("read_params() outlasts rm() and load()", async () => {
    const space = open(
      'if (file.exists("w")) load("w") else save.image("w"); rm(list = ls()); cat(read_params()$alpha)',
    );
    for (const alpha of ["0.1", "0.01"]) expect((await space.wrapr(`run s.R -p alpha=${alpha}`)).stdout).toBe(alpha);
  });

  test("--routput-dir has detk's empty files for the outputs that go nowhere else", async () => {
    const space = open("write_output(read_counts())");
    await space.wrapr("run s.R in/c.csv out.csv --routput-dir kept");
    expect([
      space.has("kept/counts_out.csv"),
      space.read("kept/meta_out.csv"),
      space.read("kept/params_out.json"),
    ]).toEqual([false, "", ""]);
  });
});
