import { InputError } from "../../errors.js";
import { checkLimit } from "../../table/limits.js";
import { quote } from "../../text.js";
import type { OpenTable } from "../grid/body.js";
import { attributeReader } from "./gtf-line.js";
import { plainId } from "./ids.js";
import {
  ENTREZ_KIND,
  type GeneSource,
  STANDARD_COLUMNS,
  type StandardColumn,
  standardColumns,
  TRANSCRIPT_KIND,
} from "./source.js";

interface Gene extends Partial<Record<StandardColumn, string>> {
  id: string;
  /** GFF3's gene_id, where its ID is another. */
  otherId?: string;
  /** The start and end of each exon. */
  exons: number[];
}

const ATTRIBUTES = {
  geneId: attributeReader("gene_id", "geneID"),
  transcriptId: attributeReader("transcript_id"),
  id: attributeReader("ID"),
  parent: attributeReader("Parent"),
  name: attributeReader("Name"),
  symbol: attributeReader("gene_name", "gene_symbol", "gene"),
  description: attributeReader("description"),
  biotype: attributeReader("gene_biotype", "gene_type", "biotype"),
};
/** Sequences are laid end to end at this distance, so that exons of different ones never overlap. */
const SEQUENCE_SPACING = 2 ** 36;

/** Reads the genes of a GTF or GFF3 file as a stream. Of the many transcripts, only those among `wanted` are kept. */
export async function readGtf({ head, lines }: OpenTable, wanted: readonly string[]): Promise<GeneSource> {
  const first = head.records.find(({ comment }) => !comment)?.text.split("\t")[8] ?? "";
  const reader = new GeneReader(lines.file, /^\s*\w+=/.test(first), wanted);
  if (reader.take(head.bytes)) for await (const chunk of lines.chunks) if (!reader.take(chunk)) break;
  return reader.finish();
}

class GeneReader {
  readonly #file: string;
  readonly #isGff: boolean;
  readonly #genes = new Map<string, Gene>();
  /** The ID of each transcript's gene. In GFF3 a transcript may also lie in another transcript. */
  readonly #parents = new Map<string, string>();
  readonly #offsets = new Map<string, number>();
  readonly #wanted: Set<string>;
  #line = 0;

  constructor(file: string, isGff: boolean, wanted: readonly string[]) {
    this.#wanted = new Set(wanted.map(plainId));
    this.#file = file;
    this.#isGff = isGff;
  }

  /** False once the sequences have begun that may end a GFF3 file. */
  take(chunk: Buffer): boolean {
    // Latin-1 is the quickest to decode. What is kept is decoded again by copyText().
    for (const line of chunk.toString("latin1", 0, chunk.length - 1).split("\n")) {
      this.#line++;
      if (line.startsWith("##FASTA") || line.startsWith(">")) return false;
      if (!line.startsWith("#") && line.trim() !== "") this.#takeLine(line);
    }
    checkLimit("rows", this.#genes.size + this.#parents.size, { file: this.#file });
    return true;
  }

  #takeLine(line: string): void {
    const fields = line.split("\t");
    if (fields.length < 9) {
      if (/^(track|browser) /.test(line)) return;
      throw this.#error(`expected 9 fields between tabs, found ${fields.length}; the file may be cut short`);
    }
    const [, , type] = fields;
    // Bacteria have no exons, and elsewhere the coding sequence lies within them.
    const isExon = type === "exon" || type === "CDS";
    const owners = this.#isGff ? this.#takeGffFeature(type, fields[8], isExon) : this.#takeGtfFeature(type, fields[8]);
    if (isExon) for (const gene of owners) this.#addExon(gene, fields);
  }

  #takeGtfFeature(type: string, attributes: string): Gene[] {
    if (!["gene", "transcript", "exon", "CDS"].includes(type)) return [];
    const id = ATTRIBUTES.geneId(attributes);
    if (id === undefined) return [];
    const isNew = !this.#genes.has(id);
    const gene = this.#gene(id);
    // StringTie names a gene only on its known transcripts.
    if (isNew || type === "gene" || (type === "transcript" && !gene.symbol)) describeGene(gene, attributes);
    const transcript = type === "transcript" && ATTRIBUTES.transcriptId(attributes);
    if (transcript && this.#wanted.has(plainId(transcript))) this.#parents.set(copyBytes(transcript), gene.id);
    return [gene];
  }

  #takeGffFeature(type: string, attributes: string, isExon: boolean): Gene[] {
    const parents = ATTRIBUTES.parent(attributes)?.split(",");
    if (isExon) return (parents ?? []).map((parent) => this.#gene(this.#rootOf(parent)));
    if (!/gene|RNA|transcript/.test(type)) return [];
    const id = ATTRIBUTES.id(attributes);
    if (id === undefined) return [];
    const geneId = ATTRIBUTES.geneId(attributes);
    // A transcript without a line for its gene may still name it.
    const parent = parents?.[0] ?? (type.includes("gene") || geneId === id ? undefined : geneId);
    if (parent !== undefined) this.#parents.set(copyBytes(id), copyBytes(parent));
    if (parents) return [];
    const gene = this.#gene(parent ?? id);
    describeGene(gene, attributes);
    gene.otherId ??= geneId && copyText(geneId);
    const name = ATTRIBUTES.name(attributes);
    if (parent === undefined) gene.symbol ??= name && copyText(name);
    return [];
  }

  #gene(id: string): Gene {
    let gene = this.#genes.get(id);
    if (!gene) {
      gene = { id: copyBytes(id), exons: [] };
      this.#genes.set(gene.id, gene);
    }
    return gene;
  }

  /** The depth is bounded, since parents may form a circle. */
  #rootOf(id: string): string {
    let root = id;
    for (let depth = 0; depth < 8; depth++) {
      const parent = this.#parents.get(root);
      if (parent === undefined) break;
      root = parent;
    }
    return root;
  }

  #addExon(gene: Gene, [sequence, , , from, to]: string[]): void {
    const [start, end] = [Number(from), Number(to)];
    if (!(start >= 0 && end >= start && end < SEQUENCE_SPACING))
      throw this.#error(`${quote(from)} to ${quote(to)} is no range of positions`);
    if (!this.#offsets.has(sequence)) this.#offsets.set(copyBytes(sequence), this.#offsets.size * SEQUENCE_SPACING);
    const offset = this.#offsets.get(sequence) ?? 0;
    addRange(gene.exons, offset + start, offset + end);
  }

  #error(problem: string): InputError {
    return new InputError(problem, { file: this.#file, line: this.#line });
  }

  /** In GFF3 an exon may come before its transcript, which was then taken for a gene. */
  #moveExonsToGenes(): void {
    for (const [id, { exons }] of [...this.#genes]) {
      const root = this.#rootOf(id);
      if (root === id) continue;
      for (let i = 0; i < exons.length; i += 2) addRange(this.#gene(root).exons, exons[i], exons[i + 1]);
      this.#genes.delete(id);
    }
  }

  finish(): GeneSource {
    if (this.#isGff) this.#moveExonsToGenes();
    const genes = [...this.#genes.values()];
    if (genes.length === 0)
      throw new InputError(`found no gene in it, by ${this.#isGff ? "type" : "gene_id"}`, { file: this.#file });
    const positions = new Map(genes.map(({ id }, i) => [id, i]));
    const transcripts = [...this.#parents].flatMap(([id, parent]) => {
      const gene = positions.get(this.#isGff ? this.#rootOf(parent) : parent);
      const bare = id.replace(/^(transcript:|mRNA:|rna-)/, "");
      return gene !== undefined && this.#wanted.has(plainId(bare)) ? { id: bare, gene } : [];
    });
    const decode = (text?: string): string | null => (text && this.#isGff ? unescapeGff(text) : (text ?? null));
    const columns = standardColumns((name) => genes.map((gene) => decode(gene[name])));
    const valuesOf = (name: StandardColumn): (string | null)[] =>
      columns.find((own) => own.name === name)?.values ?? [];
    const lengths = Float64Array.from(genes, ({ exons }) => totalLength(exons));
    return {
      label: this.#file,
      format: this.#isGff ? "GFF3" : "GTF",
      keys: [
        { kind: "gene ID", ids: genes.map(({ id }) => decode(copyText(id).replace(/^gene[:-]/, ""))) },
        { kind: "gene ID", ids: genes.map(({ otherId }) => decode(otherId)) },
        { kind: "symbol", ids: valuesOf("symbol") },
        { kind: ENTREZ_KIND, ids: valuesOf("entrez_id") },
        { kind: TRANSCRIPT_KIND, ids: transcripts.map(({ id }) => id), genes: transcripts.map(({ gene }) => gene) },
      ],
      columns,
      lengths: lengths.some((length) => length > 0) ? lengths : undefined,
    };
  }
}

function describeGene(gene: Gene, attributes: string): void {
  const found = {
    symbol: ATTRIBUTES.symbol(attributes),
    description: ATTRIBUTES.description(attributes)?.replace(/ \[Source:.*\]$/, ""),
    biotype: ATTRIBUTES.biotype(attributes),
    entrez_id: /\bGeneID:(\d+)/.exec(attributes)?.[1],
  };
  for (const name of STANDARD_COLUMNS) gene[name] ??= found[name] && copyText(found[name]);
}

/** Adds a range to a list of starts and ends, which stays sorted and free of overlaps. */
function addRange(ranges: number[], start: number, end: number): void {
  let [first, last] = [0, ranges.length / 2];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (ranges[2 * middle + 1] < start) first = middle + 1;
    else last = middle;
  }
  while (2 * last < ranges.length && ranges[2 * last] <= end) last++;
  if (last === first) ranges.splice(2 * first, 0, start, end);
  else if (start < ranges[2 * first] || end > ranges[2 * first + 1])
    ranges.splice(
      2 * first,
      2 * (last - first),
      Math.min(start, ranges[2 * first]),
      Math.max(end, ranges[2 * last - 1]),
    );
}

function totalLength(ranges: number[]): number {
  let length = 0;
  for (let i = 0; i < ranges.length; i += 2) length += ranges[i + 1] - ranges[i] + 1;
  return length || Number.NaN;
}

/** A substring would keep its whole chunk in memory. */
function copyBytes(latin1: string): string {
  return Buffer.from(latin1, "latin1").toString("latin1");
}

function copyText(latin1: string): string {
  return Buffer.from(latin1, "latin1").toString();
}

function unescapeGff(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (codes) => Buffer.from(codes.replaceAll("%", ""), "hex").toString());
}
