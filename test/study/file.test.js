import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { formatJson } from "../../src/script/json.ts";
import { inStudyWords } from "../../src/study/file/advice.ts";
import { formatKeys } from "../../src/study/file/format.ts";
import { readStudy } from "../../src/study/file/read.ts";
import { readYaml } from "../../src/study/file/yaml.ts";
import { groupAnalyses } from "../../src/study/steps/analyses.ts";
import { workspace } from "../support/index.js";

const space = workspace({ "c.csv": "", "k.csv": "", "s.R": "1", "typed.R": "#' @param top integer = 1\n" });
const read = (text) => readStudy(space.write("study.yaml", `counts: c.csv\n${text}`));
const errorOf = (text) => {
  try {
    read(text);
  } catch (error) {
    return error.message.replaceAll(`${space.dir}/`, "");
  }
};

test("values stay as they were typed", () => {
  const study = read(`title: 2026\nexclude: {007: no, 1e3: }\nstrip-suffix: .10\ncomparisons:
    - {name: 1.10, contrast: [on, no, 007], at: {dose: 1.10}}
    - {contrast: [x, null, ~]}`);
  expect(study).toMatchObject({ title: "2026", reading: { stripSuffix: ".10" } });
  expect([...study.exclude]).toEqual([
    ["007", "no"],
    ["1e3", ""],
  ]);
  expect(study.comparisons.map(({ name, params }) => [name, params.get("contrast"), params.get("at")])).toEqual([
    ["1.10", ["on", "no", "007"], ["dose=1.10"]],
    [undefined, ["x", "null", "~"], undefined],
  ]);
});

test("a comparison takes what it leaves out from the top of the file, and null undoes that", () => {
  const { comparisons } = read(`design: ~ a + b\nsplit_by: c\nshrink: yes\ncomparisons:
    - &first {contrast: "b,x,y"}
    - {<<: *first, method: edgeR, split_by: null, design: null}`);
  const seen = comparisons.map(({ method, params }) => [
    method,
    ...["design", "contrast", "split_by", "shrink"].map((name) => params.get(name)),
  ]);
  expect(seen).toEqual([
    ["deseq2", "~ a + b", ["b", "x", "y"], "c", true],
    ["edger", "~ b", ["b", "x", "y"], undefined, undefined],
  ]);
});

test("a file from Windows, with flags for keys, is read", () => {
  const text = "\ufeffcounts: c.csv\r\nmeta-in: k.csv\r\nno-lengths: true\r\nsum_by: [a, b]\r\ntimeout: 2\r\n";
  expect(readStudy(space.write("study.yaml", Buffer.from(text, "utf16le")))).toMatchObject({
    reading: { metadata: space.path("k.csv"), lengths: false, sumBy: "a,b" },
    options: { timeoutMs: 2000, seed: 1 },
  });
});

test("a step's params have their declared types, or else those of -p", () => {
  const { steps } = read(
    'steps:\n- {script: typed.R, top: 5}\n- {script: s.R, params: {a: 007, b: "1", c: 1.0, d: [no, true]}}',
  );
  expect(steps.map(({ params }) => formatJson(params))).toEqual([
    '{"top":5}',
    '{"a":"007","b":"1","c":1.0,"d":["no",true]}',
  ]);
});

const tenfold = (name, item) => `${name}: &${name} [${Array(10).fill(item)}]\n`;

test.each([
  ["desing: ~ a", 'line 2: unknown key "desing"; did you mean design?'],
  ["comparisons:\n- name: a\n  contrats: a", 'line 4: unknown key "contrats"; did you mean contrast or contrasts?'],
  ["comparisons:\n- sets: a", 'line 3: unknown key "sets"; it holds for the whole study'],
  ["steps:\n- script: typed.R\n  params: {tpo: 1}", 'line 4: unknown key "tpo"; did you mean top?'],
  ["steps:\n- scirpt: s.R", 'line 3: unknown key "scirpt"; did you mean script?'],
  ["top: 5", "that is a param of qc"],
  ["warm: true", "that flag of wrapr run has no use here"],
  ["title: a\ntitle: b", 'line 3: "title" is given in line 2 already'],
  ["sum_by: a\nsum-by: b", "line 3: sum-by is given in line 2 already"],
  ["samples: none.csv", "line 2: samples: there is no file none.csv"],
  ["sets: [none.gmt]", "line 2: sets: there is no file none.gmt"],
  ["sets: GO:BP", "line 2: the sets of GO:BP come from the OrgDb"],
  ["steps: [none.R]", "line 2: script: there is no file none.R"],
  ["steps: [s.R, s.R]", 'there is a table or a step "s" already'],
  ["steps: [{script: s.R, name: genes}]", 'there is a table or a step "genes" already'],
  ["steps: [{script: s.R, files: ..}]", "holds the study itself"],
  ["method: voom", 'line 2: method must be one of "deseq2"'],
  ["alpha: 5%", 'line 2: param "alpha" must be a number'],
  ["method: edger\nshrink: true", "line 3: shrink is a param of deseq2, and not of edger"],
  ["comparisons: [{name: a}, {name: a}]", 'two comparisons are called "a"'],
  ["comparisons: k.csv\ncontrast: a", "line 3: contrast cannot go with a contrasts file"],
  ["comparisons:", "line 2: comparisons is empty"],
  ["version: 2", "line 2: this has format version 2"],
  ["title: a: b", "line 2: this is not valid YAML"],
  ["qc:\n\ttop: 1", "indent with spaces"],
  ["control_genes: *ERCC", "line 2: a text that starts with * needs quotes"],
  ["a: &a [*a]", "starts with * needs quotes"],
  [
    tenfold("a", "x") + ["ba", "cb", "dc", "ed"].map(([name, of]) => tenfold(name, `*${of}`)).join(""),
    "line 6: with its aliases written out",
  ],
  [`a: ${"[".repeat(100_000)}`, "nested over 20 levels"],
  [`notes: ${"a".repeat(300_000)}`, "at most 256 KB"],
])("%#: an error says where and why", (text, message) => {
  expect(errorOf(text)).toContain(message);
});

test("any text that wrapr writes into a study file is read back the same, also by YAML 1.1", () => {
  const tricky = fc.constantFrom(
    "no",
    "007",
    "1.10",
    "~",
    "~ a + b",
    "a: b",
    "a #b",
    "*x",
    "1e3",
    "e5",
    "a,b",
    " a",
    "-",
    "=",
    "<<x",
    "2026-01-01",
  );
  const text = fc.oneof(
    tricky,
    fc.string({ unit: "binary" }).filter((own) => !own.includes("\0")),
  );
  fc.assert(
    fc.property(text, text, (a, b) => {
      const written = formatKeys([
        ["one", a],
        ["list", [a, b]],
        ["byName", new Map([[`k${a}`, b]])],
      ]).join("\n");
      for (const version of ["1.1", "1.2"])
        expect(parse(written, { version })).toEqual({ one: a, list: [a, b], byName: { [`k${a}`]: b } });
      expect(readYaml(space.write("written.yaml", written)).entries[0].value.text).toBe(a);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ["go on with --exclude s2,s9", "go on with exclude: [s2, s9]"],
  ["give --exclude 'a b,c'; or else", "give exclude: [a b, c]; or else"],
  ["by --where 'age!=NA' or --exclude s1", "by where: age!=NA or exclude: [s1]"],
  ["match them with --strip-suffix=-x", 'match them with strip_suffix: "-x"'],
  ["--sum-by needs a sample sheet; add --meta-in", 'the key "sum_by" needs a sample sheet; add the key "samples"'],
  ["give --no-lengths, or --loose-names", "give lengths: false, or loose_names: true"],
  ["--transpose=false leaves it", "transpose: false leaves it"],
  ["choose with -p contrast=hour,24,0, or -p round=true.", 'choose with contrast: [hour, "24", "0"], or round: true.'],
  ["with -p 'design=~ a + (1 | b)'", "with design: ~ a + (1 | b)"],
  ["lower -p min_count", "lower min_count"],
  ["Rscript --vanilla stays", "Rscript --vanilla stays"],
])("advice is given in keys: %s", (message, expected) => {
  expect(inStudyWords(message)).toBe(expected);
});

test("comparisons share a fit only where that changes none of their numbers", () => {
  const fits = (method, ...contrasts) => {
    const listed = contrasts.map((keys, i) => `- {name: c${i}, ${keys}}`).join("\n");
    return groupAnalyses(read(`method: ${method}\ndesign: ~ a + b + dose\ncomparisons:\n${listed}`).comparisons, [
      "dose",
    ]).map(({ title }) => title);
  };
  const [a, a2, b] = ["a, x, y", "a, z, y", "b, x, y"].map((items) => `contrast: [${items}]`);
  expect(fits("deseq2", a, b, "contrast: [dose, 1, 0]", "contrast: dose", `${a}, alpha: 0.01`)).toEqual([
    "c0; c1",
    "c2",
    "c3",
    "c4",
  ]);
  expect(fits("edger", a, b, a2, `${a}, at: b=x`, `${a2}, where: b=x`)).toEqual(["c0; c2", "c1", "c3", "c4"]);
  expect(fits("firth", a, a2)).toEqual(["c0", "c1"]);
});
