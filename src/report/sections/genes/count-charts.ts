// The plots of normalized counts: one gene's, and the heatmap of many.
import { valueAt } from "../../../results/result-table.js";
import { axes, frameOf } from "../../charts/axes.js";
import { annotationsOf, groupBy } from "../../charts/groups.js";
import { heatmapChart } from "../../charts/heatmap.js";
import { clip, shorten, textWidth, widest } from "../../charts/names.js";
import { nearest } from "../../charts/scatter.js";
import { type Chart, COLOURS, FONT_SIZE, lines, type Point, points, text } from "../../charts/svg.js";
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

/** Each group's samples side by side, with a line at their mean. */
export function countsChart(samples: Samples, column: string | undefined, gene: Gene, width: number): Chart {
  const counts = normalizedCounts(samples, gene.row);
  const { groups } = groupBy(samples, column);
  const names = shorten(
    groups.map(({ name }) => name),
    20,
  );
  const { left, width: inside } = frameOf(width).box;
  const slot = inside / groups.length;
  const angle = angleOf(names, slot, left);
  const depth = angle ? widest(names, FONT_SIZE) * Math.sin((-angle * Math.PI) / 180) : 0;
  const { box, ...size } = frameOf(width, { bottom: 42 + depth });
  const top = 1.08 * Math.max(1, ...counts.filter(Number.isFinite));
  const { at, shapes } = axes(
    box,
    { range: [-0.5, groups.length - 0.5] },
    { title: `${clip(gene.name, 20)}, normalized counts`, range: [-0.03 * top, top], isCount: true },
  );
  const places = new Map<number, Point>();
  const drawn = groups.map((group, i) => {
    const known = group.members.filter((sample) => Number.isFinite(counts[sample]));
    for (const [k, sample] of known.entries())
      places.set(sample, [i + 0.6 * ((k + 0.5) / known.length - 0.5), counts[sample]]);
    const mean = known.reduce((sum, sample) => sum + counts[sample], 0) / known.length;
    const [x, y] = [at([i, 0])[0], box.top + box.height + (angle ? 7 : 11)];
    return [
      known.length > 0 && lines([[at([i - 0.3, mean]), at([i + 0.3, mean])]], COLOURS.soft, { width: 2 }),
      points(
        known.map((sample) => at(places.get(sample) as Point)),
        { ...group, size: 9 },
      ),
      i % Math.ceil(FONT_SIZE / slot) === 0 && text([x, y], names[i], { anchor: angle ? "end" : "middle", angle }),
    ];
  });
  return {
    ...size,
    shapes: [
      shapes,
      drawn,
      text([box.left + box.width / 2, size.height - 12], clip(column ?? "", 40), { size: 12, anchor: "middle" }),
    ],
    find: (pointer) => {
      const sample = nearest(places, at, pointer);
      return sample === undefined ? undefined : { tooltip: `${samples.names[sample]}: ${showNumber(counts[sample])}` };
    },
  };
}

/** Names lie level if they fit. Else they slant, unless they would then touch each other or leave the plot. */
function angleOf(names: string[], slot: number, margin: number): number | undefined {
  if (widest(names, FONT_SIZE) < slot - 4) return undefined;
  const reach = (name: string): number => textWidth(name, FONT_SIZE) * Math.cos((SLANT * Math.PI) / 180);
  const fits = slot > 2 * FONT_SIZE && names.every((name, i) => reach(name) < margin + (i + 0.5) * slot);
  return fits ? -SLANT : -90;
}

/** Genes by the samples `among`, which stand group by group. */
export function genesHeatmap(
  samples: Samples,
  among: number[],
  column: string | undefined,
  genes: Gene[],
  width: number,
): Chart {
  const isAmong = new Set(among);
  const order = groupBy(samples, column).groups.flatMap(({ members }) => members.filter((j) => isAmong.has(j)));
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
