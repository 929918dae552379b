import { expect, test } from "vitest";
import { registry } from "wrapr-node";
import { needing, workspace } from "../support/index.js";

test("wrapr list shows each ready script once, under its step", async () => {
  const { stdout } = await workspace().wrapr("list");
  const listed = [...stdout.slice(stdout.indexOf("Ready scripts:")).matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual(
    registry
      .list()
      .ready.map(({ name }) => name)
      .sort(),
  );
  expect(stdout).toMatch(/^Test genes\n {2}deseq2 /m);
});

needing("R lattice", "write_plot()", () => {
  test("names its pages, and the others stay numbered", async () => {
    const code = `par(mfrow = 1:2); plot(1)
      write_plot("depth", { plot(2); plot(3) })
      plot(4); plot(5)
      write_plot("Depth", lattice::xyplot(1 ~ 1))
      write_plot("blank", NULL)`;
    const space = workspace({ "s.R": code });
    expect(await space.wrapr("run s.R --plots p")).toMatchObject({ exitCode: 0, stderr: "" });
    expect(space.list("p")).toEqual(["Depth-3.png", "depth-2.png", "depth.png", "plot-001.png", "plot-002.png"]);
  });

  test.each(["../up", "plot-001", "50%d"])("refuses the name %s", async (name) => {
    const run = await workspace({ "s.R": `write_plot("${name}", plot(1))` }).wrapr("run s.R --plots p");
    expect(run).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("a plot's name is a letter") });
  });
});
