import { axes, frameOf } from "./axes.js";
import { asSquares, type Grouping } from "./groups.js";
import { legend } from "./legend.js";
import { shorten, widest } from "./names.js";
import { type Chart, rectangles, text } from "./svg.js";

/** With more samples than this, a plot that named them all would be several pages long. */
export const MAX_NAMED_SAMPLES = 120;
const NAME = { size: 10, height: 12 };
const MIN_HEIGHT = 240;

/** A bar for each sample, group by group. */
export function barChart(
  { names, values, title }: { names: string[]; values: number[]; title: string },
  grouping: Grouping,
  width: number,
): Chart {
  const key = legend(asSquares(grouping.legend), width, { title: grouping.column });
  const shown = names.length <= MAX_NAMED_SAMPLES ? shorten(names, 24) : [];
  const left = widest(shown, NAME.size) + 14;
  const inside = Math.max(MIN_HEIGHT, NAME.height * shown.length);
  const frame = frameOf(Math.max(width, left + 200), { left, top: key.bottom, inside });
  const range: [number, number] = [0, 1.04 * Math.max(1, ...values)];
  const { at, shapes } = axes(frame.box, { title, range, isCount: true }, { range: [names.length, 0] });
  const step = inside / names.length;
  const positions = new Map(grouping.groups.flatMap(({ members }) => members).map((sample, i) => [sample, i + 0.5]));
  const endOf = (sample: number): [number, number] => at([values[sample], positions.get(sample) ?? 0]);
  const height = Math.min(24, shown.length > 0 ? 0.8 * step : step);
  const bars = grouping.groups.map(({ members, colour }) =>
    rectangles(
      members.map(endOf).map(([x, y]) => ({ left, top: y - height / 2, width: x - left, height })),
      colour,
    ),
  );
  const labels = shown.map((name, sample) =>
    text([left - 5, endOf(sample)[1]], name, { size: NAME.size, anchor: "end" }),
  );
  return { ...frame, shapes: [key.shapes, shapes, bars, labels] };
}
