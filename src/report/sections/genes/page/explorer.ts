import { idOf, nameOf } from "../../../../results/result-table.js";
import { html } from "../../../common/html.js";
import { type Analysis, type Comparison, type PageData, showCell, type Thresholds } from "../../../common/page-data.js";
import { Canvas, CELLS } from "../../../page/canvas.js";
import { Elements, fill, onGenePressed } from "../../../page/dom.js";
import { Grid } from "../../../page/grid.js";
import { classifier, type Direction, directionMark, showHits, summarize } from "../findings.js";
import { histogramChart, type Kind, marksOf, type Scatter, scatterChart, scatterOf } from "../gene-charts.js";
import { SamplePlots } from "./sample-plots.js";

const KINDS: Kind[] = ["volcano", "ma"];
const MAX_MARKED = 200;
/** Drawing takes longer than searching, so it waits for a pause in the typing. */
const PAUSE_MS = 200;
const FILTERS: Record<string, (direction: Direction) => boolean> = {
  "all genes": () => true,
  significant: (direction) => direction !== "none",
  up: (direction) => direction === "up",
  down: (direction) => direction === "down",
};

/** Ties the summary, the plots and the table of one result together. */
export class Explorer {
  readonly #elements: Elements;
  readonly #data: PageData;
  readonly #analysis: Analysis;
  readonly #canvases: Canvas<number>[];
  readonly #histogram: Canvas<never>;
  readonly #samples?: SamplePlots;
  readonly #grid: Grid;
  #comparison: Comparison;
  #thresholds: Thresholds;
  #scatters: (Scatter | undefined)[] = [];
  #found: number[] = [];
  #chosen = -1;
  #pause?: number;

  constructor(data: PageData, analysis: Analysis) {
    const elements = new Elements(data.prefix);
    this.#elements = elements;
    this.#histogram = new Canvas(elements.get("histogram"));
    this.#data = data;
    this.#analysis = analysis;
    this.#comparison = analysis.comparisons[0];
    this.#thresholds = analysis.thresholds;
    this.#canvases = KINDS.map(
      (kind) =>
        new Canvas<number>(
          elements.get(kind),
          (row) => this.#describe(row),
          (row) => this.#choose(row, true),
        ),
    );
    this.#samples = analysis.samples && new SamplePlots(elements, data.table, analysis.samples);
    this.#grid = new Grid(data, {
      controls: html`<label>Show <select id="${elements.id("filter")}">${Object.keys(FILTERS).map((name) => html`<option>${name}</option>`)}</select></label>`,
      markOf: (row) => directionMark(this.#classifier()(row)),
      onChoose: (row) => this.#choose(row, false),
      onSearch: (rows) => {
        const found = rows.length > MAX_MARKED ? [] : rows;
        if (found.length + this.#found.length === 0) return;
        this.#found = found;
        clearTimeout(this.#pause);
        this.#pause = setTimeout(() => this.#mark(), PAUSE_MS);
      },
    });
    onGenePressed(this.#elements.get("hits"), (row) => this.#choose(row, true));
    this.#elements.get("filter").addEventListener("change", () => this.#list());
    for (const id of ["fdr", "fold"])
      this.#elements.get(id).addEventListener("input", () => this.#readThresholds() && this.#apply());
    this.#elements.find("comparison")?.addEventListener("change", () => this.open());
  }

  /** Shows the comparison that is picked. The chosen gene stays. A browser may have kept the controls over a reload. */
  open(): void {
    const { table } = this.#data;
    const gene = this.#chosen < 0 ? undefined : idOf(table, this.#chosen);
    const comparison =
      this.#analysis.comparisons[this.#elements.find<HTMLSelectElement>("comparison")?.selectedIndex ?? 0];
    this.#comparison = comparison;
    this.#scatters = KINDS.map((kind) =>
      kind === "ma" && comparison.level === undefined ? undefined : scatterOf(kind, table, comparison, CELLS),
    );
    this.#chosen = comparison.rows.find((row) => idOf(table, row) === gene) ?? comparison.rows[0] ?? -1;
    this.#elements.get("measure").textContent = comparison.measure;
    this.#histogram.draw(comparison.histogram.length > 0 ? histogramChart(comparison.histogram) : undefined);
    this.#samples?.groupBy(comparison.group);
    this.#samples?.showGene(this.#chosen);
    this.#readThresholds();
    this.#apply();
  }

  #readThresholds(): boolean {
    const [fdr, fold] = ["fdr", "fold"].map((id) => this.#elements.get<HTMLInputElement>(id));
    const areValid = fdr.validity.valid && fold.validity.valid;
    if (areValid) this.#thresholds = { fdr: fdr.valueAsNumber, fold: fold.valueAsNumber };
    return areValid;
  }

  #apply(): void {
    const { table } = this.#data;
    fill(this.#elements.get("summary"), summarize(table, this.#analysis, this.#comparison, this.#thresholds));
    fill(this.#elements.get("hits"), showHits(table, this.#comparison, this.#thresholds, true));
    for (const [i, scatter] of this.#scatters.entries())
      this.#canvases[i].draw(scatter && scatterChart(scatter, this.#thresholds), scatter?.points);
    this.#list();
    this.#grid.choose(this.#chosen, false);
    this.#mark();
  }

  #classifier(): (row: number) => Direction {
    return classifier(this.#data.table, this.#comparison, this.#thresholds);
  }

  #list(): void {
    const [passes, directionOf] = [FILTERS[this.#elements.get<HTMLSelectElement>("filter").value], this.#classifier()];
    this.#grid.show(
      [...this.#comparison.rows].filter((row) => passes(directionOf(row))),
      this.#comparison.hidden,
    );
  }

  #choose(row: number, turn: boolean): void {
    const filter = this.#elements.get<HTMLSelectElement>("filter");
    if (!FILTERS[filter.value](this.#classifier()(row))) {
      filter.selectedIndex = 0;
      this.#list();
    }
    this.#chosen = row;
    this.#grid.choose(row, turn);
    this.#samples?.showGene(row);
    this.#mark();
    this.#elements.find("counts")?.parentElement?.scrollIntoView({ block: "nearest" });
  }

  #mark(): void {
    for (const [i, scatter] of this.#scatters.entries())
      if (scatter) this.#canvases[i].overlay(marksOf(scatter, this.#thresholds, this.#chosen, this.#found));
  }

  #describe(row: number): string {
    const { table } = this.#data;
    const { fold, fdr } = this.#comparison;
    return [
      nameOf(table, row),
      ...[fold, fdr].map((j) => `${table.columns[j].name} ${showCell(table.columns[j], row)}`),
    ].join(", ");
  }
}
