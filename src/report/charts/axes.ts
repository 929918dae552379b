import { scaleLinear } from "d3-scale";
import type { Content } from "../common/html.js";
import { type Box, COLOURS, lines, type Point, rectangles, text } from "./svg.js";

export type Range = [min: number, max: number];

export interface Axis {
  range: Range;
  /** Without a title it has no numbers either. */
  title?: string;
  /** Its numbers are whole, and large ones are short, as 20k. */
  isCount?: boolean;
}

/** The inside of a plot, and the size of the whole. */
export interface Frame {
  width: number;
  height: number;
  box: Box;
}

export interface Axes {
  /** From data to pixels. */
  at: (point: Point) => Point;
  shapes: Content;
}

const ASPECT = 0.81;
const MIN_HEIGHT = 180;
const GRID_COLOUR = "#eef0f4";

/** A plot of the usual shape, unless its margins need more, or the height of its inside is given. */
export function frameOf(width: number, { left = 54, top = 12, bottom = 42, inside = 0 } = {}): Frame {
  const height = inside || Math.max(MIN_HEIGHT, ASPECT * width - top - bottom);
  return { width, height: top + height + bottom, box: { left, top, width: width - left - 14, height } };
}

/** From the least to the greatest of these values, with a margin. */
export function rangeOf(values: Iterable<number>): Range {
  let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) if (Number.isFinite(value)) [min, max] = [Math.min(min, value), Math.max(max, value)];
  const margin = 0.06 * (max - min) || 1;
  return min <= max ? [min - margin, max + margin] : [-1, 1];
}

export function axes(box: Box, x: Axis, y: Axis): Axes {
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  const across = scaleLinear(x.range, [box.left, right]);
  const up = scaleLinear(y.range, [bottom, box.top]);
  const xTicks = ticksOf(x, box.width / 65).map(([value, label]) => [across(value), label] as const);
  const yTicks = ticksOf(y, box.height / 45).map(([value, label]) => [up(value), label] as const);
  const grid = [...xTicks.map(([at]) => verticalLine(box, at)), ...yTicks.map(([at]) => horizontalLine(box, at))];
  const soft = { colour: COLOURS.soft };
  return {
    at: ([x, y]) => [across(x), up(y)],
    shapes: [
      lines(grid, GRID_COLOUR),
      rectangles([box], "none", { outline: COLOURS.none }),
      xTicks.map(([at, label]) => text([at, bottom + 11], label, { ...soft, anchor: "middle" })),
      yTicks.map(([at, label]) => text([box.left - 5, at], label, { ...soft, anchor: "end" })),
      x.title && text([box.left + box.width / 2, bottom + 30], x.title, { size: 12, anchor: "middle" }),
      y.title && text([11, box.top + box.height / 2], y.title, { size: 12, anchor: "middle", angle: -90 }),
    ],
  };
}

export function verticalLine({ top, height }: Box, x: number): [Point, Point] {
  return [
    [x, top],
    [x, top + height],
  ];
}

export function horizontalLine({ left, width }: Box, y: number): [Point, Point] {
  return [
    [left, y],
    [left + width, y],
  ];
}

function ticksOf({ range, title, isCount }: Axis, count: number): [value: number, label: string][] {
  if (title === undefined) return [];
  const scale = scaleLinear().domain(range);
  const about = Math.max(3, count);
  const format = scale.tickFormat(about, isCount && range[1] >= 5000 ? "~s" : "~f");
  return scale
    .ticks(about)
    .filter((value) => !isCount || Number.isInteger(value))
    .map((value) => [value, value === 0 ? "0" : format(value)]);
}
