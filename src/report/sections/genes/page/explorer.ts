import { idOf, nameOf, type ResultTable } from "../../../../results/result-table.js";
import { choice } from "../../../common/figures.js";
import type { Analysis, Comparison, PageData, Thresholds } from "../../../common/page-data.js";
import { Elements, fill, onGenePressed } from "../../../page/dom.js";
import { Plot } from "../../../page/figures/plot.js";
import { Grid } from "../../../page/grid/grid.js";
import { PcaPlot } from "../../samples/page/pca-plot.js";
import {
  classifier,
  type Direction,
  describeCutOff,
  describeFigures,
  directionMark,
  isTested,
  showHits,
  summarize,
} from "../findings.js";
import { byDirection, histogramChart, type Kind, type Scatter, scatterChart, scatterOf } from "../gene-charts.js";
import { CountPlots } from "./count-plots.js";
import { OverlapPlots } from "./overlap-plots.js";
import { readThresholds } from "./thresholds.js";

const KINDS: Kind[] = ["volcano", "ma"];
/** Drawing takes longer than searching, so it waits for a pause in the typing. */
const PAUSE_MS = 200;
type Filter = (direction: Direction, isHitInOther?: boolean) => boolean;
const OWN_FILTERS: Record<string, Filter> = {
  all: () => true,
  significant: (direction) => direction !== "none",
  up: (direction) => direction === "up",
  down: (direction) => direction === "down",
};
/** Where there is another comparison to set this one against. */
const FILTERS: Record<string, Filter> = {
  ...OWN_FILTERS,
  shared: (direction, isHitInOther) => direction !== "none" && isHitInOther === true,
  unshared: (direction, isHitInOther) => direction !== "none" && isHitInOther === false,
};

/** Ties the summary, the plots and the table of one result together. */
export class Explorer {
  readonly #elements: Elements;
  readonly #data: PageData;
  readonly #analysis: Analysis;
  readonly #plots: Plot[];
  readonly #histogram: Plot;
  readonly #counts?: CountPlots;
  readonly #pca?: PcaPlot;
  readonly #overlap?: OverlapPlots;
  readonly #grid: Grid;
  readonly #filter: HTMLSelectElement;
  #comparison: Comparison;
  #thresholds: Thresholds;
  #scatters: (Scatter | undefined)[] = [];
  #chosen = -1;
  #pause?: number;

  constructor(data: PageData, analysis: Analysis) {
    const elements = new Elements(data.prefix);
    const { comparisons, samples } = analysis;
    [this.#elements, this.#data, this.#analysis] = [elements, data, analysis];
    [this.#comparison, this.#thresholds] = [comparisons[0], analysis.thresholds];
    const choose = (row: number): void => this.#choose(row, true);
    this.#plots = KINDS.map((kind) => new Plot(elements.get(kind), choose));
    this.#histogram = new Plot(elements.get("histogram"));
    const regroup = (): void => {
      this.#showGene();
      this.#showHeatmap();
    };
    this.#counts = samples && new CountPlots(elements, data.table, samples, { choose, regroup });
    this.#pca = samples?.pca && new PcaPlot(elements, samples);
    if (comparisons.length > 1) {
      this.#overlap = new OverlapPlots(elements, data.table, comparisons, { choose, change: () => this.#apply() });
      elements.watch("comparison", () => this.open());
    }
    this.#grid = new Grid(data, {
      controls: choice(elements.id("filter"), "Show", Object.keys(this.#overlap ? FILTERS : OWN_FILTERS)),
      columns: figuresFirst(data.table),
      markOf: (row) => directionMark(classifier(data.table, this.#comparison, this.#thresholds)(row)),
      detailOf: (row) => this.#describe(row),
      onChoose: (row) => this.#choose(row, false),
      onList: (cause) => {
        const row = cause === "search" ? this.#grid.bestMatch() : undefined;
        if (row !== undefined) this.#select(row, false);
        clearTimeout(this.#pause);
        this.#pause = setTimeout(() => {
          this.#showHeatmap();
          this.#mark();
        }, PAUSE_MS);
      },
    });
    this.#filter = elements.watch("filter", () => {
      this.#list();
      this.#draw();
    });
    onGenePressed(elements.get("hits"), choose);
    for (const name of ["fdr", "fold"]) elements.watch(name, () => this.#apply());
  }

  /** Shows the comparison that is picked. A gene that the reader has chosen stays. */
  open(): void {
    const { table } = this.#data;
    const picked = this.#elements.find<HTMLSelectElement>("comparison")?.selectedIndex ?? 0;
    const comparison = this.#analysis.comparisons[picked];
    const { histogram, rows, level } = comparison;
    const gene = this.#elements.read("gene");
    this.#comparison = comparison;
    this.#scatters = KINDS.map((kind) =>
      kind === "ma" && level === undefined ? undefined : scatterOf(kind, table, comparison),
    );
    this.#chosen = rows.find((row) => idOf(table, row) === gene) ?? rows[0];
    this.#elements.get("measure").textContent = comparison.measure;
    this.#histogram.draw(
      `${this.#name()} p-values`,
      histogram.length > 0 ? (width) => histogramChart(histogram, width) : undefined,
    );
    this.#pca?.draw(comparison.group);
    this.#apply();
  }

  #apply(): void {
    const [{ table }, elements, comparison] = [this.#data, this.#elements, this.#comparison];
    const thresholds = readThresholds(elements, this.#analysis.thresholds);
    this.#thresholds = thresholds;
    fill(elements.get("summary"), summarize(table, this.#analysis, comparison, thresholds));
    fill(elements.get("hits"), showHits(table, comparison, thresholds, true));
    elements.get("cut-off").textContent = describeCutOff(this.#analysis, comparison, thresholds);
    this.#overlap?.show(comparison, thresholds);
    const other = this.#overlap?.other.name;
    const labels: Record<string, string> = {
      all: `all ${this.#analysis.noun}s`,
      shared: `significant, also in ${other}`,
      unshared: `significant, but not in ${other}`,
    };
    for (const option of this.#filter.options) option.text = labels[option.value] ?? option.value;
    this.#list();
    this.#draw();
  }

  #list(): void {
    const [{ table }, comparison, filter] = [this.#data, this.#comparison, this.#filter.value];
    const directionOf = classifier(table, comparison, this.#thresholds);
    const { fdr, fold } = this.#thresholds;
    const cut = filter === "all" ? "" : ` ${filter} ${comparison.measure} ${fdr}${fold > 0 ? ` log2FC ${fold}` : ""}`;
    this.#grid.show({
      rows: Array.from(comparison.rows),
      isHidden: (row) => !FILTERS[filter](directionOf(row), this.#overlap?.isHitInOther(row)),
      isUntested: (row) => !isTested(table, comparison, row),
      hiddenColumns: comparison.hidden,
      name: this.#name() + cut,
    });
    if (this.#elements.read("gene") === undefined) this.#chosen = this.#grid.bestMatch() ?? this.#chosen;
    this.#grid.choose(this.#chosen, false);
  }

  #choose(row: number, turn: boolean): void {
    this.#select(row, turn);
    this.#mark();
    this.#elements.find("counts")?.closest("figure")?.scrollIntoView({ block: "nearest" });
  }

  #select(row: number, turn: boolean): void {
    this.#elements.write("gene", idOf(this.#data.table, row));
    this.#chosen = row;
    this.#grid.choose(row, turn);
    this.#showGene();
  }

  /** All the plots that follow the table. */
  #draw(): void {
    this.#showGene();
    this.#showHeatmap();
    this.#mark();
  }

  #showHeatmap(): void {
    this.#counts?.showList(this.#comparison, this.#grid.listed, this.#thresholds, this.#name());
  }

  #showGene(): void {
    this.#counts?.showGene(this.#comparison, this.#chosen);
    this.#elements.find("figures")?.replaceChildren(describeFigures(this.#data.table, this.#comparison, this.#chosen));
  }

  #mark(): void {
    const [{ table }, comparison] = [this.#data, this.#comparison];
    const found = this.#grid.found?.rows ?? [];
    const marks = { chosen: this.#chosen, found: found.length < comparison.rows.length ? found : [] };
    for (const [i, kind] of KINDS.entries()) {
      const scatter = this.#scatters[i];
      const appearance = scatter && byDirection(kind, scatter, table, comparison, this.#thresholds);
      this.#plots[i].draw(
        `${this.#name()} ${kind}`,
        scatter && appearance && ((width) => scatterChart(scatter, appearance, marks, width)),
      );
    }
    this.#overlap?.mark(marks);
  }

  #describe(row: number): string {
    const { table } = this.#data;
    const symbol = nameOf(table, row) === idOf(table, row) ? "" : `${nameOf(table, row)}: `;
    return symbol + describeFigures(table, this.#comparison, row);
  }

  /** The comparison's part of the name of a saved file. */
  #name(): string {
    return this.#comparison.name || (this.#comparison.label ?? "");
  }
}

/** A long description before them would push the fold change and the FDR out of view. */
function figuresFirst({ columns, id, symbol }: ResultTable): number[] {
  const rank = (j: number): number => (j === id ? 0 : j === symbol ? 1 : Array.isArray(columns[j].values) ? 3 : 2);
  return [...columns.keys()].sort((a, b) => rank(a) - rank(b));
}
