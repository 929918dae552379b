import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { addGenesAndSets } from "../../src/read/genes-and-sets.ts";
import { loadInputs } from "../../src/read/inputs.ts";
import { workspace } from "../support/index.js";

const COUNTS = "id,symbol,entrez_id,length,a,b\nE1.2,Aa1,101,7,1,2\nE2.1,Bb2,102,8,3,9\nE3.1,Cc3,103,9,5,4\n";

async function readSets(files, names = Object.keys(files)) {
  const space = workspace({ "c.csv": COUNTS, ...files });
  const warnings = [];
  const context = { notify: (text, level) => level === "warning" && warnings.push(text) };
  const inputs = await loadInputs({ counts: space.path("c.csv") }, context);
  const paths = names.map((name) => (name in files ? space.path(name) : name));
  const { sets } = await addGenesAndSets(inputs, {}, paths, context);
  return { sets: Object.fromEntries(sets.sets.map(({ name, rows }) => [name, [...rows]])), warnings };
}

test.each([
  ["s.gmt", "X\tabout\tAa1\tBb2\tAa1\tZz9\r\nY\t\tCc3\t\t"],
  ["s.gmt.gz", gzipSync("X\tna\t101\t102\nY\tna\t103\n")],
  ["enrichr.txt", "X\t\tAa1,1.0\tBb2,1.0\nY\t\tCc3,1.0\n"],
  ["s.csv", "set,gene\nX,E1\nX,E2\nY,E3.9\n"],
  ["s.csv", "gene;pathway\nAa1;X\nBb2;X\nCc3;Y\n"],
  ["s.tsv", "X\tAa1\nX\tBb2\nY\tCc3\n"],
  ["s.gmx", "X\tY\nna\tna\nAa1\tCc3\nBb2\n"],
  ["wide.tsv", "X\tY\nAa1\tCc3\nBb2\tQq7\nZz9\t\n"],
  ["lists.csv", 'pathway,genes\nX,"Aa1, Bb2"\nY,Cc3\n'],
  [
    "mart.txt",
    "Gene stable ID\tGene name\tGO term accession\tGO term name\nE1\tq\tGO:1\tX\nE2\tr\tGO:1\tX\nE3\ts\tGO:2\tY\nE4\tt\t\t\n",
  ],
  ["reactome.txt", "E1\tX\thttp://a\tabout x\nE2\tX\thttp://a\tabout x\nE3\tY\thttp://b\tabout y\n"],
  ["msigdbr.tsv", "gs_cat\tgs_name\thuman_gene_symbol\tentrez_gene\nH\tX\tQ\t101\nH\tX\tR\t102\nH\tY\tS\t103\n"],
])("sets are read from %s, and matched by the kind of ID that fits: %#", async (name, content) => {
  expect(await readSets({ [name]: content })).toEqual({ sets: { X: [0, 1], Y: [2] }, warnings: [] });
});

test("symbols in another case match with a warning", async () => {
  expect(await readSets({ "s.gmt": "X\t\tAA1\tBB2\n" })).toEqual({
    sets: { X: [0, 1] },
    warnings: [expect.stringContaining("another species")],
  });
});

test("each file has its own kind of ID, and a name that is taken is numbered", async () => {
  expect(await readSets({ "a.gmt": "X\t\tAa1\nY\t\tBb2\n", "b.gmt": "X\t\t101\nY\t\t103\n" })).toEqual({
    sets: { X: [0], Y: [1], "Y.1": [2] },
    warnings: ["different sets have the same name, and are numbered: Y"],
  });
});

test.each([
  [{ "s.gmt": "\n" }, /s.gmt: it is empty/],
  [{ "s.gmt": "X\t\tAa1\nY Bb2 Cc3\n" }, /s.gmt, line 2: found "Y Bb2 Cc3"; a line of GMT has/],
  [{ "s.gmt": "X\tAa1\nY\tBb2\n" }, /line 1: the set "X" has no genes/],
  [{ "s.csv": "gene\nAa1\nBb2\n" }, /a column of sets and one of genes/],
  [
    { "s.gmt": "X\t\t7\t8\t9\n" },
    /has none of the 3 genes.*\n {2}s.gmt has 7, 8, 9\n.*E1.2, E2.1, E3.1 \(ID\); Aa1.*\n {2}--genes adds/,
  ],
])("sets that cannot be used are refused with the cause: %j", async (files, message) => {
  await expect(readSets(files)).rejects.toThrow(message);
});

test.each([
  ["GO:BP", "--genes org.Hs.eg.db"],
  ["absent.gmt", "is no file, and none of GO:BP, GO:MF, GO:CC"],
])("sets=%s is refused", async (name, message) => {
  await expect(readSets({}, [name])).rejects.toThrow(message);
});
