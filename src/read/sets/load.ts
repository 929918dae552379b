import { basename } from "node:path";
import { InputError } from "../../errors.js";
import { checkLimit } from "../../table/limits.js";
import { quote } from "../../text.js";
import { isRDataName } from "../containers/read-with-r.js";
import { normalizeName } from "../formats/known-columns.js";
import { textsOrNull } from "../genes/table.js";
import { openLines } from "../grid/lines.js";
import { type Sheet, withHeaderAsRow } from "../grid/sheet.js";
import type { ReadContext } from "../options.js";
import { loadSampleSheet } from "../samples/load-sheet.js";

/** A file's sets. A table may name their genes in several ways, and has a collection for each. */
export interface Collection {
  /** Each gene once. */
  genes: string[];
  sets: { name: string; members: number[] }[];
}

const GMT_FORM = "a line of GMT has a set's name, a description and its genes, between tabs";
/** As normalizeName() gives them, in the order of preference. The first is msigdbr's. */
const SET_HEADERS = [
  /^gsname$/,
  /^(gene|go)?(set|pathway|term|signature|module|category|go)s?(name)?$/,
  /^(gene|go)?(set|pathway|term|go|gs)(id|accession)$/,
  /^(source|tf|regulon)$/,
];
const GENE_HEADER = /gene(?!set)|symbol|entrez|ensembl|^(id|member|feature|target)s?$/;

export async function loadCollections(path: string, outer: ReadContext): Promise<Collection[]> {
  const context = { ...outer, label: basename(path), sheetFlag: "" };
  if (/\.gmx(\.\w+)?$/i.test(path)) return [setsOfGmt(transposed(await readRows(path, context)), context.label)];
  const namesGmt = /\.gmt(\.\w+)?$/i.test(path);
  if (namesGmt || !(isRDataName(path) || /\.(csv|xls[xm])(\.\w+)?$/i.test(path))) {
    const rows = await readRows(path, context);
    if (namesGmt || looksLikeGmt(rows)) return [setsOfGmt(rows, context.label)];
  }
  return setsOfTable(await loadSampleSheet(path, {}, context));
}

/** The fields of each line. Spreadsheets fill short lines with tabs, and may add quotes. */
async function readRows(path: string, context: ReadContext): Promise<string[][]> {
  const { chunks, file } = await openLines(path, {}, context);
  const rows: string[][] = [];
  let cells = 0;
  for await (const chunk of chunks) {
    for (const line of chunk.toString("utf8", 0, chunk.length - 1).split("\n")) {
      const text = line.startsWith("#") ? "" : line.trimEnd();
      const fields = text === "" ? [] : text.split("\t");
      rows.push(
        text.includes(" ") || text.includes('"')
          ? fields.map((field) => field.trim().replace(/^"(.*)"$/, "$1"))
          : fields,
      );
      cells += fields.length;
    }
    checkLimit("members", cells, { file });
  }
  return rows;
}

/** GMX has a column for each set, where GMT has a line. */
function transposed(rows: string[][]): string[][] {
  const [names = []] = rows;
  return names.map((_, j) => rows.map((fields) => fields[j] ?? ""));
}

/** Each line of GMT has another set, and then no gene but a description, which is most often empty or an address. */
function looksLikeGmt(rows: string[][]): boolean {
  const filled = rows.filter((fields) => fields.length > 0);
  const isDescribed = ([name, about, gene]: string[]): boolean =>
    gene !== undefined && (about === name || /^(|na|n\/a|none)$|[\s:]/i.test(about));
  const distinct = new Set(filled.map(([name]) => name)).size;
  const hasHeader = filled[0]?.some((name) => SET_HEADERS.some((header) => header.test(normalizeName(name))));
  return (
    !hasHeader && filled.length > 0 && Math.min(distinct, filled.filter(isDescribed).length) >= 0.9 * filled.length
  );
}

function collectionOf(sets: Iterable<[name: string, genes: string[]]>): Collection {
  const positions = new Map<string, number>();
  const positionOf = (gene: string): number => positions.get(gene) ?? positions.set(gene, positions.size).size - 1;
  const numbered = Array.from(sets, ([name, genes]) => ({ name, members: genes.map(positionOf) }));
  return { genes: [...positions.keys()], sets: numbered };
}

function setsOfGmt(rows: string[][], file: string): Collection {
  const isShort = (fields: string[]): boolean => fields.length === 1 || fields[0] === "";
  const bad = rows.findIndex(isShort);
  if (bad >= 0) throw new InputError(`found ${quote(rows[bad].join("\t"))}; ${GMT_FORM}`, { file, line: bad + 1 });
  const sets = rows
    .filter((fields) => fields.length > 0)
    .map((fields): [string, string[]] => [fields[0], fields.slice(2).filter(Boolean)]);
  if (sets.length === 0) throw new InputError(`it is empty; ${GMT_FORM}`, { file });
  const empty = rows.findIndex((fields) => fields.length === 2);
  // Published files have a few sets without genes.
  if (sets.filter(([, genes]) => genes.length === 0).length >= sets.length / 2)
    throw new InputError(`the set ${quote(rows[empty]?.[0] ?? "")} has no genes; ${GMT_FORM}`, {
      file,
      line: empty + 1,
    });
  const { genes, ...collection } = collectionOf(sets);
  // Enrichr puts a weight after each gene.
  return { ...collection, genes: genes.map((gene) => gene.replace(/,[\d.]+$/, "")) };
}

function setsOfTable(given: Sheet): Collection[] {
  const headers = given.names.map(normalizeName);
  const named = SET_HEADERS.map((header) => headers.findIndex((name) => header.test(name))).find((j) => j >= 0);
  if (named === undefined && hasColumnForEachSet(given))
    return [
      collectionOf(given.names.map((name, j) => [name, textsOrNull(given.written[j]).filter((gene) => gene !== null)])),
    ];
  const namesGenes = (j: number): boolean => j !== named && GENE_HEADER.test(headers[j]);
  const hasHeader =
    named !== undefined || headers.some((name, j) => namesGenes(j) && !/\d/.test(name)) || /^column\d/.test(headers[0]);
  const sheet = hasHeader ? given : withHeaderAsRow(given);
  const columns = sheet.written.map(textsOrNull);
  if (columns.length < 2 || columns[0].length === 0)
    throw new InputError(`expected a table with a column of sets and one of genes, or GMT: ${GMT_FORM}`, {
      file: sheet.file,
    });
  const candidates = [...columns.keys()].filter((j) => !(hasHeader && namesGenes(j)));
  const distinct = (j: number): number => new Set(columns[j]).size;
  const set = named ?? candidates.slice(0, 2).sort((a, b) => distinct(a) - distinct(b))[0] ?? 0;
  const others = [...columns.keys()].filter((j) => j !== set);
  return (hasHeader && others.some(namesGenes) ? others.filter(namesGenes) : others).map((j) => {
    const sets = new Map<string, string[]>();
    for (const [row, name] of columns[set].entries()) {
      const genes = columns[j][row]?.split(/\s*[,;]\s*/);
      if (name !== null && genes && !sets.get(name)?.push(...genes)) sets.set(name, genes);
    }
    return collectionOf(sets);
  });
}

/** In a table of set and gene, some column repeats its values. The header counts, since it may be the first row. */
function hasColumnForEachSet({ names, written }: Sheet): boolean {
  const isList = (genes: string[]): boolean =>
    genes.length > 2 && new Set(genes).size > 0.9 * genes.length && !genes.some((gene) => /[,;]/.test(gene));
  const lists = written.map((column, j) => [names[j], ...textsOrNull(column).filter((gene) => gene !== null)]);
  return !names.some((name) => GENE_HEADER.test(normalizeName(name)) && name.length < 12) && lists.every(isList);
}
