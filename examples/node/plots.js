// Draws three figures from JavaScript alone: node examples/node/plots.js [folder]. Needs ggplot2 and lattice.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expr, formula, named, RSession, Table } from "wrapr-node";

const R = await RSession.start();
const [gg, lattice, grid] = await Promise.all(["ggplot2", "lattice", "grid"].map((name) => R.import(name)));
const save = async (name, what, options) => {
  const [page] = await R.plot(what, options);
  await writeFile(join(process.argv[2] ?? ".", name), page.data);
};

const cars = await R.eval("mtcars");
const base = await gg.ggplot(cars, await gg.aes(named({ x: expr("wt"), y: expr("mpg") })));
const scatter = await base.plus(
  gg.geom_point(await gg.aes(named({ colour: expr("factor(cyl)") }))),
  gg.geom_smooth(named({ method: "lm", formula: formula("y ~ x") })),
  gg.facet_wrap(formula("~ am"), named({ labeller: "label_both" })),
  gg.labs(named({ x: "weight (1000 lb)", y: "miles per gallon", colour: "cylinders" })),
  gg.theme_bw(),
);
await save("scatter.png", scatter);

const steps = Array.from({ length: 31 }, (_, i) => (i - 15) / 2);
const points = steps.flatMap((x) =>
  steps.map((y) => ({ x, y, z: Math.cos(Math.hypot(x, y)) / (1 + Math.hypot(x, y)) })),
);
const surface = await lattice.wireframe(formula("z ~ x * y"), named({ data: Table.fromRecords(points), drape: true }));
await save("wireframe.png", surface);

const boxes = await (await gg.ggplot(cars, await gg.aes(expr("factor(cyl)"), expr("mpg")))).plus(
  gg.geom_boxplot(),
  gg.theme_bw(),
);
const left = await grid.viewport(named({ x: 0.33, width: 0.66 }));
const right = await grid.viewport(named({ x: 0.83, width: 0.34 }));
await save("viewports.png", "print(scatter, vp = left); print(boxes, vp = right)", {
  variables: { scatter, boxes, left, right },
  width: 1500,
});

await R.close();
