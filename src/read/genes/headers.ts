import { normalizeName } from "../formats/known-columns.js";
import type { StandardColumn } from "./source.js";

/** The headers that each column goes by, in the order of preference, as normalizeName() gives them. */
const HEADERS: Record<StandardColumn | "length", RegExp[]> = {
  symbol: [/^(gene|approved|official)?symbols?$/, /^(external)?genename$/, /symbol$/, /^(gene|name)$/],
  description: [/^(gene)?description$/, /^(approved|full|gene)name$/],
  biotype: [/^(gene)?biotype$/, /^(genetype|typeofgene|locustype)$/],
  entrez_id: [/^entrez(gene)?(id)?$/, /^ncbigene(formerlyentrezgene)?id$/],
  length: [/^(gene|exon|exonic|union)?length$/],
};

/** The first column with a header of this role that `accepts` allows, or -1. */
export function findColumn(
  names: readonly string[],
  role: keyof typeof HEADERS,
  accepts: (column: number) => boolean = () => true,
): number {
  const found = HEADERS[role].map((header) =>
    names.findIndex((name, column) => header.test(normalizeName(name)) && accepts(column)),
  );
  return found.find((column) => column >= 0) ?? -1;
}
