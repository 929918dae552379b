// A user's own script as a step. It runs in a folder of its own, with copies of its files and of the earlier tables.
import { copyFileSync, mkdirSync, utimesSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Option } from "../../options/option.js";
import { INPUTS, RUN } from "../../options/table.js";
import type { RunOptions } from "../../run/job.js";
import { formatJson } from "../../script/json.js";
import { codeOf, runsInR } from "../../script/script.js";
import { isTablePath, nestingOf } from "../file/step-files.js";
import type { UserStep } from "../file/study.js";
import type { Product } from "../folder/product.js";
import { withEnvironment } from "../options.js";
import { makeStep, plotOptions, type Setting } from "./plan.js";
import { GIVEN_AT, type Step, WORK_FOLDER } from "./step.js";

/** `tables` are those that the steps before it have completed. */
export function planUserStep(setting: Setting, user: UserStep, tables: Product[]): Step {
  const { name, title, script, params, files } = user;
  const id = `step-${name}`;
  const cwd = setting.state.path("steps", id, WORK_FOLDER, nestingOf(user));
  const given = usesTables(user) ? tables : [];
  const names = given.map(({ path }) => basename(path, ".csv"));
  const isTable = (key: string, value: unknown): value is string =>
    typeof value === "string" && isTablePath(value, names) && script.header.params.some((spec) => spec.name === key);
  const all = withEnvironment(setting.study.options, user.options);
  const options: RunOptions = {
    ...all,
    ...plotOptions({ ...all, ...user.options }),
    annotate: undefined,
    ...user.options,
    cwd,
  };
  const step = makeStep(setting, {
    id,
    name: title ?? name,
    kind: "user",
    user,
    script: { given: script.path ?? "" },
    params: new Map([...params].map(([key, value]) => [key, isTable(key, value) ? join(cwd, value) : value])),
    choice: user,
    options: { ...options, ...(script.header.readsResults && { counts: join(cwd, "tables", "genes.csv") }) },
    context: { tables: Object.fromEntries(given.map(({ path }, i) => [names[i], join(cwd, path)])) },
    facts: [[...files], given.map(({ path, key }) => [path, key])],
    async prepare() {
      const place = (path: string): string => {
        mkdirSync(dirname(join(cwd, path)), { recursive: true });
        return join(cwd, path);
      };
      mkdirSync(cwd, { recursive: true });
      for (const [path, from] of files) {
        copyFileSync(from, place(path));
        utimesSync(place(path), GIVEN_AT, GIVEN_AT);
      }
      for (const table of given) await table.write(place(table.path));
    },
  });
  const kept = Object.entries(step.job.options).filter(([key]) => {
    const isReplaced = Object.hasOwn(setting.study.options, key) && !Object.hasOwn(options, key);
    return !isReplaced && hasEffect(key, user);
  });
  return { ...step, job: { ...step.job, options: Object.fromEntries(kept) } };
}

/** What a step names and will not find among its copies. */
export function warningsOfPaths({ script, absolutePaths, largeFolders }: UserStep): string[] {
  return [
    ...absolutePaths.map(
      (path) =>
        `${script.name} names ${path}, which the results do not keep, so the step runs each time; name it by a path from the study's folder`,
    ),
    ...largeFolders.map(
      (path) =>
        `${script.name} may read the folder ${path}, which is too large to be copied unasked; if it does, list what it reads under the step's files`,
    ),
  ];
}

/** A step that names no table gets none, and so need not run again when one changes. */
function usesTables({ script, params, files }: UserStep): boolean {
  const readsOthers = [...files.keys()].some((path) => /\.(R|py|sh)$/i.test(path));
  return (
    script.header.readsResults === true ||
    readsOthers ||
    /read[_-]results|\btables\b/.test(codeOf(script) + formatJson(params))
  );
}

/** The study's options are for counts and for R, and a script may take neither. */
function hasEffect(key: string, { script }: UserStep): boolean {
  const { needs = [] }: Option = Reflect.get(RUN, key);
  if (needs.includes("R") && !runsInR(script)) return false;
  return !(
    script.header.readsResults &&
    Object.hasOwn(INPUTS, key) &&
    (needs.includes("counts") || needs.includes("table"))
  );
}
