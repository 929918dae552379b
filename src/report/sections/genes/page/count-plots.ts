import { idOf, nameOf, numbersIn, type ResultTable } from "../../../../results/result-table.js";
import { groupBy } from "../../../charts/groups.js";
import { table as tableOf } from "../../../common/html.js";
import { type Comparison, type Samples, showNumber, withCommas } from "../../../common/page-data.js";
import { type Elements, fill } from "../../../page/dom.js";
import { Plot } from "../../../page/plot.js";
import { ColumnChoice } from "../../samples/page/column-choice.js";
import { countsChart, genesHeatmap, normalizedCounts } from "../count-charts.js";

/** A list of up to `whole` genes is drawn whole, and a longer one by its `first`. */
const HEATMAP_GENES = { whole: 250, first: 50 };

/** The chosen gene's counts, and the heatmap of the listed genes. Both group the samples by one column. */
export class CountPlots {
  readonly #table: ResultTable;
  readonly #samples: Samples;
  readonly #elements: Elements;
  readonly #counts: Plot;
  readonly #heatmap: Plot;
  readonly #choice: ColumnChoice;

  constructor(
    elements: Elements,
    table: ResultTable,
    samples: Samples,
    on: { choose: (row: number) => void; regroup: () => void },
  ) {
    [this.#elements, this.#table, this.#samples] = [elements, table, samples];
    this.#counts = new Plot(elements.get("counts"));
    this.#heatmap = new Plot(elements.get("heatmap"), on.choose);
    this.#choice = new ColumnChoice(elements, "group", on.regroup);
  }

  showGene(comparison: Comparison, row: number): void {
    const samples = this.#samples;
    this.#choice.suggest(comparison.group);
    const [name, id, { column }] = [nameOf(this.#table, row), idOf(this.#table, row), this.#choice];
    const isHeld = samples.geneOf[row] >= 0;
    this.#elements.get("gene").textContent =
      `${name}${name === id ? "" : ` (${id})`}${isHeld ? "" : ": its counts are not in this page"}`;
    this.#counts.draw(`${name} by ${column ?? "sample"}`, (width) =>
      countsChart(samples, column, { row, name }, width),
    );
    const values = normalizedCounts(samples, row);
    const rows = groupBy(samples, column).groups.flatMap(({ name, members }) =>
      members.map((j) => [samples.names[j], name, showNumber(values[j])]),
    );
    fill(
      this.#elements.get("numbers"),
      isHeld && tableOf([["sample", column ?? "group", "normalized count"], ...rows], "numbers"),
    );
  }

  showList(comparison: Comparison, listed: number[], fileName: string): void {
    const [table, samples] = [this.#table, this.#samples];
    this.#choice.suggest(comparison.group);
    const wanted = listed.length > HEATMAP_GENES.whole ? listed.slice(0, HEATMAP_GENES.first) : listed;
    const folds = numbersIn(table, comparison.fold);
    const genes = wanted
      .filter((row) => samples.geneOf[row] >= 0)
      .sort((a, b) => (folds[b] || 0) - (folds[a] || 0))
      .map((row) => ({ row, name: nameOf(table, row) }));
    const lacking = wanted.length - genes.length;
    const which =
      wanted.length < listed.length ? `first ${wanted.length} of the ${withCommas(listed.length)}` : listed.length;
    this.#elements.get("mapped").textContent =
      listed.length === 0
        ? "No gene is listed in the table."
        : `The ${listed.length === 1 ? "gene" : `${which} genes`} that the table lists, by fold change.${lacking > 0 ? ` The counts of ${lacking} are not in this page.` : ""}`;
    const [among, { column }] = [comparison.members ?? [...samples.names.keys()], this.#choice];
    this.#heatmap.draw(
      `${fileName} heatmap`,
      genes.length > 0 ? (width) => genesHeatmap(samples, among, column, genes, width) : undefined,
    );
  }
}
