import { sep } from "node:path";
import { describeEnvironment } from "../../batch/work.js";
import { resolveEnvironment, resolveProcessEnvironment } from "../../environment/resolve.js";
import { packageVersion } from "../../files.js";
import { hashOf } from "../../hash.js";
import { runsInR } from "../../script/script.js";
import type { State } from "../state/state.js";
import type { Step } from "./step.js";

/**
 * Changes with a step's script, inputs, params, options and R, and with the packages that it would use if they were
 * there. It stays when the folder is moved, and when a comparison moves to another line.
 */
export async function fingerprintOf(step: Step, state: State, versions: Record<string, string>): Promise<string> {
  const { script, options, paramsText = "null", study } = step.job;
  const { timeoutMs, ...settings } = options;
  const comparisons = study?.comparisons?.map(({ place, ...comparison }) => comparison);
  const facts = [Object.entries(settings).sort(), { ...study, comparisons }, step.facts];
  const checksums = [];
  for (const path of [...("given" in script ? [script.given] : []), ...filesReadBy(step, state)])
    checksums.push(await state.checksums.of(path));
  const resolve = step.user && !runsInR(step.user.script) ? resolveProcessEnvironment : resolveEnvironment;
  const environment = describeEnvironment(await resolve({ ...options, cwd: undefined }, undefined, () => {}));
  const suggested = step.suggests.map((name) => versions[name]);
  const withoutFolder = (json: string): string => json.replaceAll(JSON.stringify(state.folder).slice(1, -1), "");
  // The params' own text tells 1 from 1.0.
  return hashOf([
    packageVersion(),
    [JSON.stringify(facts), paramsText].map(withoutFolder),
    checksums,
    environment,
    suggested,
  ]);
}

/** The inputs, and the outputs of other steps, that a step's job names. All are in the state's folder. */
export function filesReadBy({ id, job, facts }: Step, state: State): string[] {
  const texts = textsWithin([job.options, JSON.parse(job.paramsText ?? "null"), facts]);
  return texts.filter((text) => text.startsWith(state.folder + sep) && !text.startsWith(state.path("steps", id) + sep));
}

function textsWithin(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textsWithin) : [];
}
