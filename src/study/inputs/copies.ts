// Copies a study's other files beside its tables: sets, contrasts, scripts and what those read.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { filesIn, tryStat, withSlashes } from "../../files.js";
import type { Json } from "../../script/json.js";
import type { ParamSpec } from "../../script/param-spec.js";
import { isReadyScript } from "../../script/registry.js";
import { analysisParams } from "../file/keys.js";
import { isTablePath, nestingOf } from "../file/step-files.js";
import { type Params, type Study, TABLE_NAMES, type UserStep } from "../file/study.js";
import type { State } from "../state/state.js";
import type { Prepared } from "./prepare.js";

/** The user's file for each copy, whose path is from the folder of results. */
export type Copies = Map<string, string>;

/** Gives the study with the paths of the copies in place of the user's. Nothing is copied yet. */
export function planCopies(
  study: Study,
  prepared: Pick<Prepared, "files" | "ontologies">,
  state: State,
): { local: Study; copies: Copies } {
  const copies: Copies = new Map();
  const places = new Map<string, string>();
  const add = (to: string, from: string): string => {
    for (const file of filesIn(from)) copies.set(withSlashes(join(to, relative(from, file))), file);
    return state.path(to);
  };
  // A file keeps its name, since that names its sets and tells its format. One whose name is taken gets a folder.
  const copy = (from: string): string => {
    const taken = [...Object.keys(prepared.files), "inputs/steps", ...places.values()].map((path) =>
      path.toLowerCase(),
    );
    let to = places.get(resolve(from)) ?? `inputs/${basename(from)}`;
    for (let n = 2; !places.has(resolve(from)) && taken.includes(to.toLowerCase()); n++)
      to = `inputs/${n}/${basename(from)}`;
    places.set(resolve(from), to);
    return add(to, from);
  };
  const tables = [...TABLE_NAMES, ...study.steps.map(({ name }) => name)];
  const withCopies = (params: Params, specs: ParamSpec[]): Params => {
    const local = (value: Json, spec: ParamSpec): Json => {
      const { name, type } = spec;
      if (Array.isArray(value)) return value.map((item) => local(item, spec));
      if (typeof value !== "string" || isTablePath(value, tables)) return value;
      if (name === "sets" && Object.hasOwn(prepared.ontologies, value)) return state.path(prepared.ontologies[value]);
      return type === "file" || (isAbsolute(value) && tryStat(value)?.isFile()) ? copy(value) : value;
    };
    const files = specs.filter(({ name, type }) => type.startsWith("file") && params.has(name));
    return new Map([
      ...params,
      ...files.map((spec): [string, Json] => [spec.name, local(params.get(spec.name) ?? null, spec)]),
    ]);
  };
  const localStep = (step: UserStep): UserStep => {
    const { name, script, params, files } = step;
    const folder = join("inputs", "steps", name, nestingOf(step));
    const path =
      isReadyScript(script) || !script.path ? script.path : add(`${folder}/${basename(script.path)}`, script.path);
    return {
      ...step,
      script: { ...script, path },
      params: withCopies(params, script.header.params),
      files: new Map([...files].map(([own, from]) => [own, add(`${folder}/${own}`, from)])),
    };
  };
  const local = {
    ...study,
    comparisons: study.comparisons.map((comparison) => ({
      ...comparison,
      params: withCopies(comparison.params, analysisParams()),
    })),
    sets: study.sets && withCopies(study.sets, analysisParams()),
    steps: study.steps.map(localStep),
  };
  return { local, copies };
}

/** Brings the state's inputs up to date, and removes those that the study no longer has. */
export async function makeCopies(copies: Copies, prepared: Prepared, state: State): Promise<void> {
  const wanted = new Set([...copies.keys(), ...Object.keys(prepared.files)].map((path) => state.path(path)));
  for (const file of filesIn(state.path("inputs"))) if (!wanted.has(file)) rmSync(file);
  for (const [to, from] of copies) {
    const path = state.path(to);
    if (tryStat(path) && (await state.checksums.of(from)) === (await state.checksums.of(path))) continue;
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true, recursive: true });
    copyFileSync(from, path);
  }
}
