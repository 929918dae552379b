// The figures of samples that the quality control and the analyses share.
import type { SampleSheet } from "../../../results/result-table.js";
import { barChart, MAX_NAMED_SAMPLES } from "../../charts/bars.js";
import { groupBy } from "../../charts/groups.js";
import { STATIC_WIDTH } from "../../charts/svg.js";
import { choice, livePlot, note, picture } from "../../common/figures.js";
import { type Content, html } from "../../common/html.js";
import type { SamplePca } from "../../common/page-data.js";
import type { SectionContext } from "../section.js";
import { pcaChart } from "./pca-chart.js";

export function pcaFigures(samples: SamplePca, column: string | undefined, { id }: SectionContext): Content {
  const caption = html`PCA${columnChoice(id("colour"), "coloured by", samples)}`;
  return (
    samples.pca && [
      livePlot(id("pca"), caption, "The samples' first two principal components", { kind: "live" }),
      picture("PCA", pcaChart(samples, column, STATIC_WIDTH), { kind: "still" }),
    ]
  );
}

export function barFigure(
  caption: string,
  bars: { values: number[]; title: string },
  samples: SampleSheet,
  column: string | undefined,
): Content {
  const { names } = samples;
  const below =
    names.length > MAX_NAMED_SAMPLES && note(`Past ${MAX_NAMED_SAMPLES} samples, only the table names them.`);
  return picture(caption, barChart({ ...bars, names }, groupBy(samples, column), STATIC_WIDTH), { below });
}

export function columnChoice(id: string, label: string, { sheet }: SampleSheet): Content {
  const columns = sheet.map(({ name }) => name);
  return columns.length > 0 && [" ", choice(id, label, columns)];
}
