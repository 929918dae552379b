import { BarChart, ScatterChart } from "echarts/charts";
import { GridComponent, LegendPlainComponent, MarkLineComponent } from "echarts/components";
import { init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { fieldsOf, itemsOf, type RValue, stringsOf } from "../../values/r-value.js";
import { axis, type Chart, COLOURS, chart, clip, cloud, legend } from "../common/chart.js";
import { type Content, Html, html } from "../common/html.js";
import { extentOf, isFinitePoint, type Point, thinner } from "../common/points.js";
import { namesOf } from "./fits.js";
import { arrayOf } from "./numbers.js";
import type { Experiment } from "./samples.js";

use([BarChart, ScatterChart, GridComponent, LegendPlainComponent, MarkLineComponent, SVGRenderer]);

const SIZE = { width: 420, height: 340 };
/** The points of a picture are thinned in a grid of so many cells a side. */
export const STILL_CELLS = 90;
const MOST_NAMED_BARS = 24;
const SPREAD_COLOURS: Record<string, string> = { final: COLOURS.down, trend: COLOURS.up };

/** A plot that needs no JavaScript. As an image it cannot reach the page, whatever text is in it. */
export function picture(option: Chart, description: string): Content {
  const drawing = init(null, null, { renderer: "svg", ssr: true, ...SIZE });
  drawing.setOption(option);
  const svg = drawing.renderToSVGString();
  drawing.dispose();
  const short = svg.replace(/ d="[^"]*"/g, (path) => path.replace(/(\.\d)\d+/g, "$1"));
  const address = short.replace(/[^ !$'-;=?-~]+/g, encodeURIComponent);
  return html`<img src="data:image/svg+xml,${new Html(address)}" alt="${description}" width="${SIZE.width}" height="${SIZE.height}">`;
}

export function sizesChart({ names, sizes }: Experiment): Chart {
  const unit = Math.max(...sizes) >= 2e6 ? 1e6 : 1;
  return chart({
    // Without a browser, the width of text is a guess.
    grid: { left: 20 + 7 * Math.max(...names.map((name) => clip(name).length)), right: 24, top: 12, bottom: 44 },
    xAxis: { ...axis(unit > 1 ? "millions of counts" : "counts"), scale: false },
    yAxis: {
      type: "category",
      inverse: true,
      data: names.map((name) => clip(name)),
      axisLabel: { fontSize: 10, interval: names.length > MOST_NAMED_BARS ? "auto" : 0 },
    },
    series: [{ type: "bar", color: COLOURS.down, data: sizes.map((size) => size / unit) }],
  });
}

/** Each gene's dispersion or variance, by its level. */
export function spreadChart(spread: RValue): Chart {
  const { axes, x, series } = fieldsOf(spread);
  const [names, levels] = [namesOf(series), arrayOf(x)];
  const clouds = itemsOf(series).map((values) =>
    Array.from(arrayOf(values), (y, i): Point => [levels[i], y]).filter(isFinitePoint),
  );
  const thin = thinner(extentOf(clouds.flat()), STILL_CELLS);
  return chart({
    xAxis: axis(stringsOf(axes)[0]),
    yAxis: axis(stringsOf(axes)[1], 34),
    legend: legend(names),
    series: clouds.map((points, i) =>
      cloud(names[i], thin(points), SPREAD_COLOURS[names[i]] ?? COLOURS.none, names[i] === "trend" ? "rect" : "circle"),
    ),
  });
}
