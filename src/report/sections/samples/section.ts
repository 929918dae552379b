import type { QualityControl } from "../../../results/quality-control.js";
import { MAX_NAMED_SAMPLES } from "../../charts/bars.js";
import { annotationsOf } from "../../charts/groups.js";
import { heatmapChart } from "../../charts/heatmap.js";
import { COLOURS, STATIC_WIDTH } from "../../charts/svg.js";
import { note, picture } from "../../common/figures.js";
import { type Content, html, list } from "../../common/html.js";
import type { Section } from "../section.js";
import { barFigure, pcaFigures } from "./figures.js";

const WIDE = 760;

/** The samples' quality control: its findings and its plots. Any other table of samples stays a plain one. */
export const show: Section = async ({ qc, methods }, context) => {
  if (!qc) return undefined;
  const { names, sheet, group, pca, flagged, findings } = qc;
  const samples = { names, sheet, pca, flagged };
  const figures = [
    pcaFigures(samples, group, context),
    barFigure("Library sizes", { values: qc.sizes, title: "reads" }, samples, group),
    barFigure("Genes detected", { values: qc.detected, title: "genes with a read" }, samples, group),
    showDistances(qc),
    showAssociations(qc),
  ];
  return {
    summary: html`<p class="lead">${findings[0]}</p>${list(findings.slice(1))}`,
    beforeTable: context.part("Plots", html`<div class="plots three">${figures}</div>`),
    tableTitle: "The samples",
    methods: html`<p>${methods.join(" ")}</p>`,
    subject: "quality control",
    qc: { samples, group },
  };
};

function showDistances(qc: QualityControl): Content {
  const { names, distances, clustered, group } = qc;
  if (names.length > MAX_NAMED_SAMPLES)
    return note(`The distances between samples are not drawn, past ${MAX_NAMED_SAMPLES} samples.`);
  const ordered = clustered.map((sample) => names[sample]);
  const farthest = Math.max(...distances.map((row) => Math.max(...row))) || 1;
  const chart = heatmapChart(
    {
      rows: ordered,
      columns: ordered,
      valueAt: (row, column) => distances[clustered[row]][clustered[column]],
      scale: { title: "Distance", values: [0, farthest], colours: ["#06304f", "#fff"] },
      annotations: annotationsOf(qc, clustered, group),
    },
    Math.min(WIDE, 120 + 26 * names.length),
  );
  const below = note("Dark squares are samples that are alike. Replicates should stand together.");
  return picture("Distances between samples", chart, { kind: chart.width > STATIC_WIDTH ? "wide" : "", below });
}

function showAssociations({ associations }: QualityControl): Content {
  if (associations.length === 0) return false;
  const [rows, columns] = (["column", "component"] as const).map((key) => [
    ...new Set(associations.map((association) => association[key])),
  ]);
  const valueAt = (i: number, j: number): number =>
    associations.find(({ column, component }) => column === rows[i] && component === columns[j])?.r_squared ??
    Number.NaN;
  const scale = { title: "Share of a component's variance (R²)", values: [0, 1], colours: ["#fff", COLOURS.down] };
  const chart = heatmapChart({ rows, columns, valueAt, scale, showsValues: true }, STATIC_WIDTH);
  const below = note("A column with many values, such as the subject, explains much by chance alone.");
  return picture("What explains the components", chart, { below });
}
