import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readInputs, Table } from "wrapr-node";
import { needing, rscript, workspace } from "../support/index.js";

const countsOf = (ids) => `id,a,b\n${ids.map((id, i) => `${id},${i + 1},${3 * i + 5}\n`).join("")}`;
const feature = (type, start, end, attributes, sequence = "1") =>
  `${sequence}\tsim\t${type}\t${start}\t${end}\t.\t+\t.\t${attributes}\n`;

async function annotate(ids, name, content) {
  const space = workspace({ "c.csv": countsOf(ids), [name]: content });
  const notices = [];
  const { features, lengths } = await readInputs({
    counts: space.path("c.csv"),
    genes: space.path(name),
    onNotice: (text) => notices.push(text.replaceAll(`${space.dir}/`, "")),
  });
  expect([...features.rowNames]).toEqual(ids);
  const columns = Object.fromEntries(features.columnNames.map((column) => [column, [...features.column(column)]]));
  return { columns, lengths: lengths && [...lengths.column("b")], notices };
}

const GTF = [
  "#!genome-build test\n",
  feature(
    "gene",
    1,
    900,
    'gene_id "G1.4"; gene_type "protein_coding"; gene_name "ONE"; db_xref "GeneID:11"; description "a; é";',
  ),
  feature("transcript", 1, 900, 'gene_id "G1.4"; transcript_id "T1.1";'),
  feature("exon", 801, 900, 'gene_id "G1.4"; transcript_id "T1.1";'),
  feature("exon", 1, 100, 'gene_id "G1.4"; transcript_id "T1.1";'),
  feature("exon", 51, 150, 'gene_id "G1.4"; transcript_id "T2.1";'),
  feature("exon", 1, 10, 'havana_gene "X"; gene_id "G2.1"; gene_name "TWO"'),
  feature("exon", 1, 10, 'gene_id "G2.1"; gene_name "TWO"', "2"),
].join("");

const GFF = [
  "##gff-version 3\n",
  feature("exon", 1, 100, "Parent=transcript:T1"),
  feature(
    "gene",
    1,
    900,
    "ID=gene:G1;Name=ONE;biotype=protein_coding;description=a%3B b [Source:HGNC];Dbxref=GeneID:11",
  ),
  feature("mRNA", 1, 900, "ID=transcript:T1;Parent=gene:G1;Name=ONE-201;biotype=other"),
  feature("mRNA", 1, 900, "ID=transcript:T2;Parent=gene:G1"),
  feature("exon", 51, 150, "Parent=transcript:T1,transcript:T2"),
  feature("gene", 1, 30, "ID=gene-G2;Name=TWO"),
  feature("CDS", 1, 30, "ID=cds-1;Parent=gene-G2"),
  "##FASTA\n>1\nACGT\n",
].join("");

describe("a GTF or GFF3 file", () => {
  test.each([
    ["IDs without versions", ["G2", "G1", "G9", "G1"], "gene ID"],
    ["other versions", ["G2.7", "G1.4", "G9.1", "G1.5"], "gene ID"],
    ["symbols", ["TWO", "ONE", "NINE", "ONE"], "symbol"],
  ])("annotates %s, and keeps each row once", async (_, ids, kind) => {
    const { columns, lengths, notices } = await annotate(ids, "g.gtf.gz", gzipSync(GTF));
    expect(columns).toEqual({
      symbol: ["TWO", "ONE", null, "ONE"],
      description: [null, "a; é", null, "a; é"],
      biotype: [null, "protein_coding", null, "protein_coding"],
      entrez_id: [null, "11", null, "11"],
    });
    expect(lengths).toEqual([20, 250, null, 250]);
    expect(notices.join("\n")).toMatch(
      new RegExp(`matched \\d of \\d genes by ${kind}; not found are ${ids[2]}$`, "m"),
    );
  });

  test("gives transcripts their gene's symbol, but not its length", async () => {
    expect(await annotate(["T1.2", "T7"], "g.gtf", GTF)).toMatchObject({
      columns: { symbol: ["ONE", null] },
      lengths: null,
    });
  });

  test("of StringTie names a gene by its first known transcript", async () => {
    const gtf = ["", ' gene_name "BBB";'].map((name, i) =>
      feature("transcript", 1, 9, `gene_id "MSTRG.2"; transcript_id "t${i}";${name}`),
    );
    expect((await annotate(["MSTRG.2|BBB", "x"], "g.gtf", gtf.join(""))).columns.symbol).toEqual(["BBB", null]);
  });

  test("in GFF3, follows exons to their genes in any order", async () => {
    expect(await annotate(["G1", "G2"], "g.gff3", GFF)).toMatchObject({
      columns: {
        symbol: ["ONE", "TWO"],
        description: ["a; b", null],
        biotype: ["protein_coding", null],
        entrez_id: ["11", null],
      },
      lengths: [150, 30],
    });
  });

  test("gives as length the number of positions that any exon covers", async () => {
    let state = 1;
    const random = (below) => {
      state = (state * 48271) % 2147483647;
      return state % below;
    };
    const ids = Array.from({ length: 200 }, (_, i) => `g${i}x`);
    const covered = ids.map(() => new Set());
    const exons = Array.from({ length: 3000 }, (_, i) => {
      const [gene, start, size] = [i < 200 ? i : random(200), 1 + random(300), random(40)];
      for (let at = start; at <= start + size; at++) covered[gene].add(at);
      return feature("exon", start, start + size, `gene_id "${ids[gene]}";`);
    });
    expect((await annotate(ids, "g.gtf", exons.join(""))).lengths).toEqual(covered.map(({ size }) => size));
  });

  test("does not take the number in a name for a version", async () => {
    const gtf = ["Y74C9A.2", "Y74C9A.3", "B1.1"].map((id) =>
      feature("gene", 1, 9, `gene_id "${id}"; gene_name "n${id}";`),
    );
    expect((await annotate(["Y74C9A.3", "B1.2"], "g.gtf", gtf.join(""))).columns.symbol).toEqual(["nY74C9A.3", null]);
  });

  test.each([
    [`${GTF}1\tsim\texon\t5`, /g.gtf, line 9: expected 9 fields/],
    [GTF + feature("exon", 9, 3, 'gene_id "G1.4";'), /line 9: "9" to "3" is no range/],
    ["G1,ONE\n", /line 1: expected GTF or GFF3/],
    [
      GTF.replaceAll("G1", "M1").replaceAll("G2", "M2"),
      /has none of the 2 genes.*\n.*c.csv has G1, G2\n.*g.gtf has M1.4, M2.1 \(gene ID\); ONE, TWO \(symbol\)/,
    ],
  ])("is refused with the cause: %#", async (content, message) => {
    await expect(annotate(["G1", "G2"], "g.gtf", content)).rejects.toThrow(message);
  });
});

describe("a table of genes", () => {
  test.each([
    [
      "BioMart's, with a row for each transcript",
      "Gene stable ID\tTranscript stable ID\tGene name\tGene type\tNCBI gene (formerly Entrezgene) ID\tChromosome/scaffold name\nG1\tT1\tONE\tlncRNA\t11\t1\nG1\tT2\tONE\tlncRNA\t11\t1\nG2\tT3\tTWO\tmiRNA\t\t2\n",
      {
        symbol: ["TWO", "ONE"],
        biotype: ["miRNA", "lncRNA"],
        entrez_id: [null, "11"],
        "Chromosome/scaffold name": ["2", "1"],
      },
    ],
    ["pandas's", "gene,symbol,entrez\nG1,ONE,11.0\nG2,TWO,\n", { symbol: ["TWO", "ONE"], entrez_id: [null, "11"] }],
    ["one without a header", "G1\tONE\tGene Expression\nG2\tTWO\tGene Expression\n", { symbol: ["TWO", "ONE"] }],
    [
      "AnnotationDbi's, with the IDs last",
      '"";"SYMBOL";"GENENAME";"ENSEMBL"\n"1";"ONE";"first gene";"G1"\n"2";"TWO";"second gene";"G2"\n',
      { symbol: ["TWO", "ONE"], description: ["second gene", "first gene"] },
    ],
  ])("may be %s", async (_, content, columns) => {
    expect((await annotate(["G2", "G1"], "g.txt", content)).columns).toEqual(columns);
  });

  test("gives an ID with several genes the first, and says so", async () => {
    const { columns, notices } = await annotate(["G1", "G2"], "g.csv", "gene_id,symbol\nG1,A\nG1,B\nG2,C\n");
    expect([columns.symbol, notices[1]]).toEqual([
      ["A", "C"],
      "g.csv has several genes for 1 ID, and the first is taken: G1",
    ]);
  });

  test.each([
    ["symbol,biotype\nRP11-293M10.1,a\nTP53,b\n", "RP11-293M10.4", "TP53"],
    ["id,biotype\nAC004556.1,a\nTP53,b\nEGFR,c\n", "AC004556.2", "TP53"],
    ["entrez_id,biotype\n7,a\n8,b\n", "7.33", "8"],
  ])("does not take the end of a name for a version: %j", async (table, absent, present) => {
    expect((await annotate([absent, present], "g.csv", table)).columns.biotype).toEqual([null, "b"]);
  });

  test("does not take row numbers for Entrez IDs", async () => {
    const table = "entrez_id,symbol\n1,A\n2,B\n3,C\n4,D\n";
    await expect(annotate(["1", "2", "3", "4"], "g.csv", table)).rejects.toThrow("has none of the 4 genes");
  });

  test("may be a Table, and the counts' own symbols fill its gaps", async () => {
    const counts = workspace({ "c.csv": "id,symbol,a,b\nG1,old1,1,2\nG2,old2,3,9\n" }).path("c.csv");
    const genes = Table.fromColumns({ gene_id: ["G1"], symbol: ["ONE"] });
    const { features } = await readInputs({ counts, genes, onNotice() {} });
    expect([...features.column("symbol")]).toEqual(["ONE", "old2"]);
  });
});

needing("R python3", "--genes", () => {
  const files = { "c.csv": countsOf(["G1", "G2"]), "g.gtf": GTF };
  const HEADER = "id,symbol,description,biotype,entrez_id,a,b";

  test("annotates the output, feeds the helpers, and leaves counts.fn alone", async () => {
    const code = "cat(readLines(counts.fn)[1], read_features()$symbol)\nwrite_output(read_lengths())";
    const space = workspace({ ...files, "s.R": code });
    expect(await space.wrapr("run s.R c.csv o.csv --genes g.gtf")).toMatchObject({ stdout: "id,a,b ONE TWO" });
    expect(space.read("o.csv")).toBe(`${HEADER}\nG1,ONE,"a; é",protein_coding,11,250,250\nG2,TWO,NA,NA,NA,20,20\n`);
    await space.wrapr("run s.R c.csv o.csv --genes g.gtf --annotate=false");
    expect(space.read("o.csv")).toBe("id,a,b\nG1,250,250\nG2,20,20\n");
  });

  test("serves a script in Python, and one that reads results", async () => {
    const space = workspace({
      ...files,
      "s.py": "import os, shutil\nshutil.copy(os.environ['WRAPR_LENGTHS_FN'], out_fn)",
      "r.R": "#' @input results\ncat(read_features()$symbol)\nwrite_output(read_results())",
    });
    await space.wrapr("run s.py c.csv p.csv --genes g.gtf");
    expect(await space.wrapr("run r.R c.csv r.csv --genes g.gtf")).toMatchObject({ stdout: "ONE TWO" });
    expect([space.read("p.csv"), space.read("r.csv")]).toEqual([
      expect.stringMatching(`^${HEADER}\nG1,ONE,.*,250,250\n`),
      expect.stringMatching(`^${HEADER}\nG1,ONE,.*,1,5\n`),
    ]);
  });

  test("names an OrgDb that is not installed, with the way to get it", async () => {
    expect(await workspace(files).wrapr("run pseudocount c.csv o.csv --genes org.Xx.eg.db")).toMatchObject({
      exitCode: 127,
      stderr: expect.stringMatching(/org.Xx.eg.db is not installed\n.*BiocManager::install\("org.Xx.eg.db"\)/),
    });
  });
});

needing("R org.Hs.eg.db GO.db", "an OrgDb", () => {
  test("gives the symbols and GO's terms that AnnotationDbi gives", async () => {
    const space = workspace({
      "s.R": "#' @inheritParams read_sets\nsaveRDS(list(read_features(), read_sets()), 'found.rds')",
    });
    const prelude = "suppressMessages(library(org.Hs.eg.db)); db <- org.Hs.eg.db";
    rscript(
      `${prelude}; all <- select(db, keys(db), "ENSEMBL"); all <- all[!all$ENSEMBL %in% c(NA, all$ENSEMBL[duplicated(all$ENSEMBL)]), ][1:3000, ]; saveRDS(all, "all.rds"); write.csv(data.frame(id = paste0(all$ENSEMBL, ".3"), a = 1:3000, b = 7), "c.csv", row.names = FALSE)`,
      { cwd: space.dir },
    );
    const run = await space.wrapr("run s.R c.csv --genes org.Hs.eg.db -p sets=GO:CC --json r.json");
    expect(run).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining("matched 3000 of 3000 genes by Ensembl ID"),
    });
    const same = rscript(
      `${prelude}; all <- readRDS("all.rds"); found <- readRDS("found.rds"); own <- function(column) unname(mapIds(db, all$ENTREZID, column, "ENTREZID")); members <- select(db, "GO:0005840", "ENSEMBL", "GOALL")$ENSEMBL; cat(identical(unname(as.list(found[[1]])), list(own("SYMBOL"), own("GENENAME"), own("GENETYPE"), all$ENTREZID)), setequal(found[[2]][["GO:0005840 ribosome"]], paste0(intersect(all$ENSEMBL, members), ".3")))`,
      { cwd: space.dir },
    );
    expect([same, Object.keys(space.json("r.json").environment.packages)]).toEqual([
      "TRUE TRUE",
      expect.arrayContaining(["org.Hs.eg.db", "GO.db"]),
    ]);
  });
});
