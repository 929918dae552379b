// What a study has found, in words.
import { cellText, idOf, nameOf, numbersIn, valueAt } from "../../results/result-table.js";
import { type Content, html, section } from "../common/html.js";
import { type Comparison, countOf, type PageData, withCommas } from "../common/page-data.js";
import { strongest, summarize } from "../sections/genes/findings.js";
import { verdictOf } from "../sections/sets/findings.js";
import type { Shown, StudyReport } from "./data.js";

const SETS_NAMED = 3;

export function showFindings(study: StudyReport, shown: Shown[]): Content {
  const comparisons = shown.flatMap(({ step, results: [result] }) => {
    const sets = shown.find(
      (other) => other.step.id === step.id.replace(/^fit-/, "sets-") && other.step.kind === "sets",
    );
    const own = step.kind === "fit" ? (result?.data.analysis?.comparisons ?? []) : [];
    return own.map(
      (comparison) =>
        html`<div class="finding">${showGenes(result.data, comparison, step.id)}${showSets(sets, comparison)}</div>\n`,
    );
  });
  return section("Findings", [comparisons, showQuality(study, shown)]);
}

function showGenes({ table, analysis }: PageData, comparison: Comparison, id: string): Content {
  if (!analysis) return false;
  const sides = (["up", "down"] as const).map((direction) => {
    const names = strongest(table, comparison, analysis.thresholds, direction).map((row) => nameOf(table, row));
    return names.length > 0 && `Most clearly ${direction}: ${names.join(", ")}. `;
  });
  return html`${summarize(table, analysis, comparison, analysis.thresholds)}<p>${sides}<a href="#${id}" data-comparison="${comparison.name}">See the genes</a></p>`;
}

function showSets(sets: Shown | undefined, { name }: Comparison): Content {
  const { table, enrichment } = sets?.results[0]?.data ?? {};
  const own = enrichment?.comparisons.find((comparison) => comparison.name === name);
  if (!sets || !table || !enrichment || !own) return false;
  const { tested, found, rows, foldedUnder } = own;
  const camera = table.columns.findIndex((column) => column.name === "camera_FDR");
  const cameraFdr = (row: number): number => (camera < 0 ? 1 : valueAt(numbersIn(table, camera), row));
  const isHit = (row: number): boolean => verdictOf(table, enrichment, row) !== "none";
  const unfolded = [...rows].filter((_, i) => foldedUnder[i] < 0).sort((a, b) => cameraFdr(a) - cameraFdr(b));
  const list = (all: number[], count: number): string => {
    const direction = (row: number): string | null => cellText(table.columns[enrichment.columns.direction], row);
    const names = all.slice(0, SETS_NAMED).map((row) => `${idOf(table, row)} (${direction(row)})`);
    return `${names.join(", ")}${count > names.length ? " and others" : ""}`;
  };
  const counts =
    found.significant > 0
      ? `${withCommas(found.up)} went up and ${withCommas(found.down)} went down: ${list(unfolded.filter(isHit), found.significant)}`
      : "none is a hit";
  // With two or three replicates, fry may pass nothing, and "none" alone would read as "no pathway has changed".
  const candidates = found.significant > 0 ? [] : unfolded.filter((row) => cameraFdr(row) < enrichment.alpha);
  const remark =
    candidates.length > 0 &&
    ` Some changed more than the other genes, but not clearly more than they vary between replicates, so they may be chance: ${list(candidates, candidates.length)}.`;
  return html`<p>Of ${countOf(tested, "gene set")}, ${counts}.${remark} <a href="#${sets.step.id}" data-comparison="${name}">See the sets</a></p>`;
}

function showQuality({ exclusions }: StudyReport, shown: Shown[]): Content {
  const qc = shown.find(({ step }) => step.kind === "qc")?.step.paramsOut as { findings?: string[] } | undefined;
  const excluded = exclusions.filter(({ isRule }) => !isRule).length;
  const sentences = [
    qc?.findings?.[0],
    excluded > 0 && `${countOf(excluded, "sample")} had been excluded beforehand.`,
  ].filter(Boolean);
  return (
    sentences.length > 0 &&
    html`<div class="finding"><p>${sentences.join(" ")} <a href="#samples">See the samples</a></p></div>`
  );
}
