import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, workspace } from "../support/index.js";

const PROGRAMS = readdirSync(import.meta.dirname).filter((name) => name.startsWith("program-"));

test.each(PROGRAMS)("%s still compiles", async (name) => {
  const flags = "--noEmit --strict --module nodenext --target es2022 --types node".split(" ");
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(await workspace().exec(tsc, [...flags, join(import.meta.dirname, name)], { cwd: ROOT })).toMatchObject({
    stdout: "",
    exitCode: 0,
  });
});
