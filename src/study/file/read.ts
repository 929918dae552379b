import { InputError } from "../../errors.js";
import { tryStat } from "../../files.js";
import { checkChoice } from "../../options/check.js";
import { isOrgDb } from "../../read/genes/org-db-name.js";
import { ONTOLOGIES } from "../../read/genes-and-sets.js";
import type { Json } from "../../script/json.js";
import { resolveParams } from "../../script/params.js";
import { checkSeed, checkTimeout } from "../../stop-signal.js";
import { duplicatesOf, quote } from "../../text.js";
import { Fields } from "./fields.js";
import {
  analysisParams,
  CHOICE_OPTIONS,
  METHODS,
  type Method,
  OWN_KEYS,
  optionsByKey,
  paramsOf,
  READING_OPTIONS,
  SET_PARAMS,
  STUDY_OPTIONS,
} from "./keys.js";
import { readSteps } from "./read-steps.js";
import { type Comparison, nameInFormula, type Params, type Study, textsIn } from "./study.js";
import { readYaml } from "./yaml.js";

const MAX_COMPARISONS = 200;
const COMPARISON_FORM = "a comparison, as in - contrast: [condition, treated, control]";

/** Reads a study file, and checks its keys, its values and that its files are there. */
export function readStudy(file: string): Study {
  const fields = new Fields(
    readYaml(file),
    "a study file, with lines such as counts: counts.tsv; wrapr init writes one",
  );
  const version = fields.text("version") ?? "1";
  if (version !== "1")
    fields.fail("version", `this has format version ${version}, and this wrapr reads version 1; upgrade wrapr`);
  fields.allowOnly(
    [...Object.keys(OWN_KEYS.study), ...analysisParams().map(({ name }) => name)],
    [READING_OPTIONS, CHOICE_OPTIONS, STUDY_OPTIONS],
    whereParamBelongs,
  );
  const reading = fields.options(READING_OPTIONS);
  if (reading.counts === undefined) throw new InputError("it names no counts; add a line counts: FILE", { file });
  const options = fields.options(STUDY_OPTIONS);
  fields.at("seed", () => checkSeed(options.seed));
  fields.at("timeout", () => checkTimeout(options.timeoutMs));
  const method = readMethod(fields) ?? "deseq2";
  const comparisons = readComparisons(fields, method);
  const origin = fields.text("origin");
  return {
    file,
    lines: fields.lines,
    title: fields.text("title"),
    notes: fields.text("notes"),
    origin: origin && fields.existingPath("origin", origin),
    reading,
    // Without a seed, a step that draws random numbers could not be repeated.
    options: { seed: 1, ...options },
    ...fields.choice(),
    qc: readScriptParams(fields, "qc", new Map()) ?? fields.fail("qc", "quality control cannot be turned off"),
    ...readScaling(fields, method),
    hasFigures: fields.boolean("figures") ?? true,
    comparisons,
    sets: readSets(fields, comparisons, reading.genes),
    steps: readSteps(fields),
  };
}

function whereParamBelongs(key: string): string | undefined {
  const script = ["qc", "normalize", "transform"].find((name) => paramsOf(name).some((spec) => spec.name === key));
  return script && `that is a param of ${script}, and is given as ${script}: {${key}: ...}`;
}

function readMethod(fields: Fields): Method | undefined {
  const text = fields.text("method")?.toLowerCase();
  fields.at("method", () => checkChoice("method", text, METHODS));
  return METHODS.find((method) => method === text);
}

function readComparisons(study: Fields, method: Method): Comparison[] {
  const specs = analysisParams().filter(({ name }) => !SET_PARAMS.includes(name));
  const shared = study.params(specs);
  const listed = study.get("comparisons");
  if (listed && study.get("contrasts")) study.fail("contrasts", "give contrasts or comparisons, and not both");
  if (study.has("comparisons") && !listed)
    study.fail("comparisons", "comparisons is empty; for none, write comparisons: []");
  if (listed?.kind === "mapping") study.fail("comparisons", "comparisons is a list, in which each starts with a dash");
  if (listed?.kind === "text") shared.set("contrasts", study.existingPath("comparisons", listed.text));
  if (listed?.kind === "list" && listed.items.length > MAX_COMPARISONS)
    study.fail("comparisons", `a study lists at most ${MAX_COMPARISONS} comparisons`);
  const own = listed?.kind === "list" ? listed.items.map((item) => new Fields(item, COMPARISON_FORM)) : [undefined];
  const comparisons = own.map((fields): Comparison => {
    fields?.allowOnly(
      [...Object.keys(OWN_KEYS.comparison), ...specs.map(({ name }) => name)],
      [CHOICE_OPTIONS],
      forWholeStudy,
    );
    const chosen = (fields && readMethod(fields)) ?? method;
    const given = fields?.params(specs) ?? new Map<string, Json>();
    for (const name of given.keys()) if (fields?.get(name)) checkTaken(name, [chosen], fields);
    const params = completeParams(chosen, new Map([...shared, ...given]));
    const single = ["contrast", "at", "across"].find((name) => params.has(name));
    if (params.has("contrasts") && (single || fields?.has("name")))
      (fields ?? study).fail(
        single ?? "name",
        `${single ?? "name"} cannot go with a contrasts file; put it in that file`,
      );
    const place =
      fields?.place ??
      study.placeOf(["comparisons", "contrasts", "design", "contrast"].find((key) => study.has(key)) ?? "counts");
    const choice = fields?.choice() ?? { where: [], exclude: new Map() };
    return {
      name: fields?.text("name")?.trim() || undefined,
      method: chosen,
      params,
      ownKeys: [...given.keys()],
      place,
      ...choice,
    };
  });
  const methods = comparisons.map((comparison) => comparison.method);
  for (const name of shared.keys()) if (study.get(name) && methods.length > 0) checkTaken(name, methods, study);
  const [repeated] = duplicatesOf(comparisons.flatMap(({ name }) => name ?? []));
  const second = comparisons.findLast(({ name }) => name !== undefined && name === repeated);
  if (second) throw new InputError(`two comparisons are called ${quote(repeated)}`, second.place);
  return comparisons;
}

function forWholeStudy(key: string): string | undefined {
  const keys = [
    ...SET_PARAMS,
    ...Object.keys(OWN_KEYS.study),
    ...optionsByKey({ ...READING_OPTIONS, ...STUDY_OPTIONS }).keys(),
  ];
  if (key === "samples") return "a comparison chooses its samples with where or exclude";
  return keys.includes(key) ? "it holds for the whole study, and stands at the start of a line" : undefined;
}

function checkTaken(param: string, methods: Method[], fields: Fields): void {
  const takers = METHODS.filter((method) => paramsOf(method).some(({ name }) => name === param));
  if (!takers.some((method) => methods.includes(method)))
    fields.fail(
      param,
      `${param} is a param of ${takers.join(" and ")}, and not of ${[...new Set(methods)].join(" or ")}`,
    );
}

/** Those that the method takes, with its defaults. Without a design, the compared column is the only term. */
function completeParams(method: Method, given: Params): Params {
  const [column] = textsIn(given.get("contrast"));
  if (column !== undefined && !given.get("design")) given.set("design", `~ ${nameInFormula(column)}`);
  return withDefaults(method, given, (name) => !SET_PARAMS.includes(name));
}

function withDefaults(script: string, given: Params, isWanted: (name: string) => boolean = () => true): Params {
  const specs = paramsOf(script).filter(({ name }) => isWanted(name));
  const known = new Map([...given].filter(([name]) => specs.some((spec) => spec.name === name)));
  const all = resolveParams({ given: known, assignments: [], specs, script, scriptFolder: "." });
  return new Map(all instanceof Map ? [...all].filter(([, value]) => value !== null) : []);
}

/** The tables are scaled as the study's method scales them. */
function readScaling(fields: Fields, method: Method): Pick<Study, "normalize" | "transform"> {
  const usesTmm = method === "edger" || method === "limma";
  const shared = fields.params(analysisParams().filter(({ name }) => name === "round" || name === "sparse"));
  const withMethod = (name: string): Params => new Map([...shared, ["method", name]]);
  return {
    normalize: readScriptParams(fields, "normalize", withMethod(usesTmm ? "tmm" : "median_of_ratios")),
    transform: readScriptParams(fields, "transform", withMethod(method === "deseq2" ? "vst" : "logcpm")),
  };
}

/** A ready script's params, or its method alone. Undefined if it is turned off. */
function readScriptParams(study: Fields, script: string, defaults: Params): Params | undefined {
  const value = study.get(script);
  if (study.isOff(script)) return undefined;
  if (!value || (value.kind === "text" && /^(true|yes|on)$/i.test(value.text))) return withDefaults(script, defaults);
  const { place } = value;
  const isMethod = value.kind === "text" && defaults.has("method");
  const fields = new Fields(
    isMethod ? { kind: "mapping", entries: [{ key: "method", value, place }], place } : value,
    `the params of ${script}`,
  );
  const specs = paramsOf(script);
  fields.allowOnly(
    specs.map(({ name }) => name),
    [],
  );
  return withDefaults(script, new Map([...defaults, ...fields.params(specs)]));
}

function readSets(fields: Fields, comparisons: Comparison[], genes: unknown): Params | undefined {
  const given = fields.params(analysisParams().filter(({ name }) => SET_PARAMS.includes(name)));
  const sets = textsIn(given.get("sets"));
  for (const name of sets.filter((item) => !tryStat(fields.path(item))?.isFile())) {
    if (!ONTOLOGIES.includes(name))
      fields.fail("sets", `sets: there is no file ${fields.path(name)}, and it is none of ${ONTOLOGIES.join(", ")}`);
    if (!isOrgDb(genes))
      fields.fail("sets", `the sets of ${name} come from the OrgDb of your species; name it as in genes: org.Hs.eg.db`);
  }
  if (sets.length === 0 || comparisons.length === 0) return undefined;
  return withDefaults(comparisons[0].method, given, (name) => SET_PARAMS.includes(name));
}
