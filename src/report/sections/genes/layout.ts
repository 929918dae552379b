import type { DifferentialExpression } from "../../../results/describe.js";
import type { Experiment } from "../../../results/experiment.js";
import type { ResultTable } from "../../../results/result-table.js";
import { STATIC_WIDTH } from "../../charts/svg.js";
import { choice, livePlot, note, picture } from "../../common/figures.js";
import { type Content, folded, html, table as tableOf } from "../../common/html.js";
import { type Analysis, type Comparison, type Samples, showNumber } from "../../common/page-data.js";
import { barFigure, columnChoice, pcaFigures } from "../samples/figures.js";
import type { SectionContext, Shown } from "../section.js";
import { dispersionChart } from "./dispersion-chart.js";
import { describeCutOff, showHits, summarize } from "./findings.js";
import { byDirection, histogramChart, type Kind, scatterChart, scatterOf } from "./gene-charts.js";

/** How many comparisons have plots without JavaScript. Those are thinned to a point in so many pixels a side. */
const STATIC = { comparisons: 4, cell: 3.5 };
const TITLES = { volcano: "Volcano plot", ma: "MA plot" };

/** What is `live` is filled by page/explorer.ts, and then takes the place of what is `still`. */
export function layOut(
  table: ResultTable,
  analysis: Analysis,
  expression: DifferentialExpression,
  methods: string,
  context: SectionContext,
): Shown {
  const { id, part } = context;
  const { comparisons, thresholds, samples } = analysis;
  const names = comparisons.map(({ name }) => name);
  const summary = html`<div class="live">${names.length > 1 && html`<p class="controls">${choice(id("comparison"), "Comparison", names)}</p>`}<div id="${id("summary")}" aria-live="polite"></div></div>
<div class="still">${comparisons.map((comparison) => summarize(table, analysis, comparison, thresholds))}</div>\n`;
  const guess =
    samples &&
    !expression.model.samples &&
    html`<p class="omissions">The script's fit was not found. Counts and plots of samples show all ${samples.names.length} samples of the input, whether or not the script used them.</p>`;
  const live = [
    part("Strongest hits", html`<div id="${id("hits")}"></div>`),
    part("Plots", [guess, showThresholds(analysis, context), showPlots(samples, context)]),
  ];
  const still = comparisons.map((own, i) => showStatic(table, analysis, own, i < STATIC.comparisons, context));
  const leftOut =
    comparisons.length > STATIC.comparisons &&
    html`<p class="omissions">Without JavaScript, only the first ${STATIC.comparisons} comparisons have plots.</p>`;
  const heatmap = samples && [
    html`<p id="${id("mapped")}" class="soft"></p>`,
    livePlot(id("heatmap"), "", "The listed genes' counts in each sample, as z-scores", { kind: "wide" }),
  ];
  return {
    summary,
    beforeTable: html`<div class="live">${live}</div><div class="still">${still}${leftOut}</div>\n`,
    afterTable: [
      html`<div class="live">${part("Heatmap", heatmap)}${names.length > 1 && showOverlap(names, context)}</div>`,
      part("Diagnostics", [html`<div class="still">${guess}</div>`, showDiagnostics(analysis, expression, context)]),
    ],
    methods: html`<p id="${id("methods")}">${methods} <span id="${id("cut-off")}">${describeCutOff(analysis, comparisons[0], thresholds)}</span></p>`,
  };
}

function showThresholds({ thresholds }: Analysis, { id }: SectionContext): Content {
  const box = (name: "fdr" | "fold"): Content =>
    html`<input id="${id(name)}" class="number" inputmode="decimal" autocomplete="off" value="${thresholds[name]}" placeholder="${thresholds[name]}" aria-describedby="${id(`${name}-problem`)}">`;
  const problem = (name: string): Content =>
    html`<span id="${id(`${name}-problem`)}" class="failed" role="alert"></span>`;
  return html`<p class="controls"><span><label><span id="${id("measure")}"></span> below ${box("fdr")}</label> ${problem("fdr")}</span> <span><label>log2 fold change of at least ${box("fold")}</label> <span id="${id("fold-meaning")}" class="soft"></span> ${problem("fold")}</span></p>`;
}

function showPlots(samples: Samples | undefined, { id }: SectionContext): Content {
  const counts =
    samples &&
    livePlot(
      id("counts"),
      html`<span id="${id("gene")}" aria-live="polite"></span>${columnChoice(id("group"), "by", samples)}`,
      "The chosen gene's normalized counts by group. The numbers follow.",
      { below: [html`<p id="${id("figures")}"></p>`, folded("The numbers", html`<div id="${id("numbers")}"></div>`)] },
    );
  return html`<div class="plots three">${[
    livePlot(
      id("volcano"),
      TITLES.volcano,
      "Each gene's p-value by its fold change. The table below has the same genes.",
    ),
    livePlot(id("ma"), TITLES.ma, "Each gene's fold change by its level. The table below has the same genes."),
    counts,
  ]}</div>`;
}

function showOverlap(names: string[], { id, part }: SectionContext): Content {
  const figures = [
    livePlot(
      id("upset"),
      "Shared hits",
      "How many hits each choice of the comparisons shares. The table above has each pair.",
    ),
    livePlot(
      id("folds"),
      html`Fold changes ${choice(id("against"), "against", names)}`,
      "Each gene's fold change in this comparison and in the other",
    ),
  ];
  return part("Comparisons side by side", [
    html`<div id="${id("overlap")}"></div><div class="plots">${figures}</div>`,
    note(
      "A gene that is a hit in only one comparison need not differ between the two: that takes a test of their interaction. Comparisons that share samples also share their noise. The table's “Show” lists the shared hits.",
    ),
  ]);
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
  const plot = (kind: Kind): Content => {
    const scatter = scatterOf(kind, table, comparison);
    const appearance = byDirection(kind, scatter, table, comparison, thresholds);
    return picture(TITLES[kind], scatterChart(scatter, appearance, { cell: STATIC.cell }, STATIC_WIDTH));
  };
  return part(comparisons.length > 1 ? `Strongest hits: ${name}` : "Strongest hits", [
    showHits(table, comparison, thresholds, false),
    pictured &&
      html`<div class="plots three">${kinds.map(plot)}${histogram.length > 0 && picture("P-values", histogramChart(histogram, STATIC_WIDTH))}</div>`,
  ]);
}

function showDiagnostics(
  { comparisons: [first], samples }: Analysis,
  { experiment, dispersions }: DifferentialExpression,
  context: SectionContext,
): Content {
  const { id } = context;
  const below = note(
    first.lfc
      ? "A test against a fold change piles up p-values near 1, with a peak at 0 if genes differ by more."
      : "A sound test gives a flat floor, with a peak at 0 if genes differ.",
  );
  return [
    html`<div class="plots four">${[
      samples && pcaFigures(samples, first.group, context),
      experiment && barFigure("Library sizes", { values: experiment.sizes, title: "counts" }, experiment, first.group),
      livePlot(id("histogram"), "P-values", "Histogram of the p-values", { kind: "live", below }),
      dispersions && picture("Dispersions", dispersionChart(dispersions)),
    ]}</div>`,
    !dispersions &&
      note(
        "Dispersions are left out, since the script's variables hold no single fit that has them and matches the table.",
      ),
    experiment && samples && folded("The samples in numbers", showSamples(experiment, samples, id("samples"))),
  ];
}

function showSamples({ sizes, scale }: Experiment, { names, sheet: all, pca }: Samples, id: string): Content {
  const sheet = all.filter(({ isAdded }) => !isAdded);
  const header = ["sample", "library size", "scale", ...(pca ? ["PC1", "PC2"] : []), ...sheet.map(({ name }) => name)];
  const rows = names.map((name, j) => [
    name,
    ...[sizes[j], scale[j], ...(pca?.points[j] ?? [])].map(showNumber),
    ...sheet.map(({ values }) => values[j] ?? "NA"),
  ]);
  return html`<div id="${id}">${tableOf([header, ...rows], "numbers")}</div>`;
}
