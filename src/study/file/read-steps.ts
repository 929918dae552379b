// The user's own steps.
import { stemOf, tryStat } from "../../files.js";
import { openScript } from "../../run/plan.js";
import { resolveParams } from "../../script/params.js";
import { locateByName } from "../../script/registry.js";
import type { Script } from "../../script/script.js";
import { quote } from "../../text.js";
import { asJson, Fields } from "./fields.js";
import { CHOICE_OPTIONS, OWN_KEYS, optionsByKey, STEP_OPTIONS } from "./keys.js";
import { findFiles, isTablePath } from "./step-files.js";
import { type Params, TABLE_NAMES, type UserStep } from "./study.js";
import type { Value } from "./yaml.js";

const STEP_FORM = "a step, as in - script: scores.R";
const MAX_STEPS = 100;

export function readSteps(study: Fields): UserStep[] {
  const listed = study.get("steps");
  if (listed && (listed.kind !== "list" || listed.items.length > MAX_STEPS))
    study.fail(
      "steps",
      `steps is a list of at most ${MAX_STEPS}, in which each starts with a dash, as in - script: scores.R`,
    );
  const steps: UserStep[] = [];
  for (const item of listed?.items ?? [])
    steps.push(readStep(item, [...TABLE_NAMES, ...steps.map(({ name }) => name)], study.has("origin")));
  return steps;
}

/** In a folder of results, all that a step reads lies beside its script. */
function readStep(item: Value, earlier: string[], isInResults: boolean): UserStep {
  const { place } = item;
  const entries = [{ key: "script", value: item, place }];
  const fields: Fields = new Fields(item.kind === "text" ? { kind: "mapping", entries, place } : item, STEP_FORM);
  const ownKeys = Object.keys(OWN_KEYS.step);
  if (!fields.has("script")) fields.allowOnly(ownKeys, [CHOICE_OPTIONS, STEP_OPTIONS]);
  const given = fields.text("script") ?? fields.fail("script", `expected ${STEP_FORM}`);
  const isFile = tryStat(fields.path(given))?.isFile() || /[\\/]|\.(R|py|sh)$/i.test(given);
  const found = isFile
    ? { path: fields.existingPath("script", given), options: {} }
    : fields.at("script", () => locateByName(given));
  const options = { ...found.options, ...fields.options(STEP_OPTIONS) };
  const { script } = fields.at("script", () => openScript({ given: found.path }, options));
  const taken = [...ownKeys, ...optionsByKey({ ...CHOICE_OPTIONS, ...STEP_OPTIONS }).keys()];
  const direct = script.header.params.map(({ name }) => name).filter((name) => !taken.includes(name));
  fields.allowOnly([...ownKeys, ...direct], [CHOICE_OPTIONS, STEP_OPTIONS]);
  const name =
    fields.text("name") ??
    stemOf(given)
      .replace(/[^\w-]+/g, "-")
      .replace(/^[^A-Za-z]*/, "");
  if (!/^[A-Za-z][\w-]{0,60}$/.test(name))
    fields.fail(
      "name",
      `a step's name is a letter and then letters, digits, _ and -; give one in place of ${quote(name || given)}`,
    );
  if (earlier.some((other) => other.toLowerCase() === name.toLowerCase()))
    fields.fail("name", `there is a table or a step ${quote(name)} already; give this step another name`);
  const params = readParams(fields, script, direct, earlier);
  const folders = [script.folder ?? ".", ...(isInResults ? [] : [fields.folder])];
  const files = findFiles(fields, { script, params }, folders, earlier);
  return { name, title: fields.text("title"), script, params, ...files, options, place, ...fields.choice() };
}

/** They stand under `params`, or beside `script` if it declares them. One that names an earlier table stays as it is. */
function readParams(step: Fields, script: Script, direct: string[], earlier: string[]): Params {
  const value = step.get("params");
  const nested = value && new Fields(value, "params by name, as in params: {top: 20}");
  if (script.header.params.length === 0) {
    const json = value && asJson(value);
    return json instanceof Map ? json : new Map();
  }
  nested?.allowOnly(
    script.header.params.map(({ name }) => name),
    [],
  );
  const specs = script.header.params.map((spec) => {
    const given = nested?.get(spec.name) ?? step.get(spec.name);
    return given?.kind === "text" && isTablePath(given.text, earlier) ? { ...spec, type: "string" as const } : spec;
  });
  const given = new Map([
    ...step.params(specs.filter(({ name }) => direct.includes(name))),
    ...(nested?.params(specs) ?? []),
  ]);
  const sources = { given, assignments: [], specs, script: script.name, scriptFolder: script.folder ?? "." };
  const all = step.at("params", () => resolveParams(sources));
  return new Map(all instanceof Map ? [...all].filter(([, item]) => item !== null) : []);
}
