import { type Column, cellAt, textsOf, toDoubles } from "../../table/column.js";
import { isIdHeader } from "../grid/id-column.js";
import { type Sheet, withHeaderAsRow } from "../grid/sheet.js";
import { findColumn } from "./headers.js";
import { bestKey } from "./ids.js";
import { ENTREZ_KIND, type GeneSource, type Key, STANDARD_COLUMNS, standardColumns } from "./source.js";

const MAX_SYMBOL_LENGTH = 25;

/** A table of genes. `wanted` are the IDs to be annotated, which show what its header and its ID column are. */
export function genesOfTable(given: Sheet, wanted: readonly string[]): GeneSource {
  const sheet = startsWithGene(given, wanted) ? withHeaderAsRow(given) : given;
  const { names, typed } = sheet;
  const texts = sheet.written.map(textsOrNull);
  const entrez = findEntrez(sheet);
  const keys = names.map((name, j): Key => ({ kind: j === entrez ? ENTREZ_KIND : name || "ID", ids: texts[j] }));
  const id = keys.indexOf(bestKey(keys, wanted)?.key ?? keys[0]);
  const symbol = findSymbols(sheet, texts, id);
  const roles = {
    symbol,
    description: findColumn(names, "description", (j) => j !== symbol),
    biotype: findColumn(names, "biotype"),
    entrez_id: entrez,
  };
  const taken = [id, ...Object.values(roles)];
  const others = [...names.keys()].filter(
    (j) =>
      !taken.includes(j) &&
      (typed[j].type === "text" || typed[j].type === "factor" || /^(chr|seqname)/i.test(names[j])) &&
      !/^(column\d+)?$/.test(names[j]) &&
      !STANDARD_COLUMNS.some((name) => name === names[j]) &&
      hasOneValueEach(texts[id], texts[j]),
  );
  const lengths: Column | undefined = typed[findColumn(names, "length")];
  return {
    label: sheet.file,
    format: "table",
    keys: [keys[id], ...[symbol, entrez].filter((j) => j >= 0 && j !== id).map((j) => keys[j])],
    columns: [
      ...standardColumns((name) => texts[roles[name]]),
      ...others.map((j) => ({ name: names[j], values: texts[j] })),
    ],
    lengths: lengths?.type === "number" ? toDoubles(lengths.values) : undefined,
  };
}

/** A column's cells as text. Annotation files mark a gap in many ways, and pandas writes Entrez IDs as 7157.0. */
export function textsOrNull(column: Column): (string | null)[] {
  return textsOf(column).map((text, row) =>
    cellAt(column, row) === null || /^(|-|NA)$/.test(text.trim()) ? null : text.trim().replace(/^(\d+)\.0$/, "$1"),
  );
}

function startsWithGene({ names }: Sheet, wanted: readonly string[]): boolean {
  return !names.some(isIdHeader) && Boolean(bestKey([{ kind: "", ids: names }], wanted)?.matched);
}

/** NCBI's own files call it GeneID. */
function findEntrez({ names, typed }: Sheet): number {
  const named = findColumn(names, "entrez_id");
  return named >= 0 ? named : names.findIndex((name, j) => name === "GeneID" && typed[j].type === "number");
}

/** Under no known header, the symbols are the first other column of short words that mostly differ. */
function findSymbols({ names, typed }: Sheet, texts: (string | null)[][], id: number): number {
  const areWords = (j: number): boolean => {
    const known = texts[j].filter((text) => text !== null);
    const odd = known.filter((text) => text.length > MAX_SYMBOL_LENGTH || /\s|^ENS[A-Z]*\d{11}/.test(text));
    return typed[j].type !== "number" && known.length > 0 && odd.length <= known.length / 2;
  };
  // A column of IDs may be called "gene" or "name".
  const named = findColumn(names, "symbol", (j) => /symbol/i.test(names[j]) || (j !== id && areWords(j)));
  if (named >= 0) return named;
  const differ = (j: number): boolean => new Set(texts[j]).size > new Set(texts[id]).size / 2;
  return names.findIndex(
    (name, j) => j !== id && /^((column|V|X)\d+|description)$/i.test(name) && areWords(j) && differ(j),
  );
}

/** A table may have a row for each transcript, and a column that describes those is none of the genes'. */
function hasOneValueEach(ids: (string | null)[], values: (string | null)[]): boolean {
  const firsts = new Map<string | null, string | null>();
  return ids.every((id, row) => {
    if (!firsts.has(id)) firsts.set(id, values[row]);
    return id === null || firsts.get(id) === values[row];
  });
}
