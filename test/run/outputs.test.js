import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";

const open = (script, files) => workspace({ "c.csv": COUNTS, "s.R": script, ...files });

needing("R", "outputs", () => {
  test("what a script writes arrives byte for byte, unless a flag or a .gz name asks otherwise", async () => {
    const text = '"","a b"\r\n"=x",1.50\r\n';
    const space = open(`writeBin(charToRaw(${JSON.stringify(text)}), out.fn)`);
    await Promise.all(
      ["o.tsv", "o.gz", "d.txt -d ;", "e.csv --escape-formulas", "same.csv -d ,"].map((words) =>
        space.wrapr(`run s.R c.csv ${words}`),
      ),
    );
    expect([
      space.read("o.tsv"),
      gunzipSync(readFileSync(space.path("o.gz"))).toString(),
      space.read("same.csv"),
    ]).toEqual([text, text, text]);
    expect([space.read("d.txt"), space.read("e.csv")]).toEqual([";a b\n=x;1.50\n", ",a b\n'=x,1.50\n"]);
  });

  test("an output that was named and not written is said, and fails under --strict", async () => {
    const space = open("x <- 1", { "o.csv": "earlier" });
    expect(await space.wrapr("run s.R c.csv o.csv")).toMatchObject({
      exitCode: 0,
      stderr: "wrapr: warning: s.R wrote nothing to o.csv; the earlier file is still there\n",
    });
    expect((await space.wrapr("run s.R c.csv o.csv --strict")).exitCode).toBe(1);
    expect(await space.wrapr("run s.R c.csv")).toMatchObject({ exitCode: 0, stderr: "" });
  });

  test("if one output cannot be put in place, none is", async () => {
    const space = open('writeLines("new", metadata.out.fn); writeLines("new", out.fn); dir.create("o.csv")', {
      "m.csv": "earlier",
    });
    expect((await space.wrapr("run s.R c.csv o.csv --meta-out m.csv")).exitCode).toBe(1);
    expect([space.read("m.csv"), ...space.leftovers()]).toEqual(["earlier"]);
  });

  test("outputs that go to one folder are neighbours for the script too", async () => {
    const space = open(
      'writeLines("m", metadata.out.fn); writeLines("p", params.out.fn); writeLines("s", paste0(params.out.fn, ".side"))\n' +
        "writeLines(list.files(dirname(out.fn)), out.fn)",
      { "sub/.keep": "" },
    );
    await space.wrapr("run s.R c.csv o.csv --meta-out m.csv --params-out sub/o.csv");
    expect(["o.csv", "m.csv", "sub/o.csv", "sub/o.csv.side"].map(space.read)).toEqual(["m.csv\n", "m\n", "p\n", "s\n"]);
  });

  test("a file beside an output that goes to no file is told of, or kept with the run", async () => {
    const space = open('writeLines("a", paste0(out.fn, ".log")); write_output(read_counts())');
    expect(await space.wrapr("run s.R c.csv")).toMatchObject({
      stdout: COUNTS,
      stderr: expect.stringContaining("wrote counts_out.csv.log beside"),
    });
    expect([(await space.wrapr("run s.R c.csv --routput-dir k")).stderr, space.read("k/counts_out.csv.log")]).toEqual([
      "",
      "a\n",
    ]);
  });

  test("/dev/stdout and a descriptor are written where they stand", async () => {
    const space = open("print(1); write_output(read_counts()); write_params(list(a = 1))", { log: "before\n" });
    await space.sh("wrapr run s.R c.csv /dev/stdout --params-out /dev/fd/5 >> log 5> five");
    expect([space.read("log"), space.read("five")]).toEqual([`before\n${COUNTS}`, '{"a":1}\n']);
  });

  test("a reader that leaves early is no failure, and costs no file", async () => {
    const space = open('for (i in 1:1e5) cat("line\\n"); write_output(matrix(1, 1e5, 9))');
    expect(await space.sh("set -o pipefail; wrapr run s.R c.csv 2>/dev/null | head -c 2")).toMatchObject({
      exitCode: 0,
      stdout: "V1",
    });
    expect(await space.sh("set -o pipefail; wrapr run s.R c.csv o.csv | head -1")).toMatchObject({
      exitCode: 0,
      stdout: "line\n",
      stderr: "",
    });
    expect(space.read("o.csv").length).toBe(1_800_027);
  });

  test("a timeout gets through while a pipe waits for its other side", async () => {
    const space = open("write_output(read_counts())");
    expect(
      (
        await space.sh(
          "mkfifo in out; wrapr run s.R in --timeout 1; echo $?; wrapr run s.R c.csv out --timeout 2; echo $?",
        )
      ).stdout,
    ).toBe("124\n124\n");
  });

  test("a script may read standard input when the counts do not come from it", async () => {
    expect((await open('cat(readLines("stdin"))').wrapr("run s.R", { input: "hello\n" })).stdout).toBe("hello");
  });

  test("--routput-dir keeps the run, which plain R can repeat after a move", async () => {
    const space = open(
      'cat("hi"); message("ho"); write_output(read_counts() / params$by); write_params(list(n = nrow(read_metadata())))',
      { "m.csv": "id,x\na,1\nb,2\n" },
    );
    await space.wrapr("run s.R c.csv o.csv --meta-in m.csv -p by=3 --routput-dir kept");
    expect(space.list("kept")).toEqual([
      "counts.csv",
      "meta_in.csv",
      "meta_out.csv",
      "params_in.json",
      "params_out.json",
      "rerun.R",
      "script.R",
      "stderr",
      "stdout",
      "wrapr-bridge",
    ]);
    expect([space.read("kept/stdout"), space.read("kept/stderr"), space.read("kept/counts.csv")]).toEqual([
      "hi",
      "ho\n",
      COUNTS,
    ]);
    expect(await space.sh("mv kept 'moved on' && Rscript 'moved on/rerun.R'")).toMatchObject({
      exitCode: 0,
      stdout: "hi",
    });
    expect(space.read("moved on/counts_out.csv")).toBe(
      '"gene","a","b"\n"g1",0.33333333333333331,0.66666666666666663\n"g2",10,13.333333333333334\n',
    );
    expect((await space.wrapr(["run", "s.R", "moved on/counts.csv", "--routput-dir", "moved on"])).stderr).toContain(
      "would overwrite its input",
    );
  });
});
