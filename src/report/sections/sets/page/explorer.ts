import { cellText, idOf, type ResultTable, valueAt } from "../../../../results/result-table.js";
import type { Numbers } from "../../../../table/column.js";
import { COLOURS } from "../../../charts/svg.js";
import { type Content, folded, html, list, table as tableOf } from "../../../common/html.js";
import { countOf, type Enrichment, type PageData, type SetComparison, showNumber } from "../../../common/page-data.js";
import { Elements, fill, onGenePressed } from "../../../page/dom.js";
import { Plot } from "../../../page/figures/plot.js";
import { Grid } from "../../../page/grid/grid.js";
import { directionMark } from "../../genes/findings.js";
import { type Scatter, scatterChart, scatterOf } from "../../genes/gene-charts.js";
import { byMembership, setsChart, strongestSets } from "../charts.js";
import { driversOf, fdrOf, summarizeSets, verdictOf } from "../findings.js";

/** Ties the table of sets to the plots, and to the list of the chosen set's genes. */
export class SetExplorer {
  readonly #elements: Elements;
  readonly #table: ResultTable;
  readonly #enrichment: Enrichment;
  readonly #members: Map<string, Numbers>;
  readonly #strongest: Plot;
  readonly #volcano: Plot;
  readonly #grid: Grid;
  #comparison: SetComparison;
  /** The rows that are folded under each row. */
  #similar = new Map<number, number[]>();
  #scatter?: Scatter;

  constructor(data: PageData, enrichment: Enrichment) {
    const elements = new Elements(data.prefix);
    this.#elements = elements;
    this.#table = data.table;
    this.#enrichment = enrichment;
    this.#members = new Map(enrichment.members);
    this.#comparison = enrichment.comparisons[0];
    const choose = (row: number): void => {
      elements.write("set", idOf(data.table, row));
      this.#choose(row);
    };
    this.#strongest = new Plot(elements.get("strongest"), choose);
    this.#volcano = new Plot(elements.get("volcano"));
    this.#grid = new Grid(data, {
      controls: html`<label><input id="${elements.id("folding")}" type="checkbox" checked> Fold similar sets</label>`,
      markOf: (row) => this.#mark(row),
      detailOf: (row) => `FDR ${showNumber(fdrOf(data.table, enrichment, row))}`,
      onList: (cause) => {
        const row = this.#grid.bestMatch();
        if (cause === "search" && row !== undefined) choose(row);
      },
      onChoose: (row) => {
        choose(row);
        elements.get("set").scrollIntoView({ block: "nearest" });
      },
    });
    onGenePressed(elements.get("set"), choose);
    elements.watch("folding", () => this.#list());
    if (enrichment.comparisons.length > 1) elements.watch("comparison", () => this.open());
  }

  /** Shows the comparison that is picked. A set that the reader has chosen stays. */
  open(): void {
    const [table, enrichment] = [this.#table, this.#enrichment];
    const name = this.#elements.read("set");
    const comparison = enrichment.comparisons[this.#elements.find<HTMLSelectElement>("comparison")?.selectedIndex ?? 0];
    const { rows, foldedUnder, positive } = comparison;
    this.#comparison = comparison;
    this.#similar = new Map();
    for (const [i, leader] of foldedUnder.entries())
      if (leader >= 0 && !this.#similar.get(leader)?.push(rows[i])) this.#similar.set(leader, [rows[i]]);
    this.#scatter = this.#volcanoOf(comparison);
    fill(this.#elements.get("summary"), [
      enrichment.comparisons.length > 1 && summarizeSets(comparison, enrichment.alpha),
      html`<p class="soft">${positive && `Up means ${positive}. `}Choose a set in the plot or in the table to see its genes.</p>`,
    ]);
    const strongest = strongestSets(table, enrichment, comparison);
    this.#strongest.draw(`${comparison.title} sets`, (width) => setsChart(table, enrichment, strongest, width));
    this.#list();
    this.#choose(rows.find((row) => idOf(table, row) === name) ?? rows[0]);
  }

  #volcanoOf({ genes }: SetComparison): Scatter | undefined {
    if (!genes?.p.some((p) => p >= 0)) return undefined;
    const names = Array.from(genes.genes, (gene) => this.#enrichment.geneNames[gene]);
    const columns = [names, genes.fold, genes.p, genes.fdr].map((values) => ({ name: "", values }));
    const roles = { name: "", fold: 1, p: 2, fdr: 3, measure: "FDR", isLinear: false } as const;
    const rows = Int32Array.from(names.keys());
    return scatterOf("volcano", { columns, nrow: names.length, id: 0 }, { ...roles, rows, hidden: [] });
  }

  #geneName(position: number): string {
    return this.#enrichment.geneNames[this.#comparison.genes?.genes[position] ?? -1];
  }

  #list(): void {
    const { rows, title } = this.#comparison;
    const folded = new Set(
      this.#elements.get<HTMLInputElement>("folding").checked ? [...this.#similar.values()].flat() : [],
    );
    this.#grid.show({ rows: [...rows], isFolded: (row) => folded.has(row), name: title });
  }

  #mark(row: number): Content {
    const verdict = verdictOf(this.#table, this.#enrichment, row);
    const count = this.#similar.get(row)?.length;
    return html`${directionMark(verdict)}${count && html`<span class="soft" title="similar sets that are folded under it">+${count} </span>`}`;
  }

  #choose(row: number): void {
    const [table, enrichment, { genes }] = [this.#table, this.#enrichment, this.#comparison];
    this.#grid.choose(row, false);
    const direction = cellText(table.columns[enrichment.columns.direction], row)?.toLowerCase();
    const members = new Set(this.#members.get(idOf(table, row)));
    const agrees = (position: number): number => Number((genes?.fold[position] ?? 0) < 0 === (direction === "down"));
    const positions = [...(genes?.genes.keys() ?? [])]
      .filter((position) => members.has(genes?.genes[position] ?? -1))
      .sort((a, b) => agrees(b) - agrees(a));
    const scatter = this.#scatter;
    const appearance = byMembership(positions, direction === "down" ? COLOURS.down : COLOURS.up);
    this.#volcano.draw(
      `${this.#comparison.title} ${idOf(table, row)}`,
      scatter && ((width) => scatterChart(scatter, appearance, {}, width)),
    );
    const similar = (this.#similar.get(row) ?? []).map(
      (other) => html`<button type="button" class="gene" data-row="${other}">${idOf(table, other)}</button>`,
    );
    const isHit = verdictOf(table, enrichment, row) !== "none";
    fill(this.#elements.get("set"), [
      html`<p aria-live="polite"><strong>${idOf(table, row)}</strong>: ${direction}, ${isHit ? "a hit" : "no hit"} with an FDR of ${showNumber(fdrOf(table, enrichment, row))}</p>`,
      folded(countOf(similar.length, "similar set"), list(similar)),
      this.#showGenes(positions, driversOf(table, enrichment, row)),
    ]);
  }

  #showGenes(positions: number[], drivers: string[]): Content {
    const { genes } = this.#comparison;
    if (!genes) return drivers.length > 0 && html`<p>It is driven by ${drivers.join(", ")}.</p>`;
    const figures = this.#scatter ? [genes.fold, genes.fdr] : [genes.fold];
    const rows = positions.map((position) => {
      const name = this.#geneName(position);
      const shown = drivers.includes(name) ? html`<strong>${name}</strong>` : name;
      return [shown, ...figures.map((values) => showNumber(valueAt(values, position)))];
    });
    const header = this.#scatter ? ["gene", "log2 fold change", "FDR"] : ["gene", "score"];
    return [
      html`<p class="soft">Its ${positions.length} tested genes; those in bold drive it.</p>`,
      tableOf([header, ...rows], "numbers"),
    ];
  }
}
