// Writes a GTF file of the shape of GENCODE's, and counts of its genes: gtf.js <gtf> <counts>
import { closeSync, openSync, writeFileSync } from "node:fs";

const GENES = 63_000;
const [gtf, counts] = process.argv.slice(2).map((path) => openSync(path, "w"));
const id = (kind, number) => `ENS${kind}${String(number).padStart(11, "0")}.${1 + (number % 12)}`;

writeFileSync(counts, "gene_id,a,b\n");
for (let gene = 0; gene < GENES; gene++) {
  const start = 1 + (gene % 3000) * 50_000;
  const line = (type, from, to, attributes) =>
    `chr${1 + Math.floor(gene / 3000)}\tHAVANA\t${type}\t${from}\t${to}\t.\t+\t.\t${attributes}\n`;
  const own = `gene_id "${id("G", gene)}"; gene_type "protein_coding"; gene_name "GENE${gene}"; level 2; hgnc_id "HGNC:${gene}";`;
  let text = line("gene", start, start + 30_000, own);
  for (let transcript = 0; transcript < 4; transcript++) {
    const number = 4 * gene + transcript;
    const attributes = `${own} transcript_id "${id("T", number)}"; transcript_type "protein_coding"; transcript_name "GENE${gene}-20${transcript}"; protein_id "${id("P", number)}"; transcript_support_level "1"; tag "basic"; tag "CCDS"; havana_gene "OTTHUMG00000${gene}.2"; havana_transcript "OTTHUMT00000${number}.1";`;
    text += line("transcript", start, start + 30_000, attributes);
    for (let exon = 0; exon < 7; exon++) {
      const from = start + 3000 * exon + 170 * transcript;
      const numbered = `${attributes} exon_number ${exon + 1}; exon_id "${id("E", 7 * number + exon)}";`;
      text +=
        line("exon", from, from + 200, numbered) +
        line(exon < 4 ? "CDS" : "UTR", from, from + 150, numbered).repeat(+(exon < 6));
    }
  }
  writeFileSync(gtf, text);
  writeFileSync(counts, `${id("G", gene)},${gene % 97},${gene % 89}\n`);
}
[gtf, counts].forEach(closeSync);
