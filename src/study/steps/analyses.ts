// Groups a study's comparisons into fits. Two share one only where each then gets the numbers that it would alone.
import { basename } from "node:path";
import { formatJson } from "../../script/json.js";
import { makeUnique } from "../../text.js";
import { REQUEST_PARAMS } from "../file/keys.js";
import { type Comparison, type Params, textsIn } from "../file/study.js";

export interface Analysis {
  /** Part of its steps' ids. */
  id: string;
  /** The names of its comparisons, for messages. */
  title: string;
  comparisons: Comparison[];
  /** Those that its comparisons share. */
  params: Params;
}

export function groupAnalyses(comparisons: Comparison[], numberColumns: string[]): Analysis[] {
  const groups = new Map<string, Comparison[]>();
  for (const [i, comparison] of comparisons.entries()) {
    const { method, where, exclude } = comparison;
    const key = JSON.stringify([
      method,
      formatJson(sharedParams(comparison)),
      where,
      [...exclude],
      fitDependsOn(comparison, numberColumns) ?? i,
    ]);
    groups.set(key, [...(groups.get(key) ?? []), comparison]);
  }
  const ids = makeUnique([...groups.values()].map(([first]) => slug(titleOf(first)).toLowerCase()));
  return [...groups.values()].map((own, i) => ({
    id: ids[i],
    title: own.length > 3 ? `${titleOf(own[0])} and ${own.length - 1} more` : own.map(titleOf).join("; "),
    comparisons: own,
    params: sharedParams(own[0]),
  }));
}

function sharedParams({ params }: Comparison): Params {
  return new Map([...params].filter(([name]) => !REQUEST_PARAMS.includes(name)));
}

/**
 * What a comparison changes about its fit, or undefined if it needs one of its own. edgeR and limma filter the genes
 * by the compared columns, and firth by the compared groups. DESeq2 does neither, but a contrast turns numbers to groups.
 */
function fitDependsOn({ method, params }: Comparison, numberColumns: string[]): unknown[] | undefined {
  const [contrast, at, across] = REQUEST_PARAMS.map((name) => textsIn(params.get(name)));
  if (method === "firth" || contrast.length === 0 || params.has("reduced")) return undefined;
  const isNumber = numberColumns.includes(contrast[0].replace(/^`|`$/g, ""));
  if (method === "deseq2") return isNumber ? [contrast[0], contrast.length] : [];
  return [
    contrast[0],
    contrast.length,
    at.map((item) => item.replace(/=[^=]*$/, "")),
    across.filter((_, i) => i % 3 === 0),
  ];
}

function titleOf({ name, params }: Comparison): string {
  const [file] = textsIn(params.get("contrasts"));
  const [column, numerator, denominator] = textsIn(params.get("contrast"));
  if (name !== undefined || file !== undefined) return name ?? basename(file);
  return denominator === undefined
    ? (column ?? textsIn(params.get("design"))[0])
    : `${column} ${numerator} vs ${denominator}`;
}

/** A name as part of a file's. A plus is kept, since CD4+ and CD4- are different cells. */
export function slug(name: string): string {
  const plain = name.normalize().replace(/[^\p{L}\d_+-]+/gu, "-");
  return (
    [...plain.replace(/^-+|-(?=-)/g, "")]
      .slice(0, 50)
      .join("")
      .replace(/(?<!\d)-$/, "") || "comparison"
  );
}
