import { expect, test } from "vitest";
import { wrapr } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

const SCRIPT = 'write_notice("all is well"); write_notice("mind é", warning = TRUE)';
const [NOTE, WARNING] = ["wrapr: all is well\n", "wrapr: warning: mind é\n"];

needing("R", "write_notice()", () => {
  test.each([
    ["-p a=1", NOTE + WARNING],
    ["--warm", NOTE + WARNING],
    ["-q", WARNING],
    ["--shut-up", ""],
  ])("is as loud as %s asks", async (flag, stderr) => {
    expect((await workspace({ "s.R": SCRIPT }).wrapr(`run s.R ${flag}`)).stderr).toBe(stderr);
  });

  test("reaches WrapR's notices, also of a run that fails", async () => {
    expect((await wrapr(`${SCRIPT}; stop()`, { raiseOnError: false })).notices).toEqual(["all is well", "mind é"]);
  });

  test("speaks in a kept run too", async () => {
    const space = workspace({ "s.R": SCRIPT });
    await space.wrapr("run s.R --routput-dir kept");
    expect((await space.exec("Rscript", ["kept/rerun.R"])).stderr).toBe(NOTE + WARNING);
  });
});
