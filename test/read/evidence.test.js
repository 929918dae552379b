import { describe, expect, test } from "vitest";
import { workspace } from "../support/index.js";
import { merged, tabs, workbook } from "./support.js";

const RIGHT = "a1 a2; k1 13 21; k2 500 7; k3 40 46";
const many = (row) =>
  Array.from({ length: 90 }, (_, i) => `${row(i, i % 3 ? (i * 37) % 101 : 0, i % 3 ? (i * 91) % 67 : 0)}\n`).join("");

describe("a table is read by its evidence", () => {
  test.each([
    ["bars in the IDs", "gene,a1,a2\nk|1,13,21\nk|2,500,7\n", "a1 a2; k|1 13 21; k|2 500 7"],
    ["bars before numbers", "gene,a1\nk|71,13\nk|72,500\n", "a1; k|71 13; k|72 500"],
    ["bars between fields, with decimal commas", "gene|a1\nk1|1,5\nk2|2,25\n", "a1; k1 1.5; k2 2.25"],
    [
      "a first gene that is named like a header",
      ",a1,a2\nprotein,13,21\nlipid,5,7\n",
      "a1 a2; protein 13 21; lipid 5 7",
    ],
    ["a line of groups above the names", ",wt,\ngene,a1,a2\nk1,13,21\nk2,500,7\nk3,40,46\n", RIGHT],
    ["rows that describe the samples", "gene,a1,a2\ngroup,wt,ko\nsex,f,m\nk1,13,21\nk2,500,7\nk3,40,46\n", RIGHT],
    ["an empty column beside numbered samples", "gene,a1,a2,remark\nk1,13,21,\nk2,500,7,\nk3,40,46,\n", RIGHT],
    ["a sample that has failed", "gene,wt,ko\nk1,NA,21\nk2,NA,7\n", "wt ko; k1 NA 21; k2 NA 7"],
    ["lines in quotes", '"gene;""a1"";a2"\n"k1;13;21"\n"k2;500;7"\n"k3;40;46"\n', RIGHT],
    ["places before the IDs", "chrom,start,end,locus,a1,a2\n1,5,9,k1,13,21\n1,15,19,k2,500,7\n2,5,9,k3,40,46\n", RIGHT],
    ["a class before the IDs", "kind,key,a1,a2\nx,k1,13,21\nx,k2,500,7\nx,k3,40,46\n", RIGHT],
    ["places alone", "chr,start,end,a1\nc1,5,9,13\nc1,15,19,500\n", "a1; c1:5-9 13; c1:15-19 500"],
    ["symbols that repeat, beside unique IDs", "symbol,key,a1\nA,k1,1\nA,k2,5\nB,k3,9\n", "a1; A 1; A 5; B 9"],
    ["a sum by any name", "gene,zork,a1,a2\nk1,34,13,21\nk2,507,500,7\nk3,86,40,46\n", RIGHT],
    ["a rounded mean and a sum", "gene,a1,a2,m,t\nk1,13,21,17,34\nk2,500,7,254,507\nk3,40,46,43,86\n", RIGHT],
    ["statistics", "gene,a1,a2,x.log2FC,padj\nk1,13,21,0.7,0.5\nk2,500,7,-6.1,0.01\nk3,40,46,0.2,NA\n", RIGHT],
    ["normalized copies", "gene,a1,a2,a1 scaled,a2_TPM\nk1,13,21,6.5,2.1\nk2,500,7,250,0.9\nk3,40,46,20,4.4\n", RIGHT],
    ["a row of sums by any name", "gene,a1,a2\ndepth,553,74\nk1,13,21\nk2,500,7\nk3,40,46\n", RIGHT],
    [
      "totals both ways, without an ID",
      "gene,a1,a2,Total\nk1,13,21,34\nk2,500,7,507\nk3,40,46,86\n,553,74,627\n",
      RIGHT,
    ],
    [
      "a taxon above its parts",
      "clade,a1,a2\nk,553,74\nk|x,513,28\nk|y,40,46\n",
      "a1 a2; k 553 74; k|x 513 28; k|y 40 46",
    ],
    [
      "made-up samples that add up",
      "gene,s1,s2,s3\ng1,100,200,300\ng2,200,400,600\ng3,300,600,900\n",
      "s1 s2 s3; g1 100 200 300; g2 200 400 600; g3 300 600 900",
    ],
    [
      "a sample that is called Total",
      "gene,Poly,Mono,Total\nk1,13,21,30\nk2,500,7,9\n",
      "Poly Mono Total; k1 13 21 30; k2 500 7 9",
    ],
    ["genes in the columns", "who,OTU_1,OTU_2\nx,1,2\ny,3,4\n", "x y; OTU_1 1 3; OTU_2 2 4"],
    ["a long table", "gene,library,n\nk1,a1,13\nk1,a2,21\nk2,a2,7\nk2,a1,500\nk3,a1,40\nk3,a2,46\n", RIGHT],
    [
      "a long table without its zeros",
      "sample,gene,count\n1,k1,13\n2,k1,21\n2,k2,7\n1,k3,4\n2,k3,5\n",
      "1 2; k1 13 21; k2 0 7; k3 4 5",
    ],
    ["Cuffdiff", tabs("tracking_id a1_count a1_count_variance a1_status\nk1 13 99 OK\n"), "a1_count; k1 13"],
    [
      "Cuffdiff's replicates",
      tabs("tracking_id condition replicate raw_frags FPKM\nk1 q 0 13 1.5\nk1 q 1 21 2.5\n"),
      "q_0 q_1; k1 13 21",
    ],
    ["Ballgown", tabs("t_id chr t_name cov FPKM\n1 c k1 2.5 1.5\n2 c k2 3.5 9.5\n"), "FPKM; k1 1.5; k2 9.5"],
    [
      "miRDeep2",
      tabs("#miRNA read_count precursor total a1 a1(norm)\nk1 13 p 13 13 9\nk2 5 p 5 5 3\n"),
      "a1; k1 13; k2 5",
    ],
    ["mothur", tabs("label Group numOtus x y\n0.03 a1 2 13 500\n0.03 a2 2 21 7\n"), "a1 a2; x 13 21; y 500 7"],
    ["Bracken", tabs("name taxonomy_id taxonomy_lvl a1_num a1_frac\nk1 7 S 13 1\n"), "a1_num; k1 13"],
    [
      "MaxQuant",
      "Protein IDs\tMajority protein IDs\tPeptides\tLFQ intensity a1\nk1\tk1\t2\t13\n",
      "LFQ intensity a1; k1 13",
    ],
    ["idxstats", tabs("k1 900 13 1\nk2 800 500 0\n* 0 0 5\n"), "c; k1 13; k2 500"],
    [
      "NanoString",
      "<Header>\nV,1\n</Header>\n<Code_Summary>\nCodeClass,Name,Accession,Count\nE,k1,x,13\n</Code_Summary>\n<Messages>\n",
      "c; k1 13",
    ],
  ])("%s", async (_, content, matrix) => {
    expect(await merged({ "c.txt": content }, "c.txt")).toMatchObject({ exitCode: 0, matrix });
  });

  test.each([
    ["a length", (i) => 900 + i],
    ["a grade", (i) => 1 + (i % 4)],
    ["a share", (i) => 0.3 + i / 200],
  ])("%s under an unknown name is no sample, and that is warned of", async (_, value) => {
    const { matrix, stderr } = await merged(
      { c: `gene,zork,s1,s2\n${many((i, a, b) => `g${i},${value(i)},${a},${b}`)}` },
      "c",
    );
    expect([matrix.split(";")[0], stderr]).toEqual([
      "s1 s2",
      expect.stringContaining('warning: c: set aside as no sample: "zork"'),
    ]);
  });

  test.each([
    ["the orientation", "x,k1,k2,k3\na1,13,500,40\na2,21,7,46\n", "a1\na2", RIGHT],
    ["a missing column of IDs", "wt,ko\n13,21\n500,7\n", "wt\nko", "wt ko; 1 13 21; 2 500 7"],
    ["a header of numbers", "x,101,102\nk1,13,21\nk2,5,7\n", "101\n102", "101 102; k1 13 21; k2 5 7"],
    [
      "a sample that is the sum of others",
      "gene,a1,a2,pool\nk1,13,21,34\nk2,500,7,507\n",
      "a1\na2\npool",
      "a1 a2 pool; k1 13 21 34; k2 500 7 507",
    ],
  ])("the sheet tells %s", async (_, content, ids, matrix) => {
    const sheet = `sample,group\n${ids.replace(/$/gm, ",x")}\n`;
    expect((await merged({ c: content, m: sheet }, "c --meta-in m")).matrix).toBe(matrix);
  });

  test("300 copies of one sample all stay samples", async () => {
    const names = Array.from({ length: 300 }, (_, j) => `s${j}`);
    const rows = Array.from({ length: 2000 }, (_, i) => `k${i}${`,${(i * 37) % 101}`.repeat(300)}\n`);
    const { stdout } = await workspace({ c: `gene,${names}\n${rows.join("")}` }).wrapr("inspect c");
    expect(stdout).toContain("2000 features x 300 samples");
  });

  test("inspect says why", async () => {
    const { stdout } = await workspace({ c: "chrom,locus,a1,a2,zork\n1,k1,13,21,34\n1,k2,500,7,507\n" }).wrapr(
      "inspect c",
    );
    expect(stdout).toMatch(
      /the IDs in "locus": they are unique.*; not the IDs in "chrom": it is a place.*"zork" is no sample: it is the sum of a1, a2/s,
    );
  });

  test("a workbook's dated count is its number, and a stray cell is warned of", async () => {
    const rows = [
      ["gene", "a1", "a2"],
      ["k1", 13, 21],
      ["k2", { day: 500 }, 7, "", 6],
      ["k3", 40, 46],
    ];
    const { matrix, stderr } = await merged({ "c.xlsx": await workbook({ one: rows }) }, "c.xlsx");
    expect([matrix, stderr]).toEqual([RIGHT, expect.stringContaining("beside the table, in E3")]);
  });

  test.each([
    ["a*", "a1 a2 a_b"],
    ["a?,b1", "a1 a2 b1"],
    ["^a\\d$", "a1 a2"],
    ["_b", "a_b"],
  ])("--samples %s", async (pattern, kept) => {
    expect(
      (await merged({ c: "gene,a1,a2,b1,a_b\nk1,1,1,1,1\n" }, ["c", "--samples", pattern])).matrix.split(";")[0],
    ).toBe(kept);
  });
});

describe("advice is safe", () => {
  /** Each set of flags that a message shows, as the shell would read it. */
  const adviceIn = (text) =>
    [
      ...text.matchAll(
        /--(id-column|annotation-columns|header-line|samples|delim|duplicates) ('[^']*'|[\w,]+)(?![\w|]| names| takes| keeps some)/g,
      ),
    ].map(([, flag, value]) => [`--${flag}`, value.replaceAll("'", "")]);

  test.each([
    [
      "a score with words",
      "gene,Length,score,a1,a2\nk1,9,1,13,21\nk2,9,low,500,7\nk3,9,2,40,46\nk4,9,low,0,0\nk5,9,3,0,0\n",
      `${RIGHT}; k4 0 0; k5 0 0`,
    ],
    ["a column that may be no count", "gene,Length,a1,a2,a_fpkm\nk1,9,13,21,1\nk2,9,500,7,1\nk3,9,40,46,1\n", RIGHT],
    [
      "a class that was named as the IDs",
      "kind,key,a1,a2\nx,k1,13,21\nx,k2,500,7\nx,k3,40,46\n",
      RIGHT,
      ["--duplicates", "sum"],
    ],
    [
      "a sample that was taken for a sum",
      "gene,a1,a2,pool\nk1,13,21,34\nk2,500,7,507\n",
      "a1 a2 pool; k1 13 21 34; k2 500 7 507",
    ],
  ])("following it for %s gives the right matrix", async (_, content, matrix, flags = []) => {
    const first = await merged({ c: content }, ["c", ...flags]);
    const advice = adviceIn(first.stderr);
    expect([first.matrix === matrix, advice.length]).toEqual([false, 1]);
    expect((await merged({ c: content }, ["c", ...flags, ...advice[0]])).matrix).toBe(matrix);
  });

  test("of two close readings, each has its flag", async () => {
    const content = "wt,ko,gene\n9,5,k1\n4,6,k2\n";
    const ways = adviceIn((await merged({ c: content }, "c")).stderr);
    const matrices = await Promise.all(
      ways.map(async (flags) => (await merged({ c: content }, ["c", ...flags])).matrix),
    );
    expect(matrices).toEqual(["wt ko; k1 9 5; k2 4 6", "ko; 9 5; 4 6"]);
  });

  test("no flag is offered that would drop a sample, or add up chromosomes", async () => {
    const damaged = await merged({ c: "gene,wt,ko\nk1,1,2\nk2,3,4x\nk3,5,6\n" }, "c");
    const classes = await merged({ c: "chr,a1\n1,5\n1,6\n1,7\n2,8\n" }, "c --id-column chr");
    expect([damaged.exitCode, damaged.stderr, classes.stderr]).toEqual([
      2,
      expect.not.stringContaining("--"),
      expect.not.stringContaining("sum"),
    ]);
  });
});
