import { idOf, type ResultTable } from "../../../results/result-table.js";
import { axes, frameOf, verticalLine } from "../../charts/axes.js";
import { legend } from "../../charts/legend.js";
import { shorten, textWidth } from "../../charts/names.js";
import { type Chart, COLOURS, FONT_SIZE, lines, points, rectangles, text } from "../../charts/svg.js";
import type { SetComparison } from "../../common/page-data.js";
import { type Appearance, DIRECTIONS } from "../genes/gene-charts.js";
import { type Columns, fdrOf, verdictOf } from "./findings.js";

const SETS_PLOTTED = 10;
const GENES_NAMED = 8;
const LINE_HEIGHT = 26;
const VERDICTS = { ...DIRECTIONS, none: { ...DIRECTIONS.none, name: "no hit" } };

/** The rows of the best sets that are not folded. */
export function strongestSets(table: ResultTable, enrichment: Columns, { rows, foldedUnder }: SetComparison): number[] {
  return [...rows].filter((row, i) => foldedUnder[i] < 0 && fdrOf(table, enrichment, row) >= 0).slice(0, SETS_PLOTTED);
}

/** Each set is a line with its name above it, where a long name has room. */
export function setsChart(table: ResultTable, enrichment: Columns, rows: number[], width: number): Chart {
  const threshold = -Math.log10(enrichment.alpha);
  const lengths = rows.map((row) => -Math.log10(Math.max(fdrOf(table, enrichment, row), 1e-300)));
  const key = legend([VERDICTS.up, VERDICTS.down, VERDICTS.none], width);
  const { box, ...size } = frameOf(width, { left: 14, top: key.bottom, inside: LINE_HEIGHT * SETS_PLOTTED });
  const { at, shapes } = axes(
    box,
    { title: "-log10 FDR", range: [0, 1.06 * Math.max(threshold, ...lengths) || 1] },
    { range: [SETS_PLOTTED, 0] },
  );
  const names = shorten(
    rows.map((row) => idOf(table, row).replace(/^GO:\d+ (?=.)/, "")),
    Math.floor(box.width / 7.5),
  );
  const sets = rows.map((row, i) => {
    const style = VERDICTS[verdictOf(table, enrichment, row)];
    const [start, end] = [0, lengths[i]].map((length) => at([length, i + 0.78]));
    const behind = { left: start[0] + 2, top: start[1] - 17, width: textWidth(names[i], FONT_SIZE), height: 13 };
    return [
      rectangles([behind], "#fff", { opacity: 0.8 }),
      lines([[start, end]], style.colour, { width: 1.5 }),
      points([end], { ...style, size: 9 }),
      text([start[0] + 4, start[1] - 10], names[i]),
    ];
  });
  return {
    ...size,
    shapes: [
      key.shapes,
      shapes,
      lines([verticalLine(box, at([threshold, 0])[0])], COLOURS.soft, { isDashed: true }),
      sets,
    ],
    find: ([, y]) => {
      const row = rows[Math.floor((y - box.top) / LINE_HEIGHT)];
      return row === undefined ? undefined : { row, tooltip: idOf(table, row) };
    },
  };
}

/** Only one set's genes stand out. They are in the order in which they get labels. */
export function byMembership(members: number[], colour: string): Appearance {
  const isMember = new Set(members);
  return {
    classes: [DIRECTIONS.none, { name: "in the set", colour, size: 6 }],
    classOf: (gene) => Number(isMember.has(gene)),
    strongest: members.slice(0, GENES_NAMED),
  };
}
