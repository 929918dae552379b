import { expect, test } from "vitest";
import {
  check,
  InputError,
  RExecutionError,
  RNotFoundError,
  RPackageMissingError,
  RTimeoutError,
  SampleMismatchError,
  Table,
  WrapR,
  wrapr,
} from "wrapr-node";
import { COUNTS, needing, workspace } from "../support/index.js";

const counts = Table.fromColumns({ a: [1, 2], b: [3, 4] }, { rowNames: ["g1", "g2"], indexName: "gene" });

needing("R", "WrapR", () => {
  test("takes tables and params, and gives all that the script made", async () => {
    const script = workspace({
      "s.R": `x <- read.csv(counts.fn, row.names = 1); write.csv(x * params$by, out.fn)
        write.csv(read.csv(metadata.fn, row.names = 1), metadata.out.fn)
        write_json(list(one = 1, many = 1:2, inner = list(name = "x")), params.out.fn); cat("out"); message("err"); warning("odd")`,
    }).path("s.R");
    const r = new WrapR(script, {
      counts,
      metadata: Table.fromRecords(
        [
          { id: "b", dose: 2 },
          { id: "a", dose: 1 },
        ],
        { index: "id" },
      ),
      params: { by: 10 },
    });
    expect(await r.execute()).toBe(r);
    expect([r.output.column("b"), r.output.rowNames, r.metadataOut.column("dose")]).toEqual([
      [30, 40],
      ["g1", "g2"],
      [1, 2],
    ]);
    expect(r).toMatchObject({
      paramsOut: { one: 1, many: [1, 2], inner: { name: "x" } },
      stdout: "out",
      retcode: 0,
      success: true,
      warnings: ["odd"],
      error: null,
    });
  });

  test("detk's own example works, and outputs that were not written are null", async () => {
    const r = await wrapr("write.csv(c(1,2,3,4), out.fn)");
    expect([r.output.toRecords({ index: "row" })[3], r.metadataOut, r.paramsOut, r.plots]).toEqual([
      { row: "4", x: 4 },
      null,
      null,
      [],
    ]);
  });

  test("each failure has its class and code", async () => {
    const failures = [
      [
        wrapr("cat('so far'); stop('no')"),
        RExecutionError,
        { code: "R_EXECUTION", rMessage: "no", line: 1, result: { stdout: "so far", retcode: 1 } },
      ],
      [wrapr("absentOne::f()"), RPackageMissingError, { code: "R_PACKAGE_MISSING", packages: ["absentOne"] }],
      [wrapr("Sys.sleep(60)", { timeoutMs: 500 }), RTimeoutError, { code: "R_TIMEOUT", result: { retcode: 124 } }],
      [
        wrapr("Sys.sleep(60)", { signal: AbortSignal.timeout(500), raiseOnError: false }),
        Error,
        { name: "AbortError" },
      ],
      [wrapr("1", { rpath: "/no/such/R" }), RNotFoundError, { code: "R_NOT_FOUND" }],
      [wrapr("1", { timeout: 1 }), InputError, { message: 'unknown option "timeout"; did you mean timeoutMs?' }],
      [wrapr("1", { rpath: "true" }), RNotFoundError, { message: expect.stringContaining("is it a working Rscript?") }],
      [
        wrapr("1", { params: { a: [Number.NaN] }, raiseOnError: false }),
        InputError,
        { message: expect.stringContaining("params.a[0] is NaN") },
      ],
      [
        wrapr("1", { counts, metadata: Table.fromColumns({ x: [1] }, { rowNames: ["z"] }) }),
        SampleMismatchError,
        { onlyInCounts: ["a", "b"], onlyInMetadata: ["z"] },
      ],
    ];
    const errors = await Promise.all(failures.map(([run]) => run.catch((error) => error)));
    for (const [i, [, kind, fields]] of failures.entries()) {
      expect(errors[i]).toBeInstanceOf(kind);
      expect(errors[i]).toMatchObject(fields);
    }
  });

  test("without raiseOnError a failure resolves", async () => {
    expect(await wrapr("quit(status = 5)", { raiseOnError: false })).toMatchObject({
      success: false,
      retcode: 5,
      error: { code: "R_EXECUTION" },
    });
  });

  test.each([
    ["f <- function() f(); f()", 1, /nested too deeply|stack usage/],
    ["options(error = function() NULL)\nstop('x')\ncat('on')", 2, /^x$/],
    ["options(warn = 2)\nas.integer('a')", 2, /converted from warning/],
    ["if (TRUE) {\n  1\n  absent\n}", 3, /object 'absent' not found/],
    ["x <- 1\ny <- 'open\n2", 2, /quote is not closed/],
    ["x <- 1\nif (x) {\n  2\n", 2, /not finished/],
    ["1\n2\nx <- 'C:\\data'\n4", 3, /unrecognized escape/],
    ["tryCatch(stop('a'), error = function(e) NULL)\nwrite_output(sum)", 2, /expected a matrix or a data frame/],
    ["read_metadata()", 1, /--meta-in/],
  ])("the error in %j is at line %i", async (code, line, rMessage) => {
    await expect(wrapr(code)).rejects.toMatchObject({ line, rMessage: expect.stringMatching(rMessage) });
  });

  test("callbacks get the streams as they come, and one that throws ends the run", async () => {
    let heard = "";
    await wrapr('cat(strrep("é", 1e5))', { onStdout: (text) => (heard += text) });
    expect(heard).toBe("é".repeat(1e5));
    const onStdout = () => {
      throw new Error("mine");
    };
    await expect(wrapr("cat(1); Sys.sleep(60)", { onStdout })).rejects.toThrow("mine");
  });

  test("50 runs at once each get their own result", async () => {
    const runs = await Promise.all(
      Array.from({ length: 50 }, (_, n) => wrapr("write_output(read_counts() + params$n)", { counts, params: { n } })),
    );
    expect(runs.map(({ output }) => output.get("g1", "a"))).toEqual(runs.map((_, n) => n + 1));
  });

  test("a script pays only for the form of the counts that it uses", async () => {
    const staged = async (use) =>
      (await wrapr(`x <- ${use}; cat(list.files(dirname(params.fn), "^counts[.]...$"))`, { counts })).stdout;
    expect(
      await Promise.all([
        staged("read_counts()"),
        staged("read.csv(counts.fn)"),
        staged('get(paste0("counts", ".fn"))'),
      ]),
    ).toEqual(["counts.bin", "counts.csv", "counts.csv"]);
  });

  test("check reports on required packages", async () => {
    expect(await check({ require: ["stats"] })).toMatchObject({
      ok: true,
      rFound: true,
      roundTrip: true,
      engine: "system",
      packages: [{ name: "stats", ok: true }],
    });
    expect(await check({ require: "absentOne" })).toMatchObject({
      ok: false,
      problems: expect.arrayContaining([
        expect.objectContaining({ fix: expect.stringContaining('install.packages("absentOne")') }),
      ]),
    });
  });
});

needing("R S4Vectors", "write_output", () => {
  test.each([
    ["read_counts()[0, ]", "gene,a,b\n"],
    ["t(read_counts())", "sample,g1,g2\na,1,30\nb,2,40\n"],
    ["colSums(read_counts())", "sample,value\na,31\nb,42\n"],
    ["read_counts() > 1", "gene,a,b\ng1,FALSE,TRUE\ng2,TRUE,TRUE\n"],
    ["matrix(c(1e5, NA, NaN, -Inf), 1)", "V1,V2,V3,V4\n100000,NA,NaN,-Inf\n"],
    [
      'data.frame(id = c("x,y", "z"), f = factor("l"), d = as.Date("2020-01-02"))[2:1, ]',
      'id,f,d\nz,l,2020-01-02\n"x,y",l,2020-01-02\n',
    ],
    [
      'S4Vectors::DataFrame("p value" = 1:2, row.names = c("g1", "g1"), check.names = FALSE)',
      "gene,p value\ng1,1\ng1,2\n",
    ],
  ])("writes %s", async (code, expected) => {
    expect(await workspace({ "c.csv": COUNTS, "s.R": `write_output(${code})` }).wrapr("run s.R c.csv")).toMatchObject({
      stdout: expected,
      stderr: "",
    });
  });
});
