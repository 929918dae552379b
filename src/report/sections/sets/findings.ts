import { cellText, numbersIn, type ResultTable, valueAt } from "../../../results/result-table.js";
import { type Content, html } from "../../common/html.js";
import { countOf, type Enrichment, type SetComparison, withCommas } from "../../common/page-data.js";

export type Columns = Pick<Enrichment, "alpha" | "columns">;

export function fdrOf(table: ResultTable, { columns }: Columns, row: number): number {
  return valueAt(numbersIn(table, columns.fdr), row);
}

/** The direction of a hit. */
export function verdictOf(table: ResultTable, enrichment: Columns, row: number): "up" | "down" | "none" {
  const direction = cellText(table.columns[enrichment.columns.direction], row)?.toLowerCase();
  const isHit = fdrOf(table, enrichment, row) < enrichment.alpha;
  return isHit && (direction === "up" || direction === "down") ? direction : "none";
}

/** The genes that the table says drive a set. */
export function driversOf(table: ResultTable, { columns }: Columns, row: number): string[] {
  const text = columns.genes === undefined ? null : cellText(table.columns[columns.genes], row);
  return text?.split(text.includes(";") ? ";" : /[,/\s]+/).filter(Boolean) ?? [];
}

export function summarizeSets({ title, tested, found }: SetComparison, alpha: number): Content {
  const sets = countOf(tested, "gene set");
  return html`<p class="lead">${title ? `${title}: of` : "Of"} ${sets} tested, <strong class="up">${withCommas(found.up)} went up</strong> and <strong class="down">${withCommas(found.down)} went down</strong> at an FDR below ${alpha}.</p>`;
}
