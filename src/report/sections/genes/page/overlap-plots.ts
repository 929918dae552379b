import { nameOf, numbersIn, type ResultTable, valueAt } from "../../../../results/result-table.js";
import { shorten } from "../../../charts/names.js";
import { isFinitePoint } from "../../../charts/scatter.js";
import { COLOURS, type Point } from "../../../charts/svg.js";
import { note } from "../../../common/figures.js";
import { table as tableOf } from "../../../common/html.js";
import { type Comparison, showNumber, type Thresholds, withCommas } from "../../../common/page-data.js";
import { type Elements, fill } from "../../../page/dom.js";
import { Plot } from "../../../page/figures/plot.js";
import { type Appearance, axesOf, type Marks, type Scatter, scatterChart } from "../gene-charts.js";
import {
  countIntersections,
  countOverlap,
  type Hits,
  hitsOf,
  type MatchedGenes,
  matchGenes,
} from "../overlap/overlap.js";
import { upsetChart } from "../overlap/upset-chart.js";

const MAX_IN_UPSET = 8;
const LABELLED = 8;

/** The comparison that is shown, beside the others: the hits that they share, and one fold change against another. */
export class OverlapPlots {
  readonly #elements: Elements;
  readonly #table: ResultTable;
  readonly #comparisons: Comparison[];
  readonly #genes: MatchedGenes;
  readonly #against: HTMLSelectElement;
  readonly #folds: Plot;
  readonly #upset: Plot;
  #hits: Hits[] = [];
  #own = 0;
  #drawn?: [Scatter, Appearance];

  constructor(
    elements: Elements,
    table: ResultTable,
    comparisons: Comparison[],
    on: { choose: (row: number) => void; change: () => void },
  ) {
    [this.#elements, this.#table, this.#comparisons] = [elements, table, comparisons];
    this.#genes = matchGenes(table, comparisons);
    elements.get<HTMLSelectElement>("against").selectedIndex = 1;
    this.#against = elements.watch("against", on.change);
    this.#folds = new Plot(elements.get("folds"), on.choose);
    this.#upset = new Plot(elements.get("upset"));
  }

  get other(): Comparison {
    return this.#comparisons[this.#against.selectedIndex];
  }

  /** Undefined for a row whose ID repeats. */
  isHitInOther(row: number): boolean | undefined {
    const gene = this.#genes.geneOf[row];
    return gene < 0 ? undefined : this.#hits[this.#against.selectedIndex][gene] !== 0;
  }

  show(comparison: Comparison, thresholds: Thresholds): void {
    const all = this.#comparisons;
    this.#own = all.indexOf(comparison);
    if (this.#against.selectedIndex === this.#own) {
      this.#against.selectedIndex = this.#own === 0 ? 1 : 0;
      this.#elements.write("against", this.#against.value);
    }
    for (const option of this.#against.options) option.disabled = option.index === this.#own;
    this.#hits = all.map((own, i) => hitsOf(this.#table, own, this.#genes.rowsOf[i], thresholds));
    this.#drawn = this.#foldScatter();
    this.#showCounts(thresholds);
    const inUpset = [...new Set([this.#own, this.#against.selectedIndex, ...all.keys()])]
      .slice(0, MAX_IN_UPSET)
      .sort((a, b) => a - b);
    const names = inUpset.map((i) => all[i].name);
    const intersections = countIntersections(inUpset.map((i) => this.#hits[i]));
    this.#upset.draw("overlap", (width) => upsetChart(names, intersections, width));
  }

  mark(marks: Marks): void {
    const drawn = this.#drawn;
    const name = `${this.#comparisons[this.#own].name} against ${this.other.name}`;
    this.#folds.draw(name, drawn && ((width) => scatterChart(...drawn, marks, width)));
  }

  #showCounts({ fdr }: Thresholds): void {
    const [all, own] = [this.#comparisons, this.#own];
    const rows = all
      .map(({ name }, i) => [name, ...countOverlap(this.#hits[own], this.#hits[i]).map(withCommas)])
      .filter((_, i) => i !== own);
    const header = [
      "beside",
      "hits in both, the same way",
      "in both, opposite ways",
      `only in ${all[own].name}`,
      "only in the other",
    ];
    fill(this.#elements.get("overlap"), [
      tableOf([header, ...rows], "numbers"),
      all.length > MAX_IN_UPSET &&
        note(`The plot of shared hits has ${MAX_IN_UPSET} of the ${all.length} comparisons.`),
      this.#genes.hasRepeats && note("Genes whose ID repeats are left out here."),
      all.some(({ cutAt }) => cutAt !== undefined && cutAt < fdr) &&
        note("This page lacks some of the hits, and these numbers leave those out."),
    ]);
  }

  #foldScatter(): [Scatter, Appearance] {
    const [table, { geneOf, rowsOf }] = [this.#table, this.#genes];
    const sides = [this.#own, this.#against.selectedIndex];
    const pair = sides.map((i) => this.#comparisons[i]);
    const [ownFolds, otherFolds] = pair.map(({ fold }) => numbersIn(table, fold));
    const [ownHits, otherHits] = sides.map((i) => this.#hits[i]);
    const points = new Map<number, Point>();
    for (const row of pair[0].rows) {
      const partner = rowsOf[sides[1]][geneOf[row]] ?? -1;
      const point: Point = [valueAt(ownFolds, row), partner < 0 ? Number.NaN : valueAt(otherFolds, partner)];
      if (isFinitePoint(point)) points.set(row, point);
    }
    const names = shorten(
      pair.map(({ name }) => name),
      22,
    );
    const classOf = (row: number): number => Math.abs(ownHits[geneOf[row]]) + 2 * Math.abs(otherHits[geneOf[row]]);
    const describe = (row: number): string =>
      `${nameOf(table, row)}: ${points
        .get(row)
        ?.map((fold, side) => `${showNumber(fold)} in ${pair[side].name}`)
        .join(", ")}`;
    const titles = names.map((name) => `log2 fold change, ${name}`);
    return [
      { points, ...axesOf(points, titles), nameOf: (row) => nameOf(table, row), describe },
      {
        classes: [
          { name: "in neither", colour: COLOURS.none },
          { name: `only in ${names[0]}`, colour: "#e69f00", shape: "triangle", size: 6 },
          { name: `only in ${names[1]}`, colour: "#56b4e9", shape: "diamond", size: 5.5 },
          { name: "a hit in both", colour: "#332288", shape: "square", size: 4.5 },
        ],
        classOf,
        guides: { x: [0], y: [0] },
        strongest: [...points.keys()].filter((row) => classOf(row) === 3).slice(0, LABELLED),
      },
    ];
  }
}
