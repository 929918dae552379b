// The plots of normalized counts: one gene's, and the heatmap of many.
import { valueAt } from "../../../results/result-table.js";
import { axes, frameOf, rangeOf } from "../../charts/axes.js";
import { annotationsOf, type Grouping } from "../../charts/groups.js";
import { heatmapChart } from "../../charts/heatmap.js";
import { clip, shorten, textWidth, widest } from "../../charts/names.js";
import { nearest } from "../../charts/scatter.js";
import { type Box, type Chart, COLOURS, FONT_SIZE, lines, type Point, points, text } from "../../charts/svg.js";
import type { Content } from "../../common/html.js";
import { type Samples, showNumber } from "../../common/page-data.js";

/** A gene's row in the table, and what it is called. */
export interface Gene {
  row: number;
  name: string;
}

const SLANT = 40;
const Z_SCALE = {
  title: "z-score of log2(normalized count + 1)",
  values: [-2, 0, 2],
  colours: [COLOURS.down, "#fff", COLOURS.up],
};

/** NaN throughout for a gene whose counts are not in the page. */
export function normalizedCounts({ counts, scale, geneOf }: Samples, row: number): number[] {
  return counts.map((ofSample, j) => (geneOf[row] >= 0 ? valueAt(ofSample, geneOf[row]) / scale[j] : Number.NaN));
}

/** The counts of one gene: by the value of a column that is a scale, or else group by group, with a line at each mean. */
export function countsChart(samples: Samples, grouping: Grouping, gene: Gene, width: number): Chart {
  const counts = normalizedCounts(samples, gene.row);
  const { column = "", isRange } = grouping;
  const groups = grouping.groups
    .filter(({ name }) => !isRange || name !== "NA")
    .map((group) => ({ ...group, members: group.members.filter((sample) => Number.isFinite(counts[sample])) }));
  const places = new Map<number, Point>();
  for (const [i, { name, members }] of groups.entries())
    for (const [k, sample] of members.entries())
      places.set(sample, [isRange ? Number(name) : i + 0.6 * ((k + 0.5) / members.length - 0.5), counts[sample]]);
  const names = isRange ? [] : groups.map(({ name }) => name);
  const below = groupLabels(shorten(names, 20), frameOf(width).box);
  const { box, ...size } = frameOf(width, { bottom: 42 + below.depth });
  const top = 1.08 * Math.max(1, ...Array.from(places.values(), ([, count]) => count));
  const { at, shapes } = axes(
    box,
    isRange
      ? { title: "", range: rangeOf(groups.map(({ name }) => Number(name))) }
      : { range: [-0.5, groups.length - 0.5] },
    { title: `${clip(gene.name, 20)}, normalized counts`, range: [-0.03 * top, top], isCount: true },
  );
  const drawn = groups.map(({ members, ...style }, i) => {
    const mean = members.reduce((sum, sample) => sum + counts[sample], 0) / members.length;
    const centres = members.map((sample) => at(places.get(sample) as Point));
    return [
      !isRange && members.length > 0 && lines([[at([i - 0.3, mean]), at([i + 0.3, mean])]], COLOURS.soft, { width: 2 }),
      points(centres, { ...style, size: 9 }),
    ];
  });
  const title = text([box.left + box.width / 2, size.height - 12], clip(column, 40), { size: 12, anchor: "middle" });
  return {
    ...size,
    shapes: [shapes, drawn, below.draw(box.top + box.height), title],
    find: (pointer) => {
      const sample = nearest(places, at, pointer);
      return sample === undefined ? undefined : { tooltip: `${samples.names[sample]}: ${showNumber(counts[sample])}` };
    },
  };
}

/** Names lie level if they fit. Else they slant, unless they would then touch each other or leave the plot. */
function groupLabels(names: string[], { left, width }: Box): { depth: number; draw: (top: number) => Content } {
  const [slot, longest] = [width / names.length, widest(names, FONT_SIZE)];
  const centreOf = (i: number): number => left + (i + 0.5) * slot;
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const canSlant =
    slot > 2 * FONT_SIZE &&
    names.every((name, i) => textWidth(name, FONT_SIZE) * Math.cos(radians(SLANT)) < centreOf(i));
  const slant = longest < slot - 4 ? 0 : canSlant ? SLANT : 90;
  const style = slant > 0 ? ({ anchor: "end", angle: -slant } as const) : ({ anchor: "middle" } as const);
  const step = Math.ceil(FONT_SIZE / slot);
  return {
    depth: longest * Math.sin(radians(slant)),
    draw: (top) =>
      names.map((name, i) => i % step === 0 && text([centreOf(i), top + (slant > 0 ? 7 : 11)], name, style)),
  };
}

/** Genes by samples, which stand group by group. */
export function genesHeatmap(samples: Samples, { groups, column }: Grouping, genes: Gene[], width: number): Chart {
  const order = groups.flatMap(({ members }) => members);
  const counts = genes.map(({ row }) => normalizedCounts(samples, row)).map((all) => order.map((j) => all[j]));
  const scores = counts.map((own) => zScores(own.map((count) => Math.log2(count + 1))));
  return heatmapChart(
    {
      rows: genes.map(({ name }) => name),
      columns: order.map((j) => samples.names[j]),
      valueAt: (i, j) => scores[i][j],
      scale: Z_SCALE,
      annotations: annotationsOf(samples, order, column),
      describe: (i, j) => ({
        row: genes[i].row,
        tooltip: `${genes[i].name} in ${samples.names[order[j]]}: normalized count ${showNumber(counts[i][j])}, z-score ${scores[i][j].toFixed(2)}`,
      }),
    },
    width,
  );
}

/** A gene that does not vary is 0 throughout. */
function zScores(values: number[]): number[] {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const deviation = Math.sqrt(known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (known.length - 1));
  return values.map((value) => (deviation > 1e-12 ? (value - mean) / deviation : 0 * value));
}
