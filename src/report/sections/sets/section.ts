import { declaredStacks, MAX_COMPARISONS, sortBySignificance } from "../../../results/comparisons.js";
import type { Result } from "../../../results/describe.js";
import {
  type ComparisonColumns,
  idOf,
  type ResultTable,
  type TestedGenes,
  valueAt,
} from "../../../results/result-table.js";
import type { SetGenes } from "../../../results/set-genes.js";
import { type Numbers, pickNumbers } from "../../../table/column.js";
import type { Enrichment, SetComparison } from "../../common/page-data.js";
import { fitToPage, PAGE_LIMITS, roundToBytes } from "../../limits.js";
import { DEFAULT_FDR, type Section } from "../section.js";
import { type Columns, driversOf, verdictOf } from "./findings.js";
import { foldSimilar } from "./fold.js";
import { layOutSets } from "./layout.js";

/** Gene sets: the findings, a plot of the strongest, and the genes of a chosen one. */
export const show: Section = async (result, context) => {
  const { setGenes, methods } = result;
  const stacks = stacksOf(result);
  if (stacks.length === 0 || stacks.length > MAX_COMPARISONS) return undefined;
  const content = fitToPage(result.table, context.share, stacks);
  const { table } = content;
  const alpha = setGenes?.alpha ?? DEFAULT_FDR;
  const [whole, held] = [result.table, table].map((own) => findColumns(own, result));
  if (!whole || !held) return undefined;
  const inPage = new Map(content.rows.map((row, i) => [row, i]));
  let roomForGenes = (context.share * PAGE_LIMITS.cells) / 3;
  const comparisons = stacks.map(({ name, rows: all }): SetComparison => {
    const rows = Int32Array.from([...all].flatMap((row) => inPage.get(row) ?? []));
    const verdicts = [...all].map((row) => verdictOf(result.table, { alpha, columns: whole }, row));
    const [up, down] = ["up", "down"].map((direction) => verdicts.filter((own) => own === direction).length);
    const tested = setGenes?.comparisons.get(name);
    roomForGenes -= tested?.genes.length ?? 0;
    return {
      name,
      title: tested?.title ?? name,
      positive: tested?.positive,
      rows,
      tested: new Set([...all].map((row) => idOf(result.table, row))).size,
      found: { up, down, significant: up + down },
      foldedUnder: foldHits(table, { alpha, columns: held }, rows, setGenes, tested),
      genes: tested && roomForGenes >= 0 ? bySignificance(tested) : undefined,
    };
  });
  if (roomForGenes < 0)
    content.omissions.push(
      "For the last comparisons, this page has only the genes that drive each set, and no volcano plot.",
    );
  const names = new Set(Array.from({ length: table.nrow }, (_, row) => idOf(table, row)));
  const enrichment: Enrichment = {
    alpha,
    columns: held,
    comparisons,
    geneNames: setGenes?.names ?? [],
    members: [...(setGenes?.members ?? [])].filter(([name]) => names.has(name)),
  };
  return { ...layOutSets(table, enrichment, methods, context), content, enrichment };
};

/** By the roles that the script has declared, or else by the usual names. */
function findColumns(
  { columns }: ResultTable,
  { columns: roles }: Result,
): (Enrichment["columns"] & { p?: number }) | undefined {
  const find = (role: string, usual: string, isText: boolean): number | undefined => {
    const at = columns.findIndex(
      ({ name, values }) => name === (roles[role] ?? usual) && Array.isArray(values) === isText,
    );
    return at < 0 ? undefined : at;
  };
  const [direction, fdr] = [find("direction", "direction", true), find("fdr", "FDR", false)];
  if (direction === undefined || fdr === undefined) return undefined;
  return {
    direction,
    fdr,
    p: find("p", "PValue", false),
    size: find("size", "size", false),
    genes: find("genes", "genes", true),
  };
}

function stacksOf(result: Result): ComparisonColumns[] {
  const { table } = result;
  const found = table.nrow > 0 && findColumns(table, result);
  if (!found) return [];
  const { fdr, p = fdr } = found;
  const columns = { name: "", fold: p, p, fdr, measure: "FDR", isLinear: false } as const;
  return [...declaredStacks(table, result.columns)].map(([name, rows]) => ({
    ...columns,
    name,
    rows: sortBySignificance(table, columns, rows),
    hidden: [],
  }));
}

/** Sets are compared by their tested genes, or where those are not known by the genes that drive them. */
function foldHits(
  table: ResultTable,
  enrichment: Columns,
  rows: Int32Array,
  setGenes?: SetGenes,
  tested?: TestedGenes,
): Int32Array {
  const isTested = new Set(tested?.genes);
  const hits = [...rows].filter((row) => verdictOf(table, enrichment, row) !== "none");
  const leaders = foldSimilar<string | number>(
    hits.map((row) => {
      const members = setGenes?.members.get(idOf(table, row));
      const genes = members ? [...members].filter((gene) => isTested.has(gene)) : driversOf(table, enrichment, row);
      return { direction: verdictOf(table, enrichment, row), genes };
    }),
  );
  const leaderOf = new Map(hits.map((row, i) => [row, hits[leaders[i]]]));
  return rows.map((row) => leaderOf.get(row) ?? -1);
}

function bySignificance({ genes, fold, p, fdr }: TestedGenes): SetComparison["genes"] {
  const order = [...genes.keys()].sort(
    (a, b) => valueAt(p, a) - valueAt(p, b) || Math.abs(fold[b]) - Math.abs(fold[a]),
  );
  const rounded = (values: Numbers): Numbers => roundToBytes(pickNumbers(values, order), 4);
  return { genes: pickNumbers(genes, order), fold: rounded(fold), p: rounded(p), fdr: rounded(fdr) };
}
