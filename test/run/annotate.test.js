import { expect, test } from "vitest";
import { wrapr } from "wrapr-node";
import { COUNTS, needing, workspace } from "../support/index.js";

const GENES = 'id,symbol,length,a,b\ng1,"X, 1",100,1,2\ng2,,200,30,40\ng3,Z,300,5,6\n';
const ENTREZ = "id,symbol,a\n3,C,1\n1,A,2\n2,B,3\n9000,I,4\n";

const annotate = (code, counts = GENES) =>
  workspace({ "c.csv": counts, "s.R": `x <- read_counts()\n${code}` }).wrapr("run s.R c.csv --annotate -q");

needing("R", "--annotate", () => {
  test.each([
    [
      "a sorted matrix",
      "write_output(x[c(3, 1, 3), ])",
      'id,symbol,length,a,b\ng3,Z,300,5,6\ng1,"X, 1",100,1,2\ng3,Z,300,5,6\n',
    ],
    ["no rows", "write_output(x[0, ])", "id,symbol,length,a,b\n"],
    [
      "IDs in a later column",
      "write_output(data.frame(set = 'up', gene = 'g2', p = 0.5))",
      "set,gene,symbol,length,p\nup,g2,NA,200,0.5\n",
    ],
    [
      "a column that is there already",
      "write_output(data.frame(length = 1, row.names = 'g3'))",
      "id,symbol,length\ng3,Z,1\n",
    ],
    [
      "the script's own file",
      "write.csv2(x[3:2, ] / 4, out.fn)",
      ";symbol;length;a;b\ng3;Z;300;1,25;1,5\ng2;;200;7,5;10\n",
    ],
    [
      "a comment and a short header",
      "cat('# made by me\\np\\tq\\ng3\\t1.50\\tNA\\ng1\\t1e-3\\t007\\n', file = out.fn)",
      "# made by me\n\tsymbol\tlength\tp\tq\ng3\tZ\t300\t1.50\tNA\ng1\tX, 1\t100\t1e-3\t007\n",
    ],
  ])("serves %s", async (_, code, stdout) => {
    expect(await annotate(code)).toMatchObject({ stdout, stderr: "" });
  });

  test("tells row numbers from Entrez IDs", async () => {
    const run = await annotate("write.csv(data.frame(gene = rownames(x)[c(4, 1)]), out.fn)", ENTREZ);
    expect(run.stdout).toBe(",gene,symbol\n1,9000,I\n2,3,C\n");
  });

  test("gives genes that share an ID their own rows, also where R has numbered them", async () => {
    const counts = "id,symbol,a\ng,X,1\ng,Y,2\n";
    expect((await annotate("write_output(x)", counts)).stdout).toBe(counts);
    expect((await annotate("write_output(as.data.frame(x)[2, , drop = FALSE])", counts)).stdout).toBe(
      "id,symbol,a\ng.1,Y,2\n",
    );
  });

  test("reaches the Table of WrapR, with types", async () => {
    const counts = workspace({ "c.csv": GENES }).path("c.csv");
    const { output } = await wrapr("write_output(read_counts()[3:2, ])", { counts, annotate: true });
    expect(output.toRecords()).toEqual([
      { symbol: "Z", length: 300, a: 5, b: 6 },
      { symbol: null, length: 200, a: 30, b: 40 },
    ]);
  });

  test.each([
    [
      "write_output(colSums(x))",
      GENES,
      "sample,value\na,36\nb,48\n",
      "the output's rows are not the genes of the counts",
    ],
    ["write_output(x)", COUNTS, COUNTS, "c.csv has no columns of annotation"],
    ["cat('g1,1\\ng2,2\\n', file = out.fn)", GENES, "g1,1\ng2,2\n", "no table of text with a header"],
  ])("warns, and leaves the output of %s as it is", async (code, counts, stdout, warning) => {
    expect(await annotate(code, counts)).toMatchObject({
      exitCode: 0,
      stdout,
      stderr: expect.stringContaining(warning),
    });
  });
});
