import { expect, test } from "vitest";
import { bind, bindSync, call, callSync, named, RTimeoutError } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const SCRIPT =
  'add <- function(a, b) a + b\ngreet <- function(name) { message("hi"); paste("Hello,", name) }\nslow <- function() Sys.sleep(60)\n';

needing("R", "one-shot calls", () => {
  const open = () => workspace({ "t.R": SCRIPT });

  test("call, callSync, bind and bindSync give exact values", async () => {
    const script = open().path("t.R");
    expect(await call(script, "add", [0.123456789, 1])).toBe(1.123456789);
    expect(callSync(script, "greet", { name: "Ada" })).toBe("Hello, Ada");
    expect(await bind(script, "add")(2, named({ b: 3 }))).toBe(5);
    expect(bindSync("base", "rev")(Array.from({ length: 20_000 }, (_, i) => i))[0]).toBe(19_999);
  });

  test("a result that needs a handle points to RSession", async () => {
    await expect(call("base", "globalenv")).rejects.toThrow("use RSession");
  });

  test("errors and timeouts are those of scripts", async () => {
    const script = open().path("t.R");
    expect(() => callSync(script, "add", [1, "a"])).toThrow("non-numeric argument");
    expect(() => callSync(script, "slow", [], { timeoutMs: 1000 })).toThrow(RTimeoutError);
    await expect(call(script, "slow", [], { signal: AbortSignal.timeout(500) })).rejects.toMatchObject({
      name: "AbortError",
    });
    await expect(call("base", "quit", { status: 4 })).rejects.toMatchObject({ result: { retcode: 4 } });
    await expect(call("missing.R", "f")).rejects.toMatchObject({ code: "INPUT" });
  });

  test("wrapr call prints the value as JSON, and all else on standard error", async () => {
    const space = open();
    expect(await space.wrapr(["call", "t.R", "greet", '{"name": "Ada"}'])).toMatchObject({
      exitCode: 0,
      stdout: '"Hello, Ada"\n',
      stderr: "hi\n",
    });
    expect((await space.wrapr("call base log [[0,1,null]]")).stdout).toBe('["-Inf",0,null]\n');
    expect(await space.wrapr("call t.R add [1,")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("line 1, column 4"),
    });
    expect(await space.wrapr("call t.R gret")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("did you mean greet"),
    });
  });
});

needing("webr", "a one-shot call on the embedded R", () => {
  test("gives its value", () => {
    expect(callSync(workspace({ "t.R": SCRIPT }).path("t.R"), "add", [2, 3], { engine: "embedded" })).toBe(5);
  });
});
