// study.schema.json is written from the keys. After a change to those: npx vitest run test/study/schema -u
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as keys from "../../src/study/file/keys.ts";
import { EXAMPLE, needing, ROOT, workspace } from "../support/index.js";

const FILE = join(ROOT, "study.schema.json");
/** An editor reads 007 as a number and no as false, and wrapr takes each as the text that was typed. */
const TEXT = { type: ["string", "number", "boolean", "null"] };
const TEXTS = { anyOf: [TEXT, { type: "array", items: TEXT }] };
const NUMBER = { type: ["number", "null"] };
const SWITCH = { enum: [true, false, "yes", "no", "on", "off", null] };
const BY_NAME = { type: "object", additionalProperties: TEXT };
const SHAPES = {
  counts: TEXTS,
  sum_by: TEXTS,
  control_genes: TEXTS,
  at: { anyOf: [TEXTS, BY_NAME] },
  exclude: { anyOf: [TEXT, BY_NAME, { type: "array", items: { anyOf: [TEXT, BY_NAME] } }] },
};

function ofOptions(...groups) {
  const shapes = { boolean: SWITCH, number: NUMBER, list: TEXTS, names: TEXTS };
  return Object.fromEntries(
    groups
      .flatMap((group) => [...keys.optionsByKey(group)])
      .flatMap(([key, [, { type, help, choices, negation }]]) => {
        const shape = SHAPES[key] ?? (choices ? { enum: choices } : (shapes[type] ?? TEXT));
        const own = [key, { description: help || "A table, a folder, or a list of files", ...shape }];
        return negation ? [own, [`no_${key}`, { description: negation, ...SWITCH }]] : [own];
      }),
  );
}

function ofParams(specs) {
  const shapes = { boolean: SWITCH, number: NUMBER, integer: NUMBER };
  return Object.fromEntries(
    specs.map(({ name, type, array, choices, description }) => {
      const shape = array ? TEXTS : type === "enum" ? { enum: choices } : (shapes[type] ?? TEXT);
      return [name, { description, ...(SHAPES[name] ?? shape) }];
    }),
  );
}

function ofOwn(helps, shapes) {
  return Object.fromEntries(
    Object.entries(helps).map(([key, description]) => [key, { description, ...(shapes[key] ?? TEXT) }]),
  );
}

/** A key may also be spelt with dashes, as its flag is. */
function objectOf(properties, more = { additionalProperties: false }) {
  const dashed = Object.keys(properties).flatMap((key) => (key.includes("_") ? key.replaceAll("_", "-") : []));
  return {
    type: "object",
    properties,
    ...(dashed.length > 0 && { patternProperties: { [`^(${dashed.join("|")})$`]: {} } }),
    ...more,
  };
}

function schema() {
  const method = { enum: keys.METHODS };
  const script = (name) => {
    const params = ofParams(keys.paramsOf(name));
    return { anyOf: [objectOf(params), ...(params.method ? [{ enum: params.method.enum }, SWITCH] : [])] };
  };
  const comparison = objectOf({
    ...ofOwn(keys.OWN_KEYS.comparison, { method }),
    ...ofParams(keys.analysisParams().filter(({ name }) => !keys.SET_PARAMS.includes(name))),
    ...ofOptions(keys.CHOICE_OPTIONS),
  });
  // Any other key of a step may be a param of its script.
  const step = objectOf(
    {
      ...ofOwn(keys.OWN_KEYS.step, { params: { type: "object" }, files: TEXTS }),
      ...ofOptions(keys.CHOICE_OPTIONS, keys.STEP_OPTIONS),
    },
    { required: ["script"] },
  );
  const own = ofOwn(keys.OWN_KEYS.study, {
    version: { const: 1 },
    method,
    comparisons: { type: ["array", "string"], items: comparison },
    qc: script("qc"),
    normalize: script("normalize"),
    transform: script("transform"),
    figures: SWITCH,
    steps: { type: ["array", "null"], items: { anyOf: [{ type: "string" }, step] } },
  });
  const options = ofOptions(keys.READING_OPTIONS, keys.CHOICE_OPTIONS, keys.STUDY_OPTIONS);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A study for wrapr",
    required: ["counts"],
    ...objectOf({ ...own, ...options, ...ofParams(keys.analysisParams()) }),
  };
}

test("the schema has the keys that a study file takes", async () => {
  await expect(`${JSON.stringify(schema(), null, 2)}\n`).toMatchFileSnapshot(FILE);
});

needing("jsonschema", "Python's validator", () => {
  async function problemsOf(texts) {
    const code = `import json, sys, jsonschema
schema = json.load(open(sys.argv[1]))
jsonschema.Draft7Validator.check_schema(schema)
print(json.dumps([[error.message for error in jsonschema.Draft7Validator(schema).iter_errors(study)] for study in json.load(sys.stdin)]))`;
    const input = JSON.stringify(texts.map((text) => parse(text)));
    return JSON.parse((await workspace().exec("/usr/bin/python3", ["-c", code, FILE], { input, reject: true })).stdout);
  }

  test("takes the example, a draft and each study of the manual", async () => {
    const draft = await workspace().wrapr([
      "init",
      EXAMPLE.counts,
      "--meta-in",
      EXAMPLE.samples,
      "--exclude=control1",
      "-o",
      "-",
    ]);
    const pages = ["tutorial", "designs"].map((page) => readFileSync(join(ROOT, `docs/${page}.md`), "utf8")).join("");
    const shown = [...pages.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text]) =>
      text.includes("counts:") ? text : `counts: c.csv\n${text}`,
    );
    const studies = [
      readFileSync(join(ROOT, "examples/study.yaml"), "utf8"),
      draft.stdout,
      "counts: c\nstrip-suffix: fb",
      ...shown,
    ];
    expect(studies.length).toBeGreaterThan(15);
    expect((await problemsOf(studies)).flat()).toEqual([]);
  });

  test("refuses what wrapr refuses", async () => {
    const wrong = [
      "desing: x",
      "method: voom",
      "alpha: low",
      "comparisons: [{sets: x}]",
      "steps: [{name: a}]",
      "qc: {grup: a}",
    ];
    const problems = await problemsOf(["title: no counts", ...wrong.map((line) => `counts: c.csv\n${line}`)]);
    expect(problems.map(({ length }) => length)).toEqual(Array(7).fill(1));
  });
});
