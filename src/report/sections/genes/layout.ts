import type { DifferentialExpression } from "../../../results/describe.js";
import type { Experiment } from "../../../results/experiment.js";
import type { ResultTable } from "../../../results/result-table.js";
import { canvas, choice, figure } from "../../common/figures.js";
import { type Content, folded, html, table as tableOf } from "../../common/html.js";
import { type Analysis, type Comparison, type Samples, showNumber } from "../../common/page-data.js";
import { picture } from "../../picture.js";
import type { SectionContext, Shown } from "../section.js";
import { dispersionChart, STATIC_CELLS, sizesChart } from "./diagnostic-charts.js";
import { showHits, summarize } from "./findings.js";
import { histogramChart, type Kind, scatterChart, scatterOf } from "./gene-charts.js";
import { pcaChart } from "./sample-charts.js";

/** How many comparisons have pictures for print. */
const MAX_PICTURED = 4;
const TITLES = { volcano: "Volcano plot", ma: "MA plot" };

/** What is `live` is filled by page/explorer.ts, and then takes the place of what is `still`, except in print. */
export function layOut(
  table: ResultTable,
  analysis: Analysis,
  expression: DifferentialExpression,
  methods: string,
  context: SectionContext,
): Shown {
  const { id, part } = context;
  const { comparisons, thresholds, samples } = analysis;
  const summary = html`<div class="live">${
    comparisons.length > 1 &&
    html`<p class="controls">${choice(
      id("comparison"),
      "Comparison",
      comparisons.map(({ name }) => name),
    )}</p>`
  }<div id="${id("summary")}" aria-live="polite"></div></div>
<div class="still">${comparisons.map((comparison) => summarize(table, analysis, comparison, thresholds))}</div>\n`;
  const guess =
    samples &&
    !expression.model.samples &&
    html`<p class="omissions">The script's fit was not found. Counts and plots of samples show all ${samples.names.length} samples of the input, whether or not the script used them.</p>`;
  const live = [
    part("Strongest hits", html`<div id="${id("hits")}"></div>`),
    part("Plots", [
      guess,
      html`<p class="controls"><label><span id="${id("measure")}"></span> below <input id="${id("fdr")}" type="number" min="0" max="1" step="any" required value="${thresholds.fdr}"></label> <label>log2 fold change of at least <input id="${id("fold")}" type="number" min="0" step="any" required value="0"></label></p>`,
      html`<div class="plots three">${[
        figure(
          TITLES.volcano,
          canvas(id("volcano"), "Each gene's p-value by its fold change. The table below has the same genes."),
        ),
        figure(
          TITLES.ma,
          canvas(id("ma"), "Each gene's fold change by its level. The table below has the same genes."),
        ),
        samples &&
          figure(html`<span id="${id("gene")}" aria-live="polite"></span>${byColumn(id("group"), "by", samples)}`, [
            canvas(id("counts"), "The chosen gene's normalized counts by group. The numbers follow."),
            folded("The numbers", html`<div id="${id("numbers")}"></div>`),
          ]),
      ]}</div>`,
    ]),
  ];
  const still = comparisons.map((comparison, i) => showStatic(table, analysis, comparison, i < MAX_PICTURED, context));
  const leftOut =
    comparisons.length > MAX_PICTURED &&
    html`<p class="omissions">Without JavaScript, and in print, only the first ${MAX_PICTURED} comparisons have plots.</p>`;
  return {
    summary,
    beforeTable: html`<div class="live">${live}</div><div class="still">${still}${leftOut}</div>\n`,
    afterTable: [
      part("Diagnostics", [html`<div class="still">${guess}</div>`, showDiagnostics(analysis, expression, context)]),
      part("Methods", html`<p id="${id("methods")}">${methods}</p>`),
    ],
  };
}

function showStatic(
  table: ResultTable,
  { comparisons, thresholds }: Analysis,
  comparison: Comparison,
  pictured: boolean,
  { part }: SectionContext,
): Content {
  const kinds: Kind[] = comparison.level === undefined ? ["volcano"] : ["volcano", "ma"];
  const { histogram, name } = comparison;
  return part(comparisons.length > 1 ? `Strongest hits: ${name}` : "Strongest hits", [
    showHits(table, comparison, thresholds, false),
    pictured &&
      html`<div class="plots three">${[
        kinds.map((kind) =>
          figure(
            TITLES[kind],
            picture(scatterChart(scatterOf(kind, table, comparison, STATIC_CELLS), thresholds), TITLES[kind]),
          ),
        ),
        histogram.length > 0 && figure("P-values", picture(histogramChart(histogram), "Histogram of the p-values")),
      ]}</div>`,
  ]);
}

function showDiagnostics(
  { comparisons: [first], samples }: Analysis,
  { experiment, dispersions }: DifferentialExpression,
  { id }: SectionContext,
): Content {
  const pca = "The samples' first two principal components";
  return [
    html`<div class="plots four">${[
      samples?.pca && [
        figure(html`PCA${byColumn(id("colour"), "coloured by", samples)}`, canvas(id("pca"), pca), "live"),
        figure(`PCA${first.group ? `, by ${first.group}` : ""}`, picture(pcaChart(samples, first.group), pca), "still"),
      ],
      experiment && figure("Library sizes", picture(sizesChart(experiment), "Each sample's total count")),
      figure(
        "P-values",
        [
          canvas(id("histogram"), "Histogram of the p-values"),
          html`<p class="soft">A sound test gives a flat floor, with a peak at 0 if genes differ.</p>`,
        ],
        "live",
      ),
      dispersions &&
        figure(
          "Dispersions",
          picture(dispersionChart(dispersions), "Each gene's dispersion by its level, and the trend"),
        ),
    ]}</div>`,
    !dispersions &&
      html`<p class="soft">Dispersions are left out, since the script's variables hold no single fit that has them and matches the table.</p>`,
    experiment && samples && folded("The samples in numbers", showSamples(experiment, samples, id("samples"))),
  ];
}

function showSamples({ sizes, scale }: Experiment, { names, sheet, pca }: Samples, id: string): Content {
  const header = ["sample", "library size", "scale", ...(pca ? ["PC1", "PC2"] : []), ...sheet.map(({ name }) => name)];
  const rows = names.map((name, j) => [
    name,
    ...[sizes[j], scale[j], ...(pca?.points[j] ?? [])].map(showNumber),
    ...sheet.map(({ values }) => values[j] ?? "NA"),
  ]);
  return html`<div id="${id}">${tableOf([header, ...rows], "numbers")}</div>`;
}

function byColumn(id: string, label: string, { sheet }: Samples): Content {
  return (
    sheet.length > 0 && [
      " ",
      choice(
        id,
        label,
        sheet.map(({ name }) => name),
      ),
    ]
  );
}
