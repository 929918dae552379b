import { expect, test } from "vitest";
import { shorten } from "../../src/report/charts/names.ts";
import { Search } from "../../src/report/page/grid/search.ts";

const GENES = [
  ["ENSG00000067369.14", "TP53BP1", 7158, "tumor protein p53 binding protein 1"],
  ["ENSG00000141510.18", "TP53", 7157, "tumor protein p53"],
  ["ENSG00000136997", "MYC", 4609, "MYC proto-oncogene, bHLH"],
  ["ENSG00000238009.6", "AL627309.1", 1, "novel transcript"],
  ["FBgn0000557", "Su(H)", 2, "suppressor"],
  ["x1|PAIR", "two words", 3, ""],
];
const search = new Search({
  columns: ["id", "symbol", "entrez_id", "description"].map((name, j) => {
    const values = GENES.map((gene) => gene[j]);
    return { name, values: j === 2 ? Int32Array.from(values) : values };
  }),
  nrow: GENES.length,
  id: 0,
  symbol: 1,
});

test.each([
  ["tp53", ["TP53", "TP53BP1"], []],
  ['"TP53"', ["TP53", "TP53BP1"], []],
  ["tumor protein", ["TP53BP1", "TP53"], ["tumor protein"]],
  ["oncogene, bHLH", ["MYC"], ["oncogene, bHLH"]],
  ["MYC TP53 myc NONE", ["TP53", "MYC"], ["NONE"]],
  ['c("MYC", "TP53")', ["TP53", "MYC"], []],
  ['[1] "MYC"  "TP53" [3] "P5"', ["TP53", "MYC"], ["P5"]],
  ["['MYC', 'Su(H)']", ["MYC", "Su(H)"], []],
  ["“MYC”;Su(H);two words;", ["MYC", "Su(H)", "two words"], []],
  ["ENSG00000141510 ENSG00000067369.2 ENSG00000136997.9", ["TP53BP1", "TP53", "MYC"], []],
  ["ENSG00000141510.3", ["TP53"], []],
  ["AL627309.5, 7157, 4609.1, pair", ["TP53", "two words"], ["AL627309.5", "4609.1"]],
])("a search for %s", (query, symbols, missing) => {
  const { rows, terms } = search.find(query, [...GENES.keys()]);
  expect([
    rows.map((row) => GENES[row][1]),
    terms.filter((term) => term.rows.length === 0).map(({ text }) => text),
  ]).toEqual([symbols, missing]);
});

test.each([
  ["a long name of the first kind", "a very different long name"],
  ["treated_with_the_low_dose_1", "treated_with_the_low_dose_2"],
  ["the same for a long way A and the same at the end", "the same for a long way B and the same at the end"],
])("names that are cut stay different: %s", (...names) => {
  const short = shorten(names, 12);
  expect([new Set(short).size, short.every((name, i) => name.length < names[i].length)]).toEqual([2, true]);
});
