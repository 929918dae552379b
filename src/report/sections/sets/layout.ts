import { cellText, idOf, type ResultTable } from "../../../results/result-table.js";
import { STATIC_WIDTH } from "../../charts/svg.js";
import { choice, livePlot, picture } from "../../common/figures.js";
import { type Content, html, table as tableOf } from "../../common/html.js";
import { type Enrichment, type SetComparison, showNumber } from "../../common/page-data.js";
import type { SectionContext, Shown } from "../section.js";
import { setsChart, strongestSets } from "./charts.js";
import { driversOf, fdrOf, summarizeSets } from "./findings.js";

/** How many comparisons have a plot without JavaScript, and a line in the summary. */
const MAX_PICTURED = 4;
const MAX_SUMMARIZED = 12;
const DRIVERS_PRINTED = 8;
const STRONGEST = "The sets with the smallest FDR. The table below has the same sets.";

/** What is `live` is filled by page/explorer.ts, and then takes the place of what is `still`. */
export function layOutSets(
  table: ResultTable,
  enrichment: Enrichment,
  methods: string[],
  context: SectionContext,
): Shown {
  const { id, part } = context;
  const { comparisons, alpha } = enrichment;
  const titles = comparisons.map(({ name, title }): [string, string] => [name, title]);
  const live = part("Strongest", [
    comparisons.length > 1 && html`<p class="controls">${choice(id("comparison"), "Comparison", titles)}</p>`,
    html`<div id="${id("summary")}" aria-live="polite"></div><div class="plots three">${[
      livePlot(id("strongest"), "The strongest sets", STRONGEST),
      livePlot(
        id("volcano"),
        "The chosen set in the volcano plot",
        "The chosen set's genes among all. They are listed next.",
      ),
      html`<div id="${id("set")}" class="chosen-set"></div>`,
    ]}</div>`,
  ]);
  const still = comparisons.map((comparison, i) =>
    part(
      comparisons.length > 1 ? `Strongest: ${comparison.title}` : "Strongest",
      showStatic(table, enrichment, comparison, i < MAX_PICTURED),
    ),
  );
  const more = comparisons.length - MAX_SUMMARIZED;
  return {
    summary: [
      comparisons.slice(0, MAX_SUMMARIZED).map((comparison) => summarizeSets(comparison, alpha)),
      more > 0 && html`<p class="soft">The section on sets has ${more} more.</p>`,
    ],
    beforeTable: html`<div class="live">${live}</div><div class="still">${still}</div>\n`,
    subject: "gene sets",
    tableTitle: "All sets",
    tableNote:
      "FDR decides whether a set is a hit. Hits that share over half of the smaller one's genes are folded under the best of them; a search finds those too.",
    methods:
      methods.length > 0 &&
      html`<p id="${id("methods")}">${methods.join(" ")} A set was called a hit at an FDR below ${alpha}.</p>`,
  };
}

function showStatic(table: ResultTable, enrichment: Enrichment, comparison: SetComparison, pictured: boolean): Content {
  const strongest = strongestSets(table, enrichment, comparison);
  const rows = strongest.map((row) => [
    idOf(table, row),
    cellText(table.columns[enrichment.columns.direction], row),
    showNumber(fdrOf(table, enrichment, row)),
    driversOf(table, enrichment, row).slice(0, DRIVERS_PRINTED).join(", "),
  ]);
  return [
    tableOf([["set", "direction", "FDR", "strongest genes"], ...rows], "wraps"),
    pictured &&
      html`<div class="plots three">${picture("The strongest sets", setsChart(table, enrichment, strongest, STATIC_WIDTH))}</div>`,
  ];
}
