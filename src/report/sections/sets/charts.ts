import { idOf, type ResultTable } from "../../../results/result-table.js";
import { axis, type Chart, COLOURS, chart, clip, legend, pointSeries, within } from "../../common/chart.js";
import type { SetComparison } from "../../common/page-data.js";
import type { Point } from "../../common/points.js";
import { marksOf, type Scatter } from "../genes/gene-charts.js";
import { type Columns, fdrOf, verdictOf } from "./findings.js";

const SETS_PLOTTED = 10;
const GENES_NAMED = 8;
const SYMBOLS = { up: "triangle", down: "diamond", none: "circle" };

/** The best sets that are not folded, from the top down. */
export function strongestSets(
  table: ResultTable,
  enrichment: Columns,
  { rows, foldedUnder }: SetComparison,
): Map<number, Point> {
  const shown = [...rows]
    .filter((row, i) => foldedUnder[i] < 0 && fdrOf(table, enrichment, row) >= 0)
    .slice(0, SETS_PLOTTED);
  return new Map(shown.map((row, i) => [row, [-Math.log10(Math.max(fdrOf(table, enrichment, row), 1e-300)), -i]]));
}

/** Each set is a line with its name above it, where a long name has room. */
export function setsChart(table: ResultTable, enrichment: Columns, points: Map<number, Point>): Chart {
  const threshold = -Math.log10(enrichment.alpha);
  const longest = Math.max(threshold, ...[...points.values()].map(([x]) => x));
  const line = (color: string, type: "solid" | "dashed"): object => ({ lineStyle: { color, type, width: 1.5 } });
  const ofVerdict = (verdict: keyof typeof SYMBOLS): Point[] =>
    [...points].flatMap(([row, point]) => (verdictOf(table, enrichment, row) === verdict ? [point] : []));
  const stems = [...points].map(([row, [x, y]]) => [
    { coord: [0, y], ...line(COLOURS[verdictOf(table, enrichment, row)], "solid") },
    { coord: [x, y] },
  ]);
  const name = (row: number): string => clip(idOf(table, row).replace(/^GO:\d+ (?=.)/, ""), 52);
  return chart({
    grid: { left: 18, right: 18, top: 30, bottom: 44 },
    xAxis: { ...within(axis("-log10 FDR"), [0, 1.06 * longest]), splitLine: { show: false } } as object,
    yAxis: { type: "value", show: false, min: 0.5 - SETS_PLOTTED, max: 0.7 },
    legend: legend(["up", "down", "no hit"]),
    series: [
      ...(["up", "down", "none"] as const).map((verdict) =>
        pointSeries(verdict === "none" ? "no hit" : verdict, ofVerdict(verdict), COLOURS[verdict], SYMBOLS[verdict], 9),
      ),
      {
        type: "scatter",
        symbolSize: 0.1,
        silent: true,
        z: 10,
        itemStyle: { opacity: 1 },
        data: [...points].map(([row, [, y]]) => ({ name: name(row), value: [0, y] })),
        label: {
          show: true,
          position: [3, -16],
          fontSize: 11,
          color: COLOURS.ink,
          textBorderColor: "#fff",
          textBorderWidth: 3,
          formatter: (item) => item.name,
        },
        markLine: {
          data: [...stems, { xAxis: threshold, ...line(COLOURS.none, "dashed") }] as object[],
          symbol: "none",
          label: { show: false },
          silent: true,
        },
      },
    ],
  });
}

/** A volcano plot in which only one set's genes stand out. `named` are those in the order in which they get labels. */
export function setVolcano(scatter: Scatter, named: number[], color: string): Chart {
  const { points, extent, thin } = scatter;
  const members = named.flatMap((row) => (points.has(row) ? [points.get(row) as Point] : []));
  return chart({
    xAxis: within(axis("log2 fold change"), extent[0]),
    yAxis: within(axis("-log10 p-value", 34), extent[1]),
    legend: legend(["in the set", "other"]),
    series: [
      pointSeries("other", thin([...points.values()]), COLOURS.none),
      { ...pointSeries("in the set", members, color, "circle", 6), z: 4 },
      marksOf(scatter, { fdr: 0, fold: 0 }, -1, named.slice(0, GENES_NAMED)),
    ],
  });
}
