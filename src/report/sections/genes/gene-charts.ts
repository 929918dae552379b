import { type ComparisonColumns, nameOf, numbersIn, type ResultTable, valueAt } from "../../../results/result-table.js";
import { type Axis, axes, frameOf, horizontalLine, rangeOf, verticalLine } from "../../charts/axes.js";
import { type LegendEntry, legend } from "../../charts/legend.js";
import { shorten } from "../../charts/names.js";
import { isFinitePoint, labels, nearest, thin } from "../../charts/scatter.js";
import { type Chart, COLOURS, lines, type Point, points, rectangles } from "../../charts/svg.js";
import type { Thresholds } from "../../common/page-data.js";
import { classifier, describeFigures, strongest } from "./findings.js";

export type Kind = "volcano" | "ma";

/** The genes that have a point in one plot, by their rows. */
export interface Scatter {
  points: Map<number, Point>;
  x: Axis;
  y: Axis;
  nameOf: (row: number) => string;
  describe: (row: number) => string;
}

/** How a scatter is drawn. */
export interface Appearance {
  /** From the back to the front. */
  classes: LegendEntry[];
  classOf: (row: number) => number;
  /** Dashed lines at these values. */
  guides?: { x?: number[]; y?: number[] };
  /** These get labels, in this order, where the reader has marked none. */
  strongest?: number[];
}

/** What the reader has picked. */
export interface Marks {
  chosen?: number;
  found?: number[];
  /** Of the points in a square of so many pixels a side, one is drawn. */
  cell?: number;
}

/** More marks than this are dots, since rings would hide the plot. */
const MAX_RINGS = 60;
/** Labels are tried for as many genes as have so many square pixels each. */
const AREA_PER_LABEL = 2500;

export const DIRECTIONS = {
  none: { name: "other", colour: COLOURS.none },
  up: { name: "up", colour: COLOURS.up, shape: "triangle", size: 6 },
  down: { name: "down", colour: COLOURS.down, shape: "diamond", size: 5.5 },
} as const;

export function scatterOf(kind: Kind, table: ResultTable, comparison: ComparisonColumns): Scatter {
  const [folds, ps, levels] = [comparison.fold, comparison.p, comparison.level ?? comparison.fold].map((column) =>
    numbersIn(table, column),
  );
  // A p-value of 0 is one too small for a double, and is drawn with the smallest of the others.
  const floor = comparison.rows.reduce((least, row) => (ps[row] > 0 && ps[row] < least ? ps[row] : least), 1e-10);
  const points = new Map<number, Point>();
  for (const row of comparison.rows) {
    const [fold, level] = [valueAt(folds, row), valueAt(levels, row)];
    const point: Point =
      kind === "volcano"
        ? [fold, -Math.log10(Math.max(valueAt(ps, row), floor))]
        : [comparison.isLinear ? Math.log10(level) : level, fold];
    if (isFinitePoint(point)) points.set(row, point);
  }
  const titles =
    kind === "volcano"
      ? ["log2 fold change", `-log10 ${comparison.p === comparison.fdr ? comparison.measure : "p-value"}`]
      : [comparison.isLinear ? "log10 mean of normalized counts" : "mean log2 expression", "log2 fold change"];
  return {
    points,
    ...axesOf(points, titles),
    nameOf: (row) => nameOf(table, row),
    describe: (row) => `${nameOf(table, row)}: ${describeFigures(table, comparison, row)}`,
  };
}

export function axesOf(points: Map<number, Point>, titles: string[]): Pick<Scatter, "x" | "y"> {
  const [x, y] = titles.map((title, side) => ({
    title,
    range: rangeOf(Array.from(points.values(), (point) => point[side])),
  }));
  return { x, y };
}

/** Up and down at these thresholds, with lines at the thresholds. */
export function byDirection(
  kind: Kind,
  { points }: Scatter,
  table: ResultTable,
  comparison: ComparisonColumns,
  thresholds: Thresholds,
): Appearance {
  const directionOf = classifier(table, comparison, thresholds);
  const classes = { none: 0, flat: 0, up: 1, down: 2 };
  const folds = thresholds.fold > 0 ? [-thresholds.fold, thresholds.fold] : [0];
  const weakest = points.get(comparison.rows.findLast((row) => directionOf(row) !== "none") ?? -1);
  return {
    classes: Object.values(DIRECTIONS),
    classOf: (row) => classes[directionOf(row)],
    guides: kind === "volcano" ? { x: folds, y: weakest && [weakest[1]] } : { y: folds },
    strongest: (["up", "down"] as const).flatMap((direction) => strongest(table, comparison, thresholds, direction)),
  };
}

export function scatterChart(scatter: Scatter, appearance: Appearance, marks: Marks, width: number): Chart {
  const { classes, classOf, guides = {}, strongest = [] } = appearance;
  const { chosen = -1, found = [], cell = 1 } = marks;
  const mark = {
    colour: COLOURS.ink,
    ...(found.length > MAX_RINGS ? { size: 3 } : ({ shape: "ring", size: 12 } as const)),
  };
  const entries = [...classes.slice(1), classes[0], ...(found.length > 0 ? [{ ...mark, name: "searched" }] : [])];
  const key = legend(entries, width);
  const { box, ...size } = frameOf(width, { top: key.bottom });
  const { at, shapes } = axes(box, scatter.x, scatter.y);
  const clouds = classes.map((): Point[] => []);
  for (const [row, point] of scatter.points) clouds[classOf(row)].push(at(point));
  const isShown = (row: number): boolean => scatter.points.has(row);
  const centresOf = (rows: number[]): Point[] =>
    rows.filter(isShown).map((row) => at(scatter.points.get(row) as Point));
  const named = [...new Set([chosen, ...(found.length > 0 ? found : strongest)])]
    .filter(isShown)
    .slice(0, (box.width * box.height) / AREA_PER_LABEL);
  const [names, centres] = [shorten(named.map(scatter.nameOf), 24), centresOf(named)];
  const within = (values: number[] = [], { range }: Axis): number[] =>
    values.filter((value) => value > range[0] && value < range[1]);
  const dashed = [
    ...within(guides.x, scatter.x).map((x) => verticalLine(box, at([x, 0])[0])),
    ...within(guides.y, scatter.y).map((y) => horizontalLine(box, at([0, y])[1])),
  ];
  return {
    ...size,
    shapes: [
      key.shapes,
      shapes,
      clouds.map((cloud, i) => points(thin(cloud, cell), classes[i])),
      lines(dashed, COLOURS.soft, { isDashed: true }),
      found.length > 0 ? points(thin(centresOf(found), cell), mark) : points(centres, { ...mark, size: 11 }),
      points(centresOf([chosen]), { colour: COLOURS.ink, shape: "ring", size: 15 }),
      labels(
        box,
        names.map((name, i) => [name, centres[i]]),
        centres,
      ),
    ],
    find: (pointer) => {
      const row = nearest(scatter.points, at, pointer);
      return row === undefined ? undefined : { row, tooltip: scatter.describe(row) };
    },
  };
}

export function histogramChart(counts: number[], width: number): Chart {
  const frame = frameOf(width);
  const y: Axis = { title: "genes", range: [0, 1.05 * Math.max(1, ...counts)], isCount: true };
  const { at, shapes } = axes(frame.box, { title: "p-value", range: [0, 1] }, y);
  const bars = counts.map((count, bin) => {
    const [left, top] = at([bin / counts.length, count]);
    return { left: left + 0.5, top, width: frame.box.width / counts.length - 1, height: at([0, 0])[1] - top };
  });
  return { ...frame, shapes: [shapes, rectangles(bars, COLOURS.down)] };
}
