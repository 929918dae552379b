import { describe, expect, test } from "vitest";
import { readCounts, writeTable } from "wrapr-node";
import { workspace } from "../support/index.js";
import { counts, sheet, workbook } from "./support.js";

const tabs = (text) => text.replaceAll(" ", "\t");
const flat = ({ rows }) => rows.map((row) => row.join(" ")).join("; ");

describe("tables that are easy to misread", () => {
  test.each([
    ["IDs in the last column", "S1,S2,gene_id\n9,5,g1\n0,3,g2\n", {}, "S1 S2; g1 9 5; g2 0 3", 'IDs in "gene_id"'],
    ["no IDs", "S1,S2\n9,5\n0,3\n", {}, "S1 S2; 1 9 5; 2 0 3", "with no IDs"],
    ["IDs after other samples", "wt,ko,gene\n9,5,g1\n", {}, "wt ko; g1 9 5", "--id-column wt"],
    ["a column that is named for the IDs", "wt,ko,gene\n9,5,g1\n", { idColumn: "gene" }, "wt ko; g1 9 5", /^$/],
    [
      "blank symbols",
      "Hugo_Symbol,Entrez_Gene_Id,a\n,100,1\nB,1,2\n",
      { idColumn: "Entrez_Gene_Id" },
      "a; 100 1; 1 2",
      "Hugo_Symbol",
    ],
    ["Entrez IDs under an odd name", "key,symbol,a\n7,A,1\n3,B,2\n", {}, "a; 7 1; 3 2", /^[^\n]*annotation[^\n]*$/],
    ["STAR without its summary rows", tabs("g1 10 1 9\ng2 50 2 48\n"), { strand: "reverse" }, "c; g1 9; g2 48", /^$/],
    ["a strand for another format", "id,a\ng1,1\n", { strand: "reverse" }, "a; g1 1", "--strand does nothing"],
    [
      "DEXSeq",
      tabs('"g":"001" 5\n"g":"002" 7\n_ambiguous 0\n_empty 44\n'),
      {},
      'c; "g":"001" 5; "g":"002" 7',
      "2 summary rows",
    ],
    ["htseq-count after make.names", ",a\ng1,1\nX__no_feature,9\n", {}, "a; g1 1", "X__no_feature"],
    [
      "BioMart's columns",
      "Gene stable ID,NCBI gene (formerly Entrezgene) ID,Gene % GC content,a\ng1,7,40.5,1\n",
      {},
      "a; g1 1",
      "GC",
    ],
    ["FPKM beside counts", "id,a_count,a_fpkm\ng1,1,2\n", {}, "a_count a_fpkm; g1 1 2", "a_fpkm may be no counts"],
    ["FPKM alone", "id,a_fpkm,b_fpkm\ng1,1,2\n", {}, "a_fpkm b_fpkm; g1 1 2", /^$/],
    ["Firehose", "Hybridization REF,A,B\ngene_id,count,count\ng1,1,2\n", {}, "A B; g1 1 2", "second header"],
    ["the name of pandas' index", "sample,A,B\ngene_id,,\ng1,1,2\n", {}, "A B; g1 1 2", "second header"],
  ])("%s", async (_, content, options, rows, notice) => {
    const read = await counts(content, options);
    expect(flat(read)).toBe(rows);
    expect(read.notices).toMatch(notice);
  });

  test.each([",", "\t", " "])("counts of every length are read and written right between %j", async (delim) => {
    const numbers = Array.from({ length: 13 }, (_, i) => [
      10 ** i - 1,
      10 ** i,
      Number("9081726354123".slice(0, i + 1)),
    ]).flat();
    const rows = numbers.map((_, i) => [`g${i}`, ...numbers.slice(i), ...numbers.slice(0, i)]);
    const header = ["id", ...numbers.map((_, j) => `s${j}`)];
    const text = [header, ...rows].map((row) => `${row.join(delim)}\n`).join("");
    const read = await counts(text);
    expect(read.rows.slice(1)).toEqual(rows);
    const space = workspace();
    await writeTable(read.table, space.path("o"), { delim });
    expect(space.read("o")).toBe(text);
  });

  test("a stray note or comma does not shift a sheet's columns without a word", async () => {
    await expect(sheet("sample,cond,batch\nS1,ctl,1,\nS2,ctl,2,redo\nS3,trt,1,\n")).rejects.toThrow(
      "a column has no name",
    );
    expect((await sheet("sample,tissue,cond\nS1,liver, left,ctl\nS2,lung, right,trt\n")).notices).toContain(
      "one more field",
    );
    const written = await sheet('"sample" "cond"\n"r1" "S1" "ctl"\n"r2" "S1" "trt"\n');
    expect([flat(written), written.notices]).toEqual(["sample cond; r1 S1 ctl; r2 S1 trt", ""]);
  });

  test("a hidden sheet is passed over, and merged cells are told of", async () => {
    const sheets = {
      old: [
        ["id", "a"],
        ["z", 1],
      ],
      now: [
        ["id", "a"],
        ["g", 2],
      ],
    };
    const read = await counts(await workbook(sheets, { hidden: "old", merged: "B2:B3" }));
    expect([flat(read), read.notices]).toEqual(["a; g 2", expect.stringContaining("holds their value: B2:B3")]);
  });
});

describe("MatrixMarket's lists", () => {
  const MATRIX = "%%MatrixMarket matrix coordinate integer general\n3 2 1\n3 1 7\n";
  const [GENES, CELLS] = ["g1\tA\ng2\tB\ng3\tC\n", "AA\nCC\n"];
  const read = async (matrix, files, options) => {
    const table = await readCounts(workspace({ [matrix]: MATRIX, ...files }).path(matrix), {
      onNotice() {},
      ...options,
    });
    return [...table.rowNames, ...table.columnNames].join(" ");
  };

  test.each([
    [
      "with row numbers",
      "matrix.mtx",
      { "genes.tsv": '"1"\t"g1"\n"2"\t"g2"\n"3"\t"g3"\n', "barcodes.tsv": '"x"\n"1" "AA"\n"2" "CC"\n' },
    ],
    ["of features that samples share", "GSM1_matrix.mtx", { "GSE9_features.tsv": GENES, "GSM1_barcodes.tsv": CELLS }],
    [
      "of Parse",
      "count_matrix.mtx",
      { "all_genes.csv": "gene_id,gene_name\ng1,A\ng2,B\ng3,C\n", "cell_metadata.csv": "bc_wells,n\nAA,1\nCC,2\n" },
    ],
    ["of Expression Atlas", "E.counts.mtx", { "E.counts.mtx_rows": GENES, "E.counts.mtx_cols": CELLS }],
  ])("%s", async (_, matrix, files) => {
    expect(await read(matrix, files)).toBe("g1 g2 g3 AA CC");
  });

  test("may name the genes by their symbols", async () => {
    expect(await read("matrix.mtx", { "genes.tsv": GENES, "barcodes.tsv": CELLS }, { idColumn: "gene_name" })).toBe(
      "A B C AA CC",
    );
  });

  test("are not borrowed from another matrix", async () => {
    const other = { "GSE1_ctl_matrix.mtx": MATRIX, "GSE1_ctl_barcodes.tsv": CELLS, "GSE1_features.tsv": GENES };
    await expect(read("GSE1_trt_matrix.mtx", other)).rejects.toThrow("found no GSE1_trt_barcodes.tsv");
  });
});
