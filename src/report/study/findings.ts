// What a study has found, in words.
import { idOf, nameOf } from "../../results/result-table.js";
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
  const leaders = [...rows]
    .filter((row, i) => foldedUnder[i] < 0 && verdictOf(table, enrichment, row) !== "none")
    .slice(0, SETS_NAMED);
  const names = leaders.map((row) => `${idOf(table, row)} (${verdictOf(table, enrichment, row)})`);
  const counts =
    found.significant > 0
      ? `${withCommas(found.up)} went up and ${withCommas(found.down)} went down: ${names.join(", ")}${found.significant > names.length ? " and others" : ""}`
      : "none is a hit";
  return html`<p>Of ${countOf(tested, "gene set")}, ${counts}. <a href="#${sets.step.id}" data-comparison="${name}">See the sets</a></p>`;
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
