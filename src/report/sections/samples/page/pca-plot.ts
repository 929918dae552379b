import type { SamplePca } from "../../../common/page-data.js";
import type { Elements } from "../../../page/dom.js";
import { Plot } from "../../../page/figures/plot.js";
import { pcaChart } from "../pca-chart.js";
import { ColumnChoice } from "./column-choice.js";

/** The PCA, coloured by the column of the reader's choice. */
export class PcaPlot {
  readonly #plot: Plot;
  readonly #choice: ColumnChoice;
  readonly #samples: SamplePca;

  constructor(elements: Elements, samples: SamplePca) {
    this.#samples = samples;
    this.#plot = new Plot(elements.get("pca"));
    this.#choice = new ColumnChoice(elements, "colour", () => this.draw());
  }

  draw(suggested?: string): void {
    this.#choice.suggest(suggested);
    const { column } = this.#choice;
    this.#plot.draw(`PCA ${column ?? ""}`, (width) => pcaChart(this.#samples, column, width));
  }
}
