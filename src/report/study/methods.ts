// A study's methods, to be pasted into a paper, with the references that its packages ask for.
import { packageVersion } from "../../files.js";
import { listNames } from "../../text.js";
import { type Content, html, render } from "../common/html.js";
import { countOf, withCommas } from "../common/page-data.js";
import type { Exclusion, Shown, StudyReport } from "./data.js";

const MAX_GROUPS = 12;

export function showMethods(study: StudyReport, shown: Shown[]): Content {
  const paragraph = (heading: string, content: Content): Content =>
    render(content) !== "" && html`<h3>${heading}</h3>${content}`;
  const ofKind = (kind: string): Shown[] => shown.filter(({ step }) => step.kind === kind);
  const methodsOf = ({ results }: Shown): Content => results.map(({ methods }) => methods);
  const [normalized, transformed] = ["normalize", "transform"].map(
    (kind) => study.steps.find((step) => step.kind === kind)?.methods ?? [],
  );
  // The last sentence of transform is advice.
  const scaled = [
    ...normalized.map((sentence) => sentence.replace(/^The values are/, "The table of normalized values holds")),
    ...transformed
      .slice(0, -1)
      .map((sentence) => sentence.replace(/^The values are/, "The table for plots and clustering holds"))
      .map((sentence) => sentence.replace(/^The effects/, "For that table and the figures made from it, the effects")),
  ];
  const textOf = (own: Shown): string => render(methodsOf(own)).replace(/ id="[^"]*"/, "");
  const sets = new Map<string, Shown[]>();
  for (const own of ofKind("sets")) sets.set(textOf(own), [...(sets.get(textOf(own)) ?? []), own]);
  return [
    paragraph("Counts", html`<p>${[...describeInputs(study), ...scaled].join(" ")}</p>`),
    paragraph("Quality control", ofKind("qc").map(methodsOf)),
    paragraph(
      "Differential expression",
      ofKind("fit").map((own) => [methodsOf(own), describeGroups(own)]),
    ),
    paragraph(
      "Gene sets",
      [...sets.values()].map((alike) => [
        sets.size > 1 && html`<p><em>For ${alike.map(({ step }) => step.subject).join("; ")}:</em></p>`,
        methodsOf(alike[0]),
      ]),
    ),
    ofKind("user").map(
      (own) => own.step.error === null && paragraph(own.step.name, [describeScript(own), methodsOf(own)]),
    ),
    showSoftware(study),
  ];
}

/** How many samples each group of the compared columns has. */
function describeGroups({ results }: Shown): Content {
  const { comparisons = [], samples } = results[0]?.data.analysis ?? {};
  const sentences = (samples?.sheet ?? [])
    .filter(({ name }) => comparisons.some(({ group, members }) => group === name && !members))
    .flatMap(({ name, values }) => {
      const sizes = [...new Set(values)].map((level) => `${level}, ${values.filter((own) => own === level).length}`);
      return sizes.length > MAX_GROUPS ? [] : `The numbers of samples by ${name} were: ${sizes.join("; ")}.`;
    });
  return sentences.length > 0 && html`<p>${sentences.join(" ")}</p>`;
}

function describeScript({ step: { script, exclusions, tables } }: Shown): Content {
  return html`<p>This step was the script ${script}. ${tables.length === 0 && describeExclusions(exclusions).join(" ")}</p>`;
}

function describeInputs({
  source: { format, transcripts, summed, annotation },
  exclusions,
  inputs: { counts },
}: StudyReport): string[] {
  const isOfSums = ({ reason, isRule }: Exclusion): boolean => isRule === true && reason.startsWith("fewer than");
  const tool = /^(table|R data|AnnData|10x|BIOM|GCT|Matrix)/.test(format)
    ? undefined
    : format.replace(/, [\d,]+ files$/, "");
  return [
    tool && tool !== "table" && `The counts were read from the output of ${tool}.`,
    transcripts && `The counts of ${countOf(transcripts, "transcript")} were added up by gene.`,
    ...describeExclusions(exclusions.filter((exclusion) => !isOfSums(exclusion))),
    summed &&
      `The counts of ${withCommas(summed.samples)} ${exclusions.some(isOfSums) || /AnnData|10x|Seurat|SingleCell/.test(format) ? "cells" : "cells or libraries"} were added up by ${summed.by.join(" and ")}.`,
    ...describeExclusions(exclusions.filter(isOfSums), "sum"),
    `The analysis started from the counts of ${countOf(counts?.features.length ?? 0, "gene")} in ${countOf(counts?.samples.length ?? 0, "sample")}.`,
    annotation && `Genes were annotated from ${annotation}.`,
  ].filter((sentence) => typeof sentence === "string");
}

export function describeExclusions(exclusions: Exclusion[], noun = "sample"): string[] {
  const named = exclusions.filter(({ isRule }) => !isRule);
  const byReason = [...new Set(named.map(({ reason }) => reason))].map((reason) => {
    const samples = named.filter((own) => own.reason === reason).flatMap((own) => own.samples);
    return `${listNames(samples, 30)}${reason && ` (${reason})`}`;
  });
  const were = (count: number): string => `${countOf(count, noun)} ${count === 1 ? "was" : "were"}`;
  return [
    ...(named.length > 0 ? [`${were(named.length)} excluded: ${byReason.join("; ")}.`] : []),
    ...exclusions.filter(({ isRule }) => isRule).map(({ count, reason }) => `${were(count)} left out (${reason}).`),
  ];
}

function showSoftware({ citations, versions, rVersion }: StudyReport): Content {
  const references: string[] = [];
  const cite = (label: string, name: string): string => {
    const numbers = (citations[name] ?? []).map((text) => references.push(plainText(text)));
    return numbers.length > 0 ? `${label} [${numbers.join(", ")}]` : label;
  };
  const r = cite(`R ${rVersion}`, "base");
  const packages = Object.keys(citations).flatMap((name) =>
    versions[name] ? cite(`${name} ${versions[name]}`, name) : [],
  );
  const items = references.map((text) => html`<li>${text}</li>`);
  return html`<h3>Software</h3><p>The analysis was run with wrapr ${packageVersion()} in ${r}${packages.length > 0 && `, with ${packages.join(", ")}`}.</p><h3>References</h3><ol class="references">${items}</ol>`;
}

/** R marks a journal as _Name_ and its volume as *15*. */
function plainText(citation: string): string {
  return citation.replace(/(?<=^|\s)([_*])(\S.*?)\1(?=[\s.,(]|$)/g, "$2").replace(/ <https:\/\/doi\.org\/[^>]*>/g, "");
}
