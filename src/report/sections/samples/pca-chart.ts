import { axes, frameOf, rangeOf } from "../../charts/axes.js";
import { groupBy } from "../../charts/groups.js";
import { legend } from "../../charts/legend.js";
import { shorten } from "../../charts/names.js";
import { labels, nearest } from "../../charts/scatter.js";
import { type Chart, COLOURS, type Point, points } from "../../charts/svg.js";
import type { SamplePca } from "../../common/page-data.js";

/** Samples are named while each has so many pixels of the plot's width. Flagged ones always are. */
const WIDTH_PER_NAME = 24;

export function pcaChart(samples: SamplePca, column: string | undefined, width: number): Chart {
  const { names, flagged = [], pca: { points: given = [], shares = [] } = {} } = samples;
  // Two samples have one component, and the second is rounding error.
  const scores = given.map(([x, y]): Point => [x, shares[1] > 1e-12 ? y : 0]);
  const grouping = groupBy(samples, column);
  const ring = { colour: COLOURS.ink, shape: "ring", size: 15 } as const;
  const entries = [...grouping.legend, ...(flagged.length > 0 ? [{ ...ring, name: "flagged" }] : [])];
  const key = legend(entries, width, { title: grouping.legend.length > 0 ? column : "" });
  const frame = frameOf(width, { top: key.bottom });
  const [x, y] = [0, 1].map((side) => ({
    title: `PC${side + 1}: ${Math.round(shares[side] * 100)}% of the variance`,
    range: rangeOf(scores.map((score) => score[side])),
  }));
  const { at, shapes } = axes(frame.box, x, y);
  const [centres, short] = [scores.map(at), shorten(names, 18)];
  const named = new Set([...flagged, ...(names.length * WIDTH_PER_NAME <= width ? names.keys() : [])]);
  const centresOf = (members: number[]): Point[] => members.map((sample) => centres[sample]);
  return {
    ...frame,
    shapes: [
      key.shapes,
      shapes,
      grouping.groups.map((group) => points(centresOf(group.members), { ...group, size: 9 })),
      points(centresOf(flagged), ring),
      labels(
        frame.box,
        [...named].map((sample) => [short[sample], centres[sample]]),
        centres,
      ),
    ],
    find: (pointer) => {
      const sample = nearest(scores.entries(), at, pointer) ?? -1;
      const group = grouping.groups.find(({ members }) => members.includes(sample));
      return group && { tooltip: `${names[sample]}: ${group.name}` };
    },
  };
}
