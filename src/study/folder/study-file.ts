// The folder's study.yaml: the study as it was run, with every default written out, on the folder's own inputs.

import { resolve } from "node:path";
import { stemOf, withSlashes } from "../../files.js";
import type { RunOptions } from "../../run/job.js";
import type { Json } from "../../script/json.js";
import { isReadyScript } from "../../script/registry.js";
import { formatKeys, formatList, type Keys, keysOfOptions } from "../file/format.js";
import { READING_OPTIONS, STEP_OPTIONS, STUDY_OPTIONS } from "../file/keys.js";
import type { Choice, Params } from "../file/study.js";
import { allExclusions } from "../inputs/origin.js";
import { ORIGIN_FILE } from "../inputs/prepare.js";
import type { Setting } from "../steps/plan.js";

export const STUDY_FILE = "study.yaml";

export function formatResolvedStudy({ study, prepared, state }: Setting): string {
  const { origin, options: tables } = prepared;
  const local = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(local);
    return typeof value === "string" ? state.inResults(value) : value;
  };
  const withPaths = (params: Params | undefined): Params =>
    new Map([...(params ?? [])].map(([name, value]) => [name, local(value)]));
  const comparisons = study.comparisons.map(
    (own): Keys => [["name", own.name], ["method", own.method], ...withPaths(own.params), ...choiceKeys(own)],
  );
  const steps = study.steps.map((step): Keys => {
    const { name, title, script, params, files, options } = step;
    return [
      ["script", isReadyScript(script) ? stemOf(script.path ?? "") : local(script.path ?? "")],
      ["name", name],
      ["title", title],
      ["params", params.size > 0 ? withPaths(params) : undefined],
      ["files", files.size > 0 ? [...files.keys()].map(withSlashes) : undefined],
      ...choiceKeys(step),
      ...keysOfOptions(withFullPaths(options), STEP_OPTIONS),
    ];
  });
  const excluded = allExclusions(origin, study);
  const lines = [
    "# The study as it was run. wrapr study --verify repeats it; to change it, run it with another folder after -o.",
    "version: 1",
    ...formatKeys([
      ["title", study.title],
      ["notes", study.notes],
    ]),
    "",
    `# These tables hold only the samples that were used. ${ORIGIN_FILE} says how they were made, from:`,
    ...origin.sources.map(({ key, path }) => `#   ${formatKeys([[key, path]])[0]}`),
    ...origin.keys.map((line) => `#   ${line}`),
    ...formatKeys([
      ["origin", ORIGIN_FILE],
      ...keysOfOptions(tables, READING_OPTIONS),
      ...choiceKeys({ where: [], exclude: excluded }),
    ]),
    "",
    ...formatKeys([
      ...keysOfOptions(withFullPaths(study.options), STUDY_OPTIONS),
      ["qc", study.qc],
      ["normalize", study.normalize ?? false],
      ["transform", study.transform ?? false],
      ["figures", study.hasFigures],
      ...withPaths(study.sets),
    ]),
    ...formatList("comparisons", comparisons),
    ...formatList("steps", steps),
  ];
  return `${lines.join("\n")}\n`;
}

function choiceKeys({ where, exclude }: Choice): [string, Json | undefined][] {
  return [
    ["where", where.length > 0 ? where : undefined],
    ["exclude", exclude.size > 0 ? exclude : undefined],
  ];
}

/** Programs and libraries stay where they are when the folder moves. */
function withFullPaths(options: RunOptions): RunOptions {
  const { rpath, conda, interpreter, project, lib } = options;
  const full = (name: string | undefined): string | undefined =>
    name && /[\\/]/.test(name) && !/\s-/.test(name) ? resolve(name) : name;
  return {
    ...options,
    rpath: full(rpath),
    conda: full(conda),
    interpreter: full(interpreter),
    project: project ? resolve(project) : undefined,
    lib: lib && [lib].flat().map((folder) => resolve(folder)),
  };
}
