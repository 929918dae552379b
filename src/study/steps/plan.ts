// A study's steps, each as a job for runJob().
import { packageFile } from "../../files.js";
import { withoutUndefined } from "../../options/check.js";
import { pickOptions } from "../../options/option.js";
import { ENVIRONMENT, SEED, STOPPING } from "../../options/table.js";
import { ONTOLOGIES } from "../../read/genes-and-sets.js";
import type { RunOptions, StudyContext } from "../../run/job.js";
import { openScript } from "../../run/plan.js";
import { formatJson } from "../../script/json.js";
import { readyScript } from "../../script/registry.js";
import { paramsOf, REQUEST_PARAMS } from "../file/keys.js";
import { type Choice, choiceOptions, type Params, type Study, textsIn } from "../file/study.js";
import type { Prepared } from "../inputs/prepare.js";
import { fileOfOntology, withPaths } from "../inputs/write-tables.js";
import type { State } from "../state/state.js";
import type { Analysis } from "./analyses.js";
import { FITS_FILE, OUTPUT_FILE, type Step } from "./step.js";

/** The study has the paths of its copies. */
export interface Setting {
  study: Study;
  prepared: Prepared;
  state: State;
}

interface StepSpec
  extends Partial<Omit<Step, "id" | "name" | "kind" | "job" | "needs">>,
    Pick<Step, "id" | "name" | "kind"> {
  script: Step["job"]["script"] & { given: string };
  params?: Params;
  choice?: Choice;
  options?: RunOptions;
  context?: StudyContext;
  /** Packages that only these params need. */
  needs?: (string | false | undefined)[];
}

/** What a method of normalize or of transform needs. */
const PACKAGE_OF_METHOD: Record<string, string | undefined> = {
  tmm: "edgeR",
  logcpm: "edgeR",
  vst: "DESeq2",
  rlog: "DESeq2",
};
const SET_SOURCES = Object.fromEntries(ONTOLOGIES.map((ontology) => [fileOfOntology(ontology), ontology]));
const CHECK_SAMPLES = "check-samples";
export const CHECK_SETS = "check-sets";

export function makeStep({ study, prepared, state }: Setting, spec: StepSpec): Step {
  const { script, params = new Map(), choice, options, context, needs = [], ...step } = spec;
  const { lengthsOrigin, summed, excluded } = prepared.origin;
  const { header } = openScript(script, options ?? {}).script;
  const exclude = new Map([...(choice?.exclude ?? [])].filter(([id]) => !excluded.includes(id)));
  return {
    suggests: header.suggests?.map(({ name }) => name) ?? [],
    after: [],
    ...step,
    needs: [...header.requires, ...needs.flatMap((name) => (name ? { name } : []))],
    job: {
      script,
      paramsText: formatJson(params),
      options: withoutUndefined({
        ...pickOptions(study.options, { ...ENVIRONMENT, ...SEED, ...STOPPING }),
        ...withPaths(prepared.options, state),
        ...choiceOptions({ where: choice?.where ?? [], exclude }),
        outputFn: state.path("steps", step.id, OUTPUT_FILE),
        ...options,
      }),
      study: { lengthsOrigin, summed, setSources: SET_SOURCES, ...context },
      forReport: ["qc", "fit", "sets", "user"].includes(step.kind),
    },
  };
}

export function studyScript(name: string): { given: string } {
  return { given: packageFile("bridge", "study", `${name}.R`) };
}

export function plotOptions({ plotWidth, plotHeight, plotResolution }: RunOptions): RunOptions {
  return withoutUndefined({ plots: true, plotWidth, plotHeight, plotResolution });
}

/** Symbols that the counts bring along are of as much use as those of `genes`. */
function annotation({ study, prepared }: Setting): RunOptions {
  return { annotate: study.options.annotate ?? (prepared.hasSymbols || undefined) };
}

/** The checks of each design, of the sets, and of what the other steps ask of the sheet. */
export function planChecks(setting: Setting, analyses: Analysis[]): Step[] {
  const { qc, normalize, transform, sets } = setting.study;
  const checks = analyses.map((analysis) => {
    const [{ method, ...first }] = analysis.comparisons;
    return makeStep(setting, {
      id: `check-${analysis.id}`,
      name: `check: ${analysis.title}`,
      kind: "check",
      analysis,
      script: { ...studyScript("check-analysis"), header: { params: paramsOf(method), requires: [] } },
      params: new Map([...analysis.params, ["method", method]]),
      choice: first,
      context: contextOf(analysis, true),
    });
  });
  const asked: Params = new Map(
    [...qc, ...(transform ?? [])].filter(([name]) => ["group", "remove", "design"].includes(name)),
  );
  if (/^(tpm|fpkm)$/.test(textsIn(normalize?.get("method"))[0] ?? "")) asked.set("lengths", true);
  const check = (id: string, name: string, params: Params): Step =>
    makeStep(setting, { id, name, kind: "check", script: studyScript(id), params });
  return [
    ...checks,
    ...(asked.size > 0 ? [check(CHECK_SAMPLES, "check: qc, normalize and transform", asked)] : []),
    ...(sets ? [check(CHECK_SETS, "check: gene sets", sets)] : []),
  ];
}

function contextOf({ comparisons, params }: Analysis, withPlaces = false): StudyContext {
  if (params.has("contrasts")) return {};
  return {
    comparisons: comparisons.map(({ name, params: own, place }) => {
      const [contrast, at, across] = REQUEST_PARAMS.map((param) => textsIn(own.get(param)));
      return { name, contrast, at, across, place: withPlaces ? `${place.file}, line ${place.line}: ` : undefined };
    }),
  };
}

/** The steps that need only the inputs, the longest first. `group` is for quality control, unless the study names one. */
export function planFirstSteps(setting: Setting, analyses: Analysis[], group?: string): Step[] {
  const { study } = setting;
  const fits = analyses.map((analysis) => {
    const { params, comparisons, id, title } = analysis;
    const [{ method, ...first }] = comparisons;
    const isMixed = method === "limma" && textsIn(params.get("design"))[0].includes("|");
    return makeStep(setting, {
      id: `fit-${id}`,
      name: `${method}: ${title}`,
      kind: "fit",
      analysis,
      after: [`check-${id}`],
      script: { given: readyScript(method) },
      params,
      choice: first,
      options: annotation(setting),
      context: { ...contextOf(analysis), savesFits: true },
      needs: [params.get("shrink") === true && "ashr", isMixed && "statmod"],
    });
  });
  const scaling = (["transform", "normalize"] as const).flatMap((kind) => {
    const params = study[kind];
    const needs = [PACKAGE_OF_METHOD[textsIn(params?.get("method"))[0]]];
    const spec = {
      id: kind,
      name: kind,
      kind,
      script: { given: readyScript(kind) },
      after: [CHECK_SAMPLES],
      suggests: [],
    };
    return params ? makeStep(setting, { ...spec, params, options: annotation(setting), needs }) : [];
  });
  const qc = makeStep(setting, {
    id: "qc",
    name: "quality control",
    kind: "qc",
    after: [CHECK_SAMPLES],
    script: { given: readyScript("qc") },
    params: new Map([["group", group ?? null], ...study.qc]),
    options: study.hasFigures ? plotOptions(study.options) : {},
  });
  return [...fits, ...scaling, qc];
}

/** The steps that start from a saved fit or table, so that other sets or figures take no new fit. */
export function planLaterSteps(setting: Setting, analyses: Analysis[], group?: string): Step[] {
  const { study, state } = setting;
  const plots = study.hasFigures ? plotOptions(study.options) : {};
  // Where a batch was taken out for plots, the figures show those values.
  const removed = textsIn(study.transform?.get("remove"));
  const corrected = {
    counts: state.path("steps", "transform", OUTPUT_FILE),
    lengths: undefined,
    annotationColumns: undefined,
  };
  const drawing = (params: Params, after: string[]): Pick<StepSpec, "kind" | "params" | "after" | "options"> =>
    removed.length === 0
      ? { kind: "figures", params, after, options: plots }
      : {
          kind: "figures",
          params: new Map([...params, ["removed", removed]]),
          after: [...after, "transform"],
          options: { ...plots, ...corrected },
        };
  const pca = {
    id: "corrected-pca",
    name: "figures: corrected PCA",
    script: studyScript("corrected-pca"),
    ...drawing(new Map([["group", study.qc.get("group") ?? group ?? null]]), []),
  };
  const ofFits = analyses.flatMap((analysis) => {
    const { id, title, comparisons, params } = analysis;
    const [{ method, ...choice }] = comparisons;
    const fits: Params = new Map([["fits", state.path("steps", `fit-${id}`, FITS_FILE)]]);
    const steps: Step[] = [];
    if (study.hasFigures)
      steps.push(
        makeStep(setting, {
          id: `figures-${id}`,
          name: `figures: ${title}`,
          analysis,
          script: studyScript("figures"),
          choice,
          ...drawing(fits, [`fit-${id}`]),
        }),
      );
    if (study.sets)
      steps.push(
        makeStep(setting, {
          id: `sets-${id}`,
          name: `gene sets: ${title}`,
          kind: "sets",
          analysis,
          after: [`fit-${id}`, CHECK_SETS],
          script: { ...studyScript("sets"), header: { params: paramsOf(method), requires: [] } },
          params: new Map([...params, ...study.sets, ...fits]),
          choice,
          options: plots,
        }),
      );
    return steps;
  });
  return study.hasFigures && removed.length > 0 ? [...ofFits, makeStep(setting, pca)] : ofFits;
}
