import { InputError, type Notify } from "../../errors.js";
import type { Features } from "../../table/counts.js";
import { duplicatesOf, listNames, makeUnique, plural } from "../../text.js";
import { findColumn } from "../genes/headers.js";
import { areRowNumbers, bestKey, exampleIds, type KeyMatch } from "../genes/ids.js";
import type { Key } from "../genes/source.js";
import { textsOrNull } from "../genes/table.js";
import type { Collection } from "./load.js";

/** Sets fit an input if they share this much of the smaller of the two lists of genes. */
const MIN_SHARED = 0.1;

/** A set with the rows of the input that are its genes. */
export interface MatchedSet {
  name: string;
  rows: Int32Array;
}

export interface GeneSets {
  /** `source` is the file or ontology that a set comes from. */
  sets: (MatchedSet & { source: string })[];
  ids: string[];
  /** Each row's symbol, or else its ID. */
  geneNames: string[];
}

/** Finds the genes of a file's sets among the rows, by whichever of their IDs and annotation fits best. */
export function matchSets(label: string, collections: Collection[], input: Features, notify: Notify): MatchedSet[] {
  const keys = keysOf(input);
  const rowCount = new Set(input.features).size;
  const exact = bestCollection(collections, keys);
  // A few symbols, such as C3, are the same in human and mouse.
  const isPoor = (exact.match?.matched ?? 0) < exact.genes.length / 2;
  const anyCase = isPoor ? bestCollection(collections, keys, (text) => text.toUpperCase()) : exact;
  const ignoresCase = (anyCase.match?.matched ?? 0) > 2 * (exact.match?.matched ?? 0);
  const { sets, genes, match, rowsOfGene } = ignoresCase ? anyCase : exact;
  if (!match || match.matched < Math.max(1, MIN_SHARED * Math.min(genes.length, rowCount))) {
    const own = keys.slice(0, 4).map(({ kind, ids }) => `${exampleIds(ids)} (${kind})`);
    throw new InputError(
      `${input.file} has ${match?.matched || "none"} of the ${plural(genes.length, "gene")} in the sets of ${label}\n` +
        `  ${label} has ${exampleIds(genes)}\n  ${input.file} has ${own.join("; ") || "row numbers"}\n` +
        "  --genes adds symbols and Entrez IDs, from a GTF file, a table or an OrgDb such as org.Hs.eg.db; the sets must be of the same species",
    );
  }
  notify(
    `${label}: ${plural(sets.length, "set")}; matched ${match.matched} of their ${plural(genes.length, "gene")} by ${match.key.kind}`,
    "note",
  );
  if (ignoresCase)
    notify(
      `${label} matches only if upper and lower case count as the same. If its sets are of another species, they lose the genes that have other names`,
      "warning",
    );
  return sets.map(({ name, members }) => ({ name, rows: rowsOfMembers(members, rowsOfGene) }));
}

function bestCollection(
  collections: Collection[],
  keys: Key[],
  fold = (text: string): string => text,
): Collection & { match?: KeyMatch; rowsOfGene: (number[] | undefined)[] } {
  const folded = keys.map((key) => ({ ...key, ids: key.ids.map((id) => id && fold(id)) }));
  const tries = collections.map((collection) => ({
    ...collection,
    match: bestKey(folded, collection.genes.map(fold)),
  }));
  const [best] = tries.sort((a, b) => (b.match?.matched ?? 0) - (a.match?.matched ?? 0));
  return { ...best, rowsOfGene: best.genes.map((gene) => best.match?.find(fold(gene))) };
}

/** The sets of GO's terms, whose genes are those of an OrgDb. */
export function matchTerms(
  terms: { name: string; genes: number[] }[],
  geneOfRow: (number | undefined)[],
): MatchedSet[] {
  const rowsOfGene: number[][] = [];
  for (const [row, gene] of geneOfRow.entries())
    if (gene !== undefined) rowsOfGene[gene] = [...(rowsOfGene[gene] ?? []), row];
  return terms.map(({ name, genes }) => ({ name, rows: rowsOfMembers(genes, rowsOfGene) }));
}

/** The sets of all sources under distinct names. One that is given twice counts once. */
export function combineSets(all: GeneSets["sets"], input: Features, notify: Notify): GeneSets {
  const repeated = new Set(duplicatesOf(all.map(({ name }) => name)));
  const distinct = new Map(all.map((set) => [repeated.has(set.name) ? `${set.name}\t${set.rows}` : set.name, set]));
  const sets = [...distinct.values()];
  const names = sets.map(({ name }) => name);
  if (duplicatesOf(names).length > 0)
    notify(`different sets have the same name, and are numbered: ${listNames(duplicatesOf(names), 5)}`, "warning");
  const unique = makeUnique(names);
  const symbols = symbolsOf(input);
  return {
    sets: sets.map((set, i) => ({ ...set, name: unique[i] })),
    ids: input.features,
    geneNames: input.features.map((id, row) => symbols[row] ?? id),
  };
}

/** Sorted, and each once. */
function rowsOfMembers(members: number[], rowsOfGene: (number[] | undefined)[]): Int32Array {
  const rows: number[] = [];
  for (const gene of members) for (const row of rowsOfGene[gene] ?? []) rows.push(row);
  return new Int32Array(rows).sort().filter((row, i, sorted) => row !== sorted[i - 1]);
}

function symbolsOf({ annotation }: Features): (string | null)[] {
  const names = annotation.map(({ name }) => name);
  const column = annotation[findColumn(names, "symbol", (j) => annotation[j].typed.type !== "number")];
  return column ? textsOrNull(column.written) : [];
}

/** Of the columns of numbers only Entrez IDs count, since positions and lengths would match some by chance. */
function keysOf({ features, annotation }: Features): Key[] {
  const names = annotation.map(({ name }) => name);
  const [symbol, entrez] = [findColumn(names, "symbol"), findColumn(names, "entrez_id")];
  const others = [...names.keys()].filter((j) => annotation[j].typed.type === "text");
  const columns = [...new Set([symbol, entrez, ...others])].filter((j) => j >= 0);
  return [
    ...(areRowNumbers(features) ? [] : [{ kind: "ID", ids: features }]),
    ...columns.map((j) => ({ kind: names[j], ids: textsOrNull(annotation[j].written) })),
  ];
}
