import { InputError } from "../../../errors.js";
import { checkLimit } from "../../../table/limits.js";
import { quote } from "../../../text.js";
import { attributeReader, isGtfLine } from "../../genes/gtf-line.js";
import { withTable } from "../../grid/body.js";
import { splitFields } from "../../grid/fields.js";
import type { ReadContext } from "../../options.js";

/** Ways to normalize transcript IDs for matching, strictest first. */
const NORMALIZERS: [string, (id: string) => string][] = [
  ["", (id) => id],
  ['without what follows a "|"', (id) => id.split("|", 1)[0]],
  ["without their versions", (id) => id.split("|", 1)[0].replace(/\.\d+$/, "")],
];
const MAX_FIELDS = 20;

/** Each transcript's gene, or undefined where the table or GTF file has none. */
export async function genesOf(
  transcripts: readonly string[],
  path: string,
  outer: ReadContext,
): Promise<(string | undefined)[]> {
  const { header, rows } = await readRows(path, {
    notify: outer.notify,
    signal: outer.signal,
    onProgress: outer.onProgress,
    sheetFlag: "",
  });
  const some = transcripts.filter((_, i) => i % Math.ceil(transcripts.length / 2000) === 0);
  const candidates = NORMALIZERS.flatMap(([how, normalize]) =>
    [...header.keys()].map((field) => {
      const wanted = new Set(some.map(normalize));
      return {
        how,
        normalize,
        field,
        hits: new Set(rows.map((row) => normalize(row[field] ?? "")).filter((id) => wanted.has(id))).size / wanted.size,
      };
    }),
  );
  const best = Math.max(0, ...candidates.map(({ hits }) => hits));
  const chosen = candidates.find(({ hits }) => hits > 0 && hits >= 0.9 * best);
  if (!chosen)
    throw new InputError(
      `it has none of the transcripts, such as ${quote(transcripts[0] ?? "")}; its own are like ${quote(rows.at(-1)?.[0] ?? "")}`,
      { file: path },
    );
  const { how, normalize, field } = chosen;
  if (how) outer.notify(`${path}: matched the transcripts ${how}`, "note");
  const others = [...header.keys()].filter((j) => j !== field && !(j === 0 && header[0] === "" && header.length > 2));
  const geneField =
    others.find((j) => /^(ensembl.)?gene(.stable)?.?(id)?$/i.test(header[j])) ??
    others.find((j) => j > field) ??
    others[0];
  if (geneField === undefined)
    throw new InputError("expected a column of transcripts and one of genes", { file: path });
  const [genes, wanted] = [new Map<string, string>(), new Set(transcripts.map(normalize))];
  for (const row of rows) {
    const [id, gene] = [normalize(row[field] ?? ""), row[geneField]];
    if (!wanted.has(id) || !gene || gene === "NA") continue;
    if ((genes.get(id) ?? gene) !== gene)
      throw new InputError(`${quote(id)} is given to two genes, ${quote(genes.get(id) ?? "")} and ${quote(gene)}`, {
        file: path,
      });
    genes.set(id, gene);
  }
  return transcripts.map((id) => genes.get(normalize(id)));
}

/** A header stays among the rows, where it matches no transcript. */
function readRows(path: string, context: ReadContext): Promise<{ header: string[]; rows: string[][] }> {
  return withTable(path, {}, context, async ({ head, lines, delim }) => {
    const first = head.records.find(({ comment }) => !comment)?.text ?? "";
    const isGtf = isGtfLine(first);
    const rows: string[][] = [];
    const take = (chunk: Buffer): void => {
      for (const line of chunk.toString().split("\n")) {
        const row =
          line.startsWith("#") || line.trim() === ""
            ? undefined
            : isGtf
              ? pairIn(line)
              : splitFields(line, delim).slice(0, MAX_FIELDS);
        // Copied, since a substring would keep its whole chunk in memory.
        if (row && (!isGtf || row[0] !== rows.at(-1)?.[0]))
          rows.push(isGtf ? row.map((id) => Buffer.from(id).toString()) : row);
      }
      checkLimit("rows", rows.length, { file: path });
    };
    take(head.bytes);
    for await (const chunk of lines.chunks) take(chunk);
    const isShort = rows.length > 1 && rows[0].length === rows[1].length - 1;
    return {
      header: isGtf ? ["transcript", "gene"] : isShort ? ["", ...rows[0]] : (rows[0] ?? []),
      rows: isShort ? rows.slice(1) : rows,
    };
  });
}

/** The transcript and gene of a line of GTF, or of a transcript's line of GFF3. */
function pairIn(line: string): string[] | undefined {
  const attribute = (name: string): string | undefined => ATTRIBUTES[name](line);
  const transcript = attribute("transcript_id");
  const gene = attribute("gene_id");
  if (transcript && gene) return [transcript, gene];
  const [id, parent] = /\t(\w*RNA|\w*transcript)\t/.test(line)
    ? [transcript ?? attribute("ID"), attribute("Parent")]
    : [];
  return id && parent ? [id.replace(/^(transcript:|rna-)/, ""), parent.replace(/^gene[:-]/, "")] : undefined;
}

const ATTRIBUTES = Object.fromEntries(
  ["transcript_id", "gene_id", "ID", "Parent"].map((name) => [name, attributeReader(name)]),
);
