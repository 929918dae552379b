import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCounts } from "wrapr-node";
import { needing, workspace } from "../support/index.js";
import { counts } from "./support.js";

const tabs = (text) => text.replaceAll(" ", "\t");
const FEATURE_COUNTS = `# Program:featureCounts v2.0.1; Command:"featureCounts" "-a" "x.gtf"\n${tabs("Geneid Chr Start End Strand Length a.bam b.bam\ng1 1;1 5;9 7;20 +;+ 15 1 2.50\ng2 X 1 9 - 9 3 4\n")}`;
const STAR = tabs(
  "N_unmapped 9 9 9\nN_multimapping 8 8 8\nN_noFeature 7 6 5\nN_ambiguous 1 0 1\ng1 10 1 9\ng2 20 2 18\n",
);
const MATRIX = "%%MatrixMarket matrix coordinate integer general\n%note\n3 2 3\n3 1 7\n1 1 5\n2 2 1\n";
const tenX = (prefix = "", pack = (text) => text, end = "") => ({
  [`x/${prefix}matrix.mtx${end}`]: pack(MATRIX),
  [`x/${prefix}features.tsv${end}`]: pack("g1\tA\tGene Expression\ng2\tB\tGene Expression\ng3\tC\tGene Expression\n"),
  [`x/${prefix}barcodes.tsv${end}`]: pack("AAA-1\nCCC-1\n"),
});

describe("formats of the field", () => {
  test.each([
    [
      "featureCounts",
      FEATURE_COUNTS,
      [
        ["a.bam", "b.bam"],
        ["g1", 1, 2.5],
        ["g2", 3, 4],
      ],
      "Chr, Start, End, Strand, Length",
    ],
    [
      "htseq-count",
      tabs("g1 1\ng2 2\n__no_feature 9\n__ambiguous 3\n"),
      [["c"], ["g1", 1], ["g2", 2]],
      "2 summary rows",
    ],
    ["old htseq-count", tabs("g1 1\nno_feature 9\nalignment_not_unique 3\n"), [["c"], ["g1", 1]], "2 summary rows"],
    [
      "htseq-count of two samples, with names",
      tabs("g1 A 1 2\ng2 B 3 4\n__no_feature  9 9\n"),
      [
        ["c_1", "c_2"],
        ["g1", 1, 2],
        ["g2", 3, 4],
      ],
      "column2",
    ],
    ["salmon, merged", tabs("gene_id gene_name a\ng1 7 1.5\ng2 B 2\n"), [["a"], ["g1", 1.5], ["g2", 2]], "gene_name"],
    ["RSEM, merged", tabs("gene_id transcript_id(s) a\ng1 t1,t2 1.00\n"), [["a"], ["g1", 1]], "transcript_id(s)"],
    [
      "salmon's quant.sf",
      tabs("Name Length EffectiveLength TPM NumReads\nt1 100 80.5 3.2 12\n"),
      [["NumReads"], ["t1", 12]],
      "TPM",
    ],
    [
      "GCT 1.2",
      tabs("#1.2\n1 2\nName Description a b\ng1 5 1 2\n"),
      [
        ["a", "b"],
        ["g1", 1, 2],
      ],
      "Description",
    ],
    [
      "GCT 1.3",
      tabs("#1.3\n1 2 2 1\nid x y a b\ndose na na 5 10\ng1 p 3 1 2\n"),
      [
        ["a", "b"],
        ["g1", 1, 2],
      ],
      "sample annotation dose",
    ],
    [
      "GTEx's GCT, with row numbers",
      tabs("#1.3\n2 1 2 0\nid Name Description a\n0 g1 A 1\n1 g2 B 3\n"),
      [["a"], ["g1", 1], ["g2", 3]],
      "numbers the rows",
    ],
    [
      "RSEM's columns, pasted",
      "gene_id,expected_count,expected_count.1\ng1,1,2\n",
      [
        ["expected_count", "expected_count.1"],
        ["g1", 1, 2],
      ],
      "",
    ],
    [
      "a table with numeric annotation",
      "id,EntrezID,a,Length,note,b,width\ng1,7,1,100,x,2,5\n",
      [
        ["a", "b"],
        ["g1", 1, 2],
      ],
      "EntrezID, Length, note, width",
    ],
  ])("%s", async (_, content, rows, notice) => {
    expect(await counts(content)).toMatchObject({ rows, notices: expect.stringContaining(notice) });
  });

  test("annotationColumns takes the place of the well-known names", async () => {
    expect((await counts("id,score,width,a\ng1,7,1,2\n", { annotationColumns: ["score"] })).rows[0]).toEqual([
      "width",
      "a",
    ]);
    await expect(counts("id,score,a\ng1,7,2\n", { annotationColumns: ["scor"] })).rejects.toThrow(
      "did you mean score?",
    );
  });

  test("STAR asks which strand", async () => {
    await expect(counts(STAR)).rejects.toThrow("reads in genes: unstranded 30, forward 3, reverse 27");
    expect((await counts(STAR, { strand: "reverse" }, "s1_ReadsPerGene.out.tab")).rows).toEqual([
      ["s1"],
      ["g1", 9],
      ["g2", 18],
    ]);
  });

  test("GDC's STAR table asks too, and its TPM is no sample", async () => {
    const file = tabs(
      "gene_id gene_name unstranded stranded_first stranded_second tpm_unstranded\nN_unmapped  9 9 9 \ng1 A 10 1 9 0.5\n",
    );
    await expect(counts(file)).rejects.toThrow("--strand");
    expect((await counts(file, { strand: "reverse" })).rows).toEqual([["c"], ["g1", 9]]);
  });

  test("a GCT file that is not of its declared size is refused", async () => {
    await expect(counts(tabs("#1.2\n2 1\nName Description a\ng1 x 1\n"))).rejects.toThrow(
      "declares 2 rows, but holds 1",
    );
  });

  test.each([
    ["plain", tenX()],
    [
      "with a name after each kind",
      Object.fromEntries(Object.entries(tenX("GSM1_")).map(([name, text]) => [name.replace(".", "_WT."), text])),
    ],
    ["gzipped, with GEO's prefix", tenX("GSM1_liver_", gzipSync, ".gz")],
  ])("a 10x folder, %s", async (_, files) => {
    const table = await readCounts(workspace(files).path("x"), { onNotice: () => {} });
    expect(table.toJSON()).toEqual({
      rowNames: ["g1", "g2", "g3"],
      columnNames: ["AAA-1", "CCC-1"],
      columns: [
        [5, 0, 7],
        [0, 1, 0],
      ],
    });
  });

  test.each([
    [{ "x/matrix.mtx": MATRIX.slice(0, -6) }, "declares 3 values, but holds 2"],
    [{ "x/matrix.mtx": MATRIX.replace("2 2 1", "2 3 1") }, "entry 3 is in column 3"],
    [{ "x/matrix.mtx": MATRIX.replace("2 2 1", "2 2 x") }, "line 6"],
    [{ "x/barcodes.tsv": "AAA-1\n" }, "the matrix is 3 x 2"],
    [tenX("other_"), "several matrices"],
  ])("a damaged 10x folder is refused (%#)", async (change, message) => {
    await expect(readCounts(workspace({ ...tenX(), ...change }).path("x"))).rejects.toThrow(message);
  });
});

describe("what looks wrong", () => {
  const TWICE = "id,a\ng1,1\ng2,2\ng1,2147483647\n";

  test.each([
    [
      undefined,
      [
        ["g1", 1],
        ["g2", 2],
        ["g1", 2147483647],
      ],
    ],
    [
      "sum",
      [
        ["g1", 2147483648],
        ["g2", 2],
      ],
    ],
    [
      "first",
      [
        ["g1", 1],
        ["g2", 2],
      ],
    ],
    [
      "unique",
      [
        ["g1", 1],
        ["g2", 2],
        ["g1.1", 2147483647],
      ],
    ],
  ])("duplicate IDs with %s", async (duplicates, rows) => {
    expect(await counts(TWICE, { duplicates })).toMatchObject({
      rows: [["a"], ...rows],
      notices: expect.stringContaining("1 duplicate gene ID (g1)"),
    });
  });

  test("duplicate IDs can be an error", async () => {
    await expect(counts(TWICE, { duplicates: "error" })).rejects.toThrow(
      'line 4, column "id": duplicate gene ID "g1", first at line 2',
    );
  });

  test("duplicate samples and dates warn, but real gene names do not", async () => {
    expect((await counts("id,a,a\ng1,1,2\n")).notices).toContain("duplicate sample names: a");
    expect((await counts("id,a\n1-Mar,1\nSep-02,2\n2021-09-07,3\n")).notices).toContain(
      "1-Mar, Sep-02, 2021-09-07: Excel",
    );
    expect((await counts("id,a\nMARCH1,1\nSEPT2,2\nsep-1,3\n5S_rRNA,4\n")).notices).toBe("");
  });
});

needing("R Matrix", "in a script", () => {
  test("counts.fn keeps a plain table's every column, unless samples are matched or a tool wrote it", async () => {
    const plain = "id,symbol,a,width\ng1,007,1,5\n";
    const space = workspace({
      "c.csv": plain,
      "m.csv": "id,x\na,1\n",
      "f.txt": FEATURE_COUNTS,
      "s.R": "invisible(file.copy(counts.fn, out.fn))",
    });
    const outputs = await Promise.all(
      ["c.csv", "c.csv --meta-in m.csv", "f.txt", "f.txt --as-is"].map((words) => space.wrapr(`run s.R ${words}`)),
    );
    expect(outputs.map(({ stdout }) => stdout)).toEqual([
      plain,
      "id,a\ng1,1\n",
      "Geneid,a.bam,b.bam\ng1,1,2.5\ng2,3,4\n",
      FEATURE_COUNTS,
    ]);
  });

  test("a sparse matrix far too large to be dense is a dgCMatrix", async () => {
    const names = (letter) => Array.from({ length: 50_000 }, (_, i) => `${letter}${i}\n`).join("");
    const space = workspace({
      "x/matrix.mtx": "%%MatrixMarket matrix coordinate real general\n50000 50000 2\n50000 2 1.5\n3 2 4\n",
      "x/genes.tsv": names("g"),
      "x/barcodes.tsv": names("b"),
      "m.csv": "id,x\nb1,1\nb0,2\n",
      "s.R": 'x <- read_counts(sparse = TRUE); cat(class(x), dim(x), x["g49999", "b1"], sum(x)); read_counts()[3, ]',
    });
    expect((await space.wrapr("run s.R x -q")).stderr).toContain("limit of 1,000,000,000 cells");
    space.write("s.R", 'x <- read_counts(sparse = TRUE); cat(class(x), dim(x), x["g49999", "b1"], sum(x))');
    expect((await space.wrapr("run s.R x -q")).stderr).toBe("dgCMatrix 50000 50000 1.5 5.5");
    expect((await space.wrapr("run s.R x --shut-up --meta-in m.csv")).stderr).toBe("dgCMatrix 50000 2 1.5 5.5");
  });
});
