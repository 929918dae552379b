import { expect, test } from "vitest";
import { wrapr } from "wrapr-node";
import { needing, ROOT, workspace } from "../support/index.js";

const PAGES = `library(ggplot2); par(mfrow = c(1, 2)); plot(1); plot(2); plot.new(); plot.new(); dev.off()
  lattice::xyplot(1 ~ 1); ggplot(mtcars, aes(wt, mpg)) + geom_point(); grid::grid.newpage(); grid::grid.newpage(); grid::grid.text("last")`;

needing("R ggplot2 lattice", "plots", () => {
  test.each([
    ["png", "PNG"],
    ["svg", "<svg"],
    ["pdf", "%PDF"],
  ])("every page of every system is captured as %s", async (plotFormat, mark) => {
    const { plots } = await wrapr(PAGES, { plots: true, plotFormat });
    expect(plots.map(({ format, data }) => [format, data.includes(mark)])).toEqual(Array(4).fill([plotFormat, true]));
  });

  test("pages keep their order and size, and replace those of a longer run", async () => {
    const space = workspace();
    const draw = (count) =>
      wrapr(`for (n in 1:${count}) { plot(seq_len(n * 20)); if (n == 2) dev.off() }`, {
        plots: space.path("100% p"),
        plotFormat: "svg",
        plotWidth: 600,
        plotResolution: 100,
      });
    const points = (await draw(12)).plots.map(({ data }) => data.toString().split(" C ").length);
    expect([points.length, points[0] < points[1], points[2] < points[11], space.read("100% p/plot-012.svg")]).toEqual([
      12,
      true,
      true,
      expect.stringContaining('width="432pt"'),
    ]);
    expect([(await draw(1)).plots[0].path, space.list("100% p")]).toEqual([
      space.path("100% p/plot-001.svg"),
      ["plot-001.svg"],
    ]);
  });

  test("the example draws ggplot2, lattice and viewports from JS alone", async () => {
    const space = workspace();
    expect(await space.exec(process.execPath, [`${ROOT}/examples/node/plots.js`])).toMatchObject({
      exitCode: 0,
      stderr: "",
    });
    expect(space.list().map((name) => [name, space.read(name).length > 10_000])).toEqual([
      ["scatter.png", true],
      ["viewports.png", true],
      ["wireframe.png", true],
    ]);
  });
});
