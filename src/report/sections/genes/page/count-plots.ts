import { idOf, nameOf, numbersIn, type ResultTable } from "../../../../results/result-table.js";
import { type Grouping, groupBy, restrict } from "../../../charts/groups.js";
import { table as tableOf } from "../../../common/html.js";
import { type Comparison, countOf, type Samples, showNumber, type Thresholds } from "../../../common/page-data.js";
import { type Elements, fill } from "../../../page/dom.js";
import { Plot } from "../../../page/figures/plot.js";
import { ColumnChoice } from "../../samples/page/column-choice.js";
import { countsChart, genesHeatmap, normalizedCounts } from "../count-charts.js";
import { classifier, isTested } from "../findings.js";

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
    const [samples, grouping] = [this.#samples, this.#grouping(comparison)];
    const [name, id] = [nameOf(this.#table, row), idOf(this.#table, row)];
    const isHeld = samples.geneOf[row] >= 0;
    this.#elements.get("gene").textContent =
      `${name}${name === id ? "" : ` (${id})`}${isHeld ? "" : ": its counts are not in this page"}`;
    this.#counts.draw(
      `${comparison.members ? comparison.name : ""} ${name} by ${grouping.column ?? "sample"}`,
      (width) => countsChart(samples, grouping, { row, name }, width),
    );
    const values = normalizedCounts(samples, row);
    const rows = grouping.groups.flatMap(({ name, members }) =>
      members.map((j) => [samples.names[j], name, showNumber(values[j])]),
    );
    fill(
      this.#elements.get("numbers"),
      isHeld && tableOf([["sample", grouping.column ?? "group", "normalized count"], ...rows], "numbers"),
    );
  }

  showList(comparison: Comparison, listed: number[], thresholds: Thresholds, fileName: string): void {
    const [table, samples, grouping] = [this.#table, this.#samples, this.#grouping(comparison)];
    const wanted = listed.length > HEATMAP_GENES.whole ? listed.slice(0, HEATMAP_GENES.first) : listed;
    const held = wanted.filter((row) => samples.geneOf[row] >= 0);
    const folds = numbersIn(table, comparison.fold);
    const genes = [
      ...held
        .filter((row) => isTested(table, comparison, row))
        .sort((a, b) => folds[b] - folds[a] || 0)
        .map((row) => ({ row, name: nameOf(table, row) })),
      // Scaling makes a few stray reads look like a strong signal.
      ...held
        .filter((row) => !isTested(table, comparison, row))
        .map((row) => ({ row, name: `${nameOf(table, row)} (untested)` })),
    ];
    const directionOf = classifier(table, comparison, thresholds);
    const hits = wanted.filter((row) => directionOf(row) !== "none").length;
    const which = `${wanted.length < listed.length ? `first ${wanted.length} of ` : ""}${countOf(listed.length, "row")}`;
    const sentences = [
      `The table's ${which}, of which ${hits} ${hits === 1 ? "is" : "are"} significant, in the order of their fold changes.`,
      held.length < wanted.length && `The counts of ${wanted.length - held.length} are not in this page.`,
    ];
    fill(
      this.#elements.get("mapped"),
      listed.length === 0 ? "The table lists no row." : sentences.filter(Boolean).join(" "),
    );
    this.#heatmap.draw(
      `${fileName} heatmap`,
      genes.length > 0 ? (width) => genesHeatmap(samples, grouping, genes, width) : undefined,
    );
  }

  /** The comparison's own samples, by the column that is chosen. */
  #grouping({ group, members }: Comparison): Grouping {
    this.#choice.suggest(group);
    const all = groupBy(this.#samples, this.#choice.column);
    return members ? restrict(all, members) : all;
  }
}
