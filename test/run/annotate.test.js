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

  test.each([
    ["write.csv(data.frame(gene = rownames(x)[c(4, 1)]), out.fn)", ",gene,symbol\n1,9000,I\n2,3,C\n"],
    ["write_output(data.frame(n = 9000, id = 2))", "n,id,symbol\n9000,2,B\n"],
    ["write_output(x[4:3, , drop = FALSE])", "id,symbol,a\n9000,I,4\n2,B,3\n"],
    ["write_output(data.frame(n = 1:2))", "n\n1\n2\n"],
  ])("tells Entrez IDs from other numbers in %s", async (code, stdout) => {
    expect((await annotate(code, ENTREZ)).stdout).toBe(stdout);
  });

  test("tells genes that share an ID apart only where the rows are in their order", async () => {
    const counts = "id,symbol,type,a\ng,X,t,1\ng,Y,t,2\nh,Z,u,3\n";
    expect(await annotate("write_output(as.data.frame(x))", counts)).toMatchObject({
      stdout: counts.replace("g,Y", "g.1,Y"),
    });
    expect(await annotate("write_output(as.data.frame(x[3:1, , drop = FALSE]))", counts)).toMatchObject({
      stdout: "id,symbol,type,a\nh,Z,u,3\ng,NA,t,2\ng.1,NA,t,1\n",
      stderr: expect.stringContaining("no gene of the counts, or several: g, g.1"),
    });
  });

  test("leaves a file compressed, and gives one column the separator of its name", async () => {
    const space = workspace({
      "c.csv": GENES,
      "s.R": 'con <- gzfile(out.fn, "w"); writeLines(c("gene", "g3"), con); close(con)',
    });
    expect((await space.sh("wrapr run s.R c.csv o.tsv --annotate && zcat < o.tsv")).stdout).toBe(
      "gene\tsymbol\tlength\ng3\tZ\t300\n",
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
    ["cat('g1,1\\ng2,2\\n', file = out.fn)", GENES, "g1,1\ng2,2\n", "the output has no header"],
    [
      "cat('#1.2\\n1,0\\nName,Description\\ng1,x\\n', file = out.fn)",
      GENES,
      "#1.2\n1,0\nName,Description\ng1,x\n",
      "no plain table",
    ],
  ])("warns, and leaves the output of %s as it is", async (code, counts, stdout, warning) => {
    expect(await annotate(code, counts)).toMatchObject({
      exitCode: 0,
      stdout,
      stderr: expect.stringContaining(warning),
    });
  });
});
