import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { needing, rscript, workspace } from "../support/index.js";

const NO_R = { PATH: "/nowhere", WRAPR_R_FOLDERS: "/no/usual", R_HOME: "/no/home" };

test("a failed search lists where it looked", async () => {
  const run = await workspace({ "s.R": "1" }).wrapr("run s.R --engine system", { env: NO_R });
  expect(run).toMatchObject({
    exitCode: 127,
    stderr: expect.stringMatching(/\/nowhere\/Rscript\n +\/no\/home\/bin\/Rscript\n +\/no\/usual\/Rscript/),
  });
  expect(await workspace().wrapr("check --engine system", { env: NO_R })).toMatchObject({
    exitCode: 1,
    stdout: expect.stringMatching(/^R found: False\nR path: None\njsonlite found: False\n/),
  });
});

test("a wrong --rpath or WRAPR_RSCRIPT is an error, never a fallback", async () => {
  const space = workspace({ "s.R": "1" });
  expect(await space.wrapr("run s.R --rpath /no/Rscript")).toMatchObject({
    exitCode: 127,
    stderr: "wrapr: --rpath names no Rscript: /no/Rscript does not exist\n",
  });
  expect((await space.wrapr("run s.R", { env: { WRAPR_RSCRIPT: "s.R" } })).stderr).toContain("is not executable");
});

needing("webr", "with no R installed", () => {
  test("the embedded R is used, with one notice", async () => {
    const run = await workspace({ "s.R": "cat(R.version$os)" }).wrapr("run s.R", { env: NO_R });
    expect(run).toMatchObject({
      exitCode: 0,
      stdout: "emscripten",
      stderr: expect.stringMatching(/^wrapr: found no R[^\n]*\n$/),
    });
  });
});

needing("R", "the search for R", () => {
  test("goes from the flag to the variable, PATH, R_HOME and the usual folders", async () => {
    const space = workspace({
      "s.R": "1",
      "flag/.keep": "",
      "variable/.keep": "",
      "path/.keep": "",
      "home/bin/.keep": "",
      "usual/.keep": "",
    });
    const real = `${rscript("cat(R.home('bin'))")}/Rscript`;
    for (const folder of ["flag", "variable", "path", "home/bin", "usual"])
      symlinkSync(real, space.path(`${folder}/Rscript`));
    const env = {
      WRAPR_RSCRIPT: space.path("variable/Rscript"),
      PATH: space.path("path"),
      R_HOME: space.path("home"),
      WRAPR_R_FOLDERS: space.path("usual"),
    };
    const found = async (flags = "") =>
      /work\/(\w+).*Rscript/.exec((await space.wrapr(`run s.R --dry-run${flags}`, { env })).stdout)[1];
    const order = [await found(" --rpath flag")];
    for (const name of Object.keys(env)) {
      order.push(await found());
      env[name] = "";
    }
    expect(order).toEqual(["flag", "variable", "path", "home", "usual"]);
  });
});
