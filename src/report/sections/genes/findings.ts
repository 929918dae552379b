import { type ComparisonColumns, nameOf, numbersIn, type ResultTable, valueAt } from "../../../results/result-table.js";
import { type Content, html, table as tableOf } from "../../common/html.js";
import {
  type Analysis,
  type Comparison,
  countOf,
  type HitCounts,
  showNumber,
  type Thresholds,
  withCommas,
} from "../../common/page-data.js";

const HITS_SHOWN = 5;

/** "flat" is significant, with a fold change of nothing. */
export type Direction = "up" | "down" | "flat" | "none";

const MARKS = { up: "▲", down: "▼", flat: "", none: "" };

/** What stands before a row's ID in the table. */
export function directionMark(direction: Direction): Content {
  return html`<span class="mark ${direction}"${MARKS[direction] && html` role="img" aria-label="${direction}"`}>${MARKS[direction]}</span>`;
}

export function classifier(
  table: ResultTable,
  comparison: ComparisonColumns,
  thresholds: Thresholds,
): (row: number) => Direction {
  const [folds, fdrs] = [numbersIn(table, comparison.fold), numbersIn(table, comparison.fdr)];
  return (row) => {
    const fold = valueAt(folds, row);
    if (!(valueAt(fdrs, row) < thresholds.fdr && Math.abs(fold) >= thresholds.fold)) return "none";
    return fold > 0 ? "up" : fold < 0 ? "down" : "flat";
  };
}

export function countHits(table: ResultTable, comparison: ComparisonColumns, thresholds: Thresholds): HitCounts {
  const directionOf = classifier(table, comparison, thresholds);
  const counts = { up: 0, down: 0, flat: 0, none: 0 };
  for (const row of comparison.rows) counts[directionOf(row)]++;
  return { up: counts.up, down: counts.down, significant: comparison.rows.length - counts.none };
}

export function isTested(table: ResultTable, { p }: ComparisonColumns, row: number): boolean {
  return !Number.isNaN(valueAt(numbersIn(table, p), row));
}

/** Empty where the script does not tell. */
export function titleOf({ name, label }: Comparison): string {
  return name && label && !` ${label}`.endsWith(` ${name}`) ? `${name} (${label})` : (label ?? name);
}

/** A gene's fold change and FDR. */
export function describeFigures(table: ResultTable, { fold, fdr, measure }: ComparisonColumns, row: number): string {
  const [change, chance] = [fold, fdr].map((column) => showNumber(valueAt(numbersIn(table, column), row)));
  return `log2 fold change ${change}, ${measure} ${chance}`;
}

/** The sentence of the methods that follows the reader's thresholds. */
export function describeCutOff({ noun }: Analysis, { measure }: Comparison, { fdr, fold }: Thresholds): string {
  const filter = fold > 0 ? `, and after the test only with a log2 fold change of at least ${fold} either way` : "";
  return `A ${noun} was called significant at an ${measure} below ${fdr}${filter}.`;
}

/** One sentence on what was compared and found, and a line on how to read it. */
export function summarize(
  table: ResultTable,
  analysis: Analysis,
  comparison: Comparison,
  thresholds: Thresholds,
): Content {
  const { positive, tested, cutAt, joint, lfc = 0, totalGenes } = comparison;
  const asRun = thresholds.fdr === analysis.thresholds.fdr && thresholds.fold === analysis.thresholds.fold;
  const { up, down, significant } = asRun ? comparison.found : countHits(table, comparison, thresholds);
  const least = !asRun && cutAt !== undefined && cutAt < thresholds.fdr && "at least ";
  const title = titleOf(comparison);
  const genes = `${countOf(tested, analysis.noun)} ${analysis.isWhole ? "tested" : "with a result"}`;
  const bound = [
    ` at an ${comparison.measure} below ${thresholds.fdr}`,
    lfc > 0 && ` for a log2 fold change beyond ${lfc}`,
    thresholds.fold > 0 && `, with a log2 fold change of at least ${thresholds.fold} either way`,
  ];
  const counts = html`${least}<strong class="up">${withCommas(up)} went up</strong> and ${least}<strong class="down">${withCommas(down)} went down</strong>`;
  const sentence = joint
    ? html`Of ${genes}, ${least}<strong>${withCommas(significant)} differ</strong> by ${joint}${bound}; in ${title || "the fold change shown"}, ${counts}.`
    : html`${title ? `${title}: of` : "Of"} ${genes}, ${counts}${bound}.`;
  const direction = positive ?? `a positive ${table.columns[comparison.fold].name}`;
  return html`<p class="lead">${sentence}</p><p class="soft">Up means ${direction}.${!title && " The script does not tell what it compared."}${totalGenes && ` The table lacks some of the ${withCommas(totalGenes)} genes, and these numbers leave those out.`}</p>`;
}

export function strongest(
  table: ResultTable,
  comparison: ComparisonColumns,
  thresholds: Thresholds,
  direction: Direction,
): number[] {
  const directionOf = classifier(table, comparison, thresholds);
  const rows: number[] = [];
  for (const row of comparison.rows) if (directionOf(row) === direction && rows.push(row) === HITS_SHOWN) break;
  return rows;
}

/** The smallest p-values in each direction. With `asButtons`, each name is a button that selects its row. */
export function showHits(
  table: ResultTable,
  comparison: ComparisonColumns,
  thresholds: Thresholds,
  asButtons: boolean,
): Content {
  const sides = (["up", "down"] as const).map((direction) => {
    const rows = strongest(table, comparison, thresholds, direction).map((row) => [
      asButtons
        ? html`<button type="button" class="gene" data-row="${row}">${nameOf(table, row)}</button>`
        : nameOf(table, row),
      ...[comparison.fold, comparison.fdr].map((column) => showNumber(valueAt(numbersIn(table, column), row))),
    ]);
    const heading = html`<span class="${direction}">${direction === "up" ? "▲ Up" : "▼ Down"}</span>`;
    const shown = tableOf([[heading, "log2 fold change", comparison.measure], ...rows], "numbers");
    return html`<div>${shown || html`<p>${heading}: no gene passes the thresholds.</p>`}</div>`;
  });
  return html`<div class="hits">${sides}</div>`;
}
