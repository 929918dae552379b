import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";

const open = (files) => workspace({ "c.tsv": COUNTS.replaceAll(",", "\t"), "o.csv": "earlier", ...files });

test("a shell script gets the six paths twice, and all-or-nothing outputs", async () => {
  const space = open({
    "s.sh": `#' @param code integer = 0\n[ "$*" = "$WRAPR_COUNTS_FN $WRAPR_METADATA_FN $WRAPR_PARAMS_FN $WRAPR_OUT_FN $WRAPR_METADATA_OUT_FN $WRAPR_PARAMS_OUT_FN" ] && cp "$1" "$4"\nexit "$(tr -dc 0-9 <"$3")"`,
  });
  expect([(await space.wrapr("run s.sh c.tsv o.csv -p code=4")).exitCode, space.read("o.csv")]).toEqual([4, "earlier"]);
  expect([(await space.wrapr("run s.sh c.tsv o.csv")).exitCode, space.read("o.csv")]).toEqual([0, COUNTS]);
});

test("a script that ignores SIGTERM still times out", async () => {
  expect(
    (await open({ "s.sh": "trap '' TERM; while :; do sleep 1; done" }).wrapr("run s.sh --timeout 0.3")).exitCode,
  ).toBe(124);
});

test("--interpreter runs any language, and --capture-table takes what it prints", async () => {
  const space = open({ "s.js": 'console.log("id\\tn\\n007\\t1.50"); console.error("note")' });
  expect(
    await space.wrapr([
      "run",
      "s.js",
      "c.tsv",
      "o.csv",
      "--capture-table",
      "--interpreter",
      `${process.execPath} --no-warnings`,
    ]),
  ).toMatchObject({ exitCode: 0, stdout: "", stderr: "note\n" });
  expect(space.read("o.csv")).toBe("id,n\n007,1.50\n");
  expect((await space.wrapr("run s.js --interpreter absent")).exitCode).toBe(127);
});

needing("python3", "a Python script", () => {
  test("does not start without what it requires", async () => {
    const space = open({
      "no.py": "#' @requires json, absent_one, csv (>= 99)\nprint('ran')",
      "yes.py": "#' @requires json, csv (>= 1)\nprint('ran')",
    });
    expect(await space.wrapr("run no.py")).toMatchObject({
      exitCode: 127,
      stdout: "",
      stderr: expect.stringMatching(/^package absent_one is not installed\ncsv \(>= 99\) is needed, but 1.0 is/),
    });
    expect((await space.wrapr("run yes.py")).stdout).toBe("ran\n");
  });

  test("has the variables, its neighbours, and a traceback of its own frames", async () => {
    const space = open({
      "in/near.py": "NAME = 'near'",
      "in/s.py":
        "import near, shutil\nshutil.copy(counts_fn, out_fn)\nif __name__ == '__main__': print(near.NAME, 1 / params['n'])\n",
    });
    const failed = await space.wrapr("run in/s.py c.tsv o.csv -p n=0");
    expect([failed.exitCode, failed.stderr.match(/File .*/g), space.read("o.csv")]).toEqual([
      1,
      [`File "${space.path("in/s.py")}", line 3, in <module>`],
      "earlier",
    ]);
    expect([(await space.wrapr("run in/s.py c.tsv o.csv -p n=2")).stdout, space.read("o.csv")]).toEqual([
      "near 0.5\n",
      COUNTS,
    ]);
  });
});

needing("R", "--capture-table with R", () => {
  test("takes a printed matrix, and refuses what is no table", async () => {
    const space = open({ "s.R": "read_counts()", "bad.R": 'cat("a,b\\n1,2\\n3,4\\n5,6,7,8\\n")' });
    expect((await space.wrapr("run s.R c.tsv --capture-table")).stdout).toBe(COUNTS.slice(4));
    expect([(await space.wrapr("run bad.R c.tsv o.csv --capture-table")).exitCode, space.read("o.csv")]).toEqual([
      1,
      "earlier",
    ]);
  });
});
