import fc from "fast-check";
import { expect, test } from "vitest";
import { wrapr } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const CASES =
  String.raw`1 | 1.0 | -0 | 2147483648 | -2147483648 | 1e3 | 0.1234567890123456 | "a" | true | null | [] | {} | [[]] | [{}] | [null] | [1,null] | [1,2.5] | [1,"a",true] | [true,1]
  | ["NA"] | ["NA","a"] | ["Inf",1,"NaN"] | [[1,2],[3,4]] | [[1],[2,3]] | [[1,2],[]] | [[[1,2],[3,4]],[[5,6],[7,8]]] | [["a",1],[null,true]] | [{"a":1},{"b":"x"}] | [{"a":1},null]
  | [{"a":{"b":1}},{"a":{"b":2}}] | [{"a":[1,2]},{"a":[3,4]}] | [{"_row":"r1","a":1},{"_row":"r2","a":2}] | [[{"a":1}],[]] | [1,[2],{"a":3}] | {"2":1,"1":2,"":3} | "é😀\u00e9\ud83d\ude00\n"
  | {"$date":1500000000000} | [{"$date":"2020-01-02T03:04:05Z"}]`
    .split("|")
    .map((text) => text.trim());

needing("R jsonlite", "params, with jsonlite as the oracle", () => {
  const differences = async (texts) => {
    const file = workspace({ "p.json": `{${texts.map((text, i) => `"k${i}":${text}`).join(",")}}` }).path("p.json");
    const run = await wrapr(
      "oracle <- jsonlite::read_json(params.fn, simplifyVector = TRUE); cat(which(!mapply(identical, params, oracle)))",
      { params: file },
    );
    return run.stdout
      .split(" ")
      .filter(Boolean)
      .map((position) => texts[position - 1]);
  };

  test("chosen shapes", async () => {
    expect(await differences(CASES)).toEqual([]);
  });

  test("random shapes", async () => {
    const scalar = fc.constantFrom(1, 2, 2.5, "a", "NA", "Inf", true, null);
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        scalar,
        fc.array(tie("value"), { maxLength: 3 }),
        fc.array(tie("record"), { maxLength: 3 }),
        fc.array(fc.array(scalar, { minLength: 2, maxLength: 2 }), { maxLength: 2 }),
        tie("record"),
      ),
      record: fc.dictionary(fc.constantFrom("a", "b"), tie("value"), { maxKeys: 2 }),
    }));
    expect(
      (await differences(fc.sample(value, { seed: 3, numRuns: 1500 }).map((item) => JSON.stringify(item))))
        .sort((a, b) => a.length - b.length)
        .slice(0, 5),
    ).toEqual([]);
  });

  test("jsonlite's functions are there, and library(jsonlite) keeps write_json exact", async () => {
    const run = await wrapr(
      'library(jsonlite); cat(toJSON(fromJSON("[1]"))); write_json(data.frame(p = c(1e-20 / 3, 0.1), s = "7.77700000000011e+277"), params.out.fn)',
    );
    expect(run).toMatchObject({
      stdout: "[1]",
      stderr: "",
      paramsOut: [{ p: 1e-20 / 3, s: "7.77700000000011e+277" }, { p: 0.1 }],
    });
    expect((await wrapr("write_json(pi, params.out.fn, digits = 2)")).paramsOut).toBe(3.14);
  });

  test("the base R writer of JSON agrees with jsonlite", async () => {
    const code = String.raw`values <- list(NULL, list(), 1:2, c(1.5, NA, Inf), c("a\"\\", NA), NA, factor("x"), as.Date("2020-01-01"), matrix(1:4, 2), list(a = 1, 2), head(iris, 2), head(mtcars[1:2], 2), data.frame(a = c(1, NA)), I(1))
      for (value in values) for (unbox in c(TRUE, FALSE)) {
        ours <- .wrapr$to_json(value, auto_unbox = unbox)
        if (ours != toJSON(value, auto_unbox = unbox)) cat(ours, "")
      }`;
    expect((await wrapr(code)).stdout).toBe("");
  });
});

needing("R", "params on the command line", () => {
  test("-p is JSON where it parses, and a file may be UTF-16", async () => {
    const space = workspace({
      "p.json": Buffer.from('\ufeff{"é": 1, "n": 1}', "utf16le"),
      "s.R": "cat(readLines(params.fn))",
    });
    const { stdout } = await space.wrapr(
      "run s.R --params-in p.json -p n=2.0 -p id=007 -p v=[1,2] --param eq=a=b -pz=null",
    );
    expect(stdout).toBe('{"é":1,"n":2.0,"id":"007","v":[1,2],"eq":"a=b","z":null}');
  });
});

needing("R", "a param that is given twice", () => {
  const files = { "s.R": "cat(params$a)", "jobs.csv": "name,a\nx,3\ny,4\n" };
  const warning = 'wrapr: warning: param "a" is given more than once, and only -p a=2 counts\n';

  test("is warned of", async () => {
    expect(await workspace(files).wrapr("run s.R -p a=1 -p ab=5 -p a=2")).toMatchObject({
      stdout: "2",
      stderr: warning,
    });
  });

  test("is warned of once in a batch, where a job's own value is no repeat", async () => {
    const batch = (flags) => workspace(files).wrapr(`batch s.R --jobs-file jobs.csv --out-dir o ${flags}`);
    expect((await batch("-p a=1 -p a=2")).stderr.split(warning).length).toBe(2);
    expect((await batch("-p a=1")).stderr).not.toContain("more than once");
  });
});
