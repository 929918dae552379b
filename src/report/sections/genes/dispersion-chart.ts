import { arrayOf } from "../../../results/gene-index.js";
import { attributeOf, fieldsOf, itemsOf, type RValue, stringsOf } from "../../../values/r-value.js";
import { axes, frameOf, rangeOf } from "../../charts/axes.js";
import { legend } from "../../charts/legend.js";
import { isFinitePoint, thin } from "../../charts/scatter.js";
import { type Chart, COLOURS, type Point, points, STATIC_WIDTH } from "../../charts/svg.js";

const SERIES_COLOURS: Record<string, string> = { final: COLOURS.down, trend: COLOURS.up };
const CELL = 2;

/** Each gene's dispersion or variance, by its level. */
export function dispersionChart(dispersions: RValue): Chart {
  const { axes: titles, x: levels, series } = fieldsOf(dispersions);
  const entries = stringsOf(attributeOf(series, "names")).map((name) => ({
    name,
    colour: SERIES_COLOURS[name] ?? COLOURS.none,
  }));
  const across = arrayOf(levels);
  const clouds = itemsOf(series).map((values) =>
    Array.from(arrayOf(values), (y, i): Point => [across[i], y]).filter(isFinitePoint),
  );
  const key = legend(entries, STATIC_WIDTH);
  const frame = frameOf(STATIC_WIDTH, { top: key.bottom });
  const [x, y] = stringsOf(titles).map((title, side) => ({
    title,
    range: rangeOf(clouds.flatMap((cloud) => cloud.map((point) => point[side]))),
  }));
  const { at, shapes } = axes(frame.box, x, y);
  return {
    ...frame,
    shapes: [key.shapes, shapes, clouds.map((cloud, i) => points(thin(cloud.map(at), CELL), entries[i]))],
  };
}
