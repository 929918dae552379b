import { axes, frameOf } from "../../../charts/axes.js";
import { shorten, widest } from "../../../charts/names.js";
import { type Chart, COLOURS, FONT_SIZE, lines, type Point, points, rectangles, text } from "../../../charts/svg.js";
import { withCommas } from "../../../common/page-data.js";

const ROW_HEIGHT = 18;
const MIN_BAR_SLOT = 20;

/** An UpSet plot: a bar for each choice of comparisons, above dots that say which those are. */
export function upsetChart(
  comparisons: string[],
  intersections: { isIn: boolean[]; count: number }[],
  width: number,
): Chart {
  const names = shorten(comparisons, Math.floor(width / 18));
  const left = Math.max(54, widest(names, FONT_SIZE) + 14);
  const { box, ...size } = frameOf(Math.max(width, left + 160), { left, bottom: ROW_HEIGHT * names.length + 14 });
  const shown = intersections.slice(0, box.width / MIN_BAR_SLOT);
  const slot = box.width / Math.max(1, shown.length);
  const counts = shown.map(({ count }) => withCommas(count));
  const isUpright = widest(counts, 10) > slot - 2;
  const { at, shapes } = axes(
    box,
    { range: [-0.5, shown.length - 0.5] },
    { title: "hits in just these", range: [0, (isUpright ? 1.25 : 1.1) * (shown[0]?.count ?? 1)], isCount: true },
  );
  const floor = box.top + box.height;
  const levelOf = (comparison: number): number => floor + 4 + ROW_HEIGHT * (comparison + 0.5);
  const bars = shown.map(({ isIn, count }, i) => {
    const [x, top] = at([i, count]);
    const dots = (wanted: boolean): Point[] =>
      isIn.flatMap((is, k): Point[] => (is === wanted ? [[x, levelOf(k)]] : []));
    const [filled, half] = [dots(true), Math.min(22, 0.38 * slot)];
    return [
      rectangles([{ left: x - half, top, width: 2 * half, height: floor - top }], COLOURS.down),
      text(
        [x, top - (isUpright ? 3 : 7)],
        counts[i],
        isUpright ? { size: 10, angle: -90 } : { size: 10, anchor: "middle" },
      ),
      points(dots(false), { colour: "#dde1e8", size: 10 }),
      lines([[filled[0], filled[filled.length - 1]]], COLOURS.ink, { width: 2 }),
      points(filled, { colour: COLOURS.ink, size: 10 }),
    ];
  });
  const leftOut = intersections.length - shown.length;
  const remark = shown.length === 0 ? "no hits" : leftOut > 0 && `${leftOut} smaller bars are left out`;
  return {
    ...size,
    shapes: [
      shapes,
      bars,
      names.map((name, k) => text([left - 5, levelOf(k)], name, { anchor: "end" })),
      remark && text([box.left + box.width - 6, box.top + 12], remark, { anchor: "end", colour: COLOURS.soft }),
    ],
  };
}
