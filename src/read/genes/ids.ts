// Finds IDs of one list in another, where the two may differ in their versions.
import { listNames } from "../../text.js";
import type { Key } from "./source.js";

/** If more of a list's IDs than this share become equal without their endings, those endings are no versions. */
const MAX_COLLISIONS = 0.01;

/** An ID without its version, the prefix of GFF3, or a symbol that is attached to it. */
export function plainId(id: string): string {
  const bare = withoutSymbol(id.replace(/^gene[:-]/, ""));
  return /^ENS[A-Z]*\d{11}/.exec(bare)?.[0] ?? (/[a-z]/i.test(bare) ? bare.replace(/\.\d+$/, "") : bare);
}

function withoutSymbol(id: string): string {
  return id.split("|", 1)[0];
}

/** Returns a function that gives the genes with an ID: those that have it exactly, or else those in another version. */
export function indexKey(key: Key): (id: string) => number[] | undefined {
  const exact = groupGenes(key, (id) => id);
  let plain: Map<string, number[]> | undefined;
  return (id) => {
    const found = exact.get(id) ?? exact.get(withoutSymbol(id));
    if (found) return found;
    plain ??= withoutVersions(key, exact) ?? exact;
    return plain.get(plainId(id));
  };
}

/** Undefined where the number is part of the name, as in the symbol RP11-293M10.4 and in a worm's Y74C9A.2. */
function withoutVersions(key: Key, exact: Map<string, number[]>): Map<string, number[]> | undefined {
  const versioned = [...exact.keys()].filter((id) => plainId(id) !== id && !/^[^|]*-\w+\.\d+$/.test(id));
  if (/symbol|name/i.test(key.kind) || versioned.length < exact.size / 2) return undefined;
  const plain = groupGenes(key, plainId);
  return exact.size - plain.size <= MAX_COLLISIONS * exact.size ? plain : undefined;
}

function groupGenes({ ids, genes }: Key, normalize: (id: string) => string): Map<string, number[]> {
  const index = new Map<string, number[]>();
  for (const [i, id] of ids.entries()) {
    if (id === null || id === "") continue;
    const [name, gene] = [normalize(id), genes?.[i] ?? i];
    if (!index.get(name)?.push(gene)) index.set(name, [gene]);
  }
  return index;
}

export interface KeyMatch {
  key: Key;
  find: (id: string) => number[] | undefined;
  /** How many of the wanted IDs it has. */
  matched: number;
}

/** The key that has the most of these IDs. A tie goes to the first. */
export function bestKey(keys: Key[], wanted: readonly string[]): KeyMatch | undefined {
  let best: KeyMatch | undefined;
  for (const key of keys) {
    if (best?.matched === wanted.length) break;
    const find = indexKey(key);
    const matched = wanted.filter((id) => find(id) !== undefined).length;
    if (!best || matched > best.matched) best = { key, find, matched };
  }
  return best;
}

/** A few IDs from across a list, for a message. */
export function exampleIds(ids: readonly (string | null)[]): string {
  const known = ids.filter((id): id is string => Boolean(id));
  const picked = [0, 1 / 3, 2 / 3].map((share) => known[Math.floor(share * known.length)]);
  return listNames([...new Set(picked)].filter(Boolean));
}

/** Rows that are merely numbered would pass for Entrez IDs. */
export function areRowNumbers(ids: readonly string[]): boolean {
  return ids.length > 3 && ids.every((id, row) => id === String(row + Number(ids[0]))) && Number(ids[0]) <= 1;
}
