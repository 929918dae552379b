// All that R can check before any fit: the packages, the syntax of the user's scripts, the designs and the sets.

import { installAdvice } from "../../environment/install-advice.js";
import { installedVersion } from "../../environment/libraries.js";
import { resolveEnvironment } from "../../environment/resolve.js";
import { InputError, WraprError } from "../../errors.js";
import { hashOf } from "../../hash.js";
import { pickOptions } from "../../options/option.js";
import { jsonFrom } from "../../script/json.js";
import { isReadyScript } from "../../script/registry.js";
import { runsInR } from "../../script/script.js";
import { listNames, quote } from "../../text.js";
import { STUDY_ENVIRONMENT } from "../options.js";
import type { Analysis } from "./analyses.js";
import { CHECK_SETS, makeStep, planChecks, type Setting, studyScript } from "./plan.js";
import type { Runner } from "./runner.js";
import { hasSucceeded, type Outcome, type Step } from "./step.js";

/** In a script's params, a list of one is that item itself. */
type Several<T> = T | T[];

/** The params that bridge/study/packages.R writes. A package that is not installed has the version "". */
interface PackageFacts {
  steps: Several<{ syntax?: string; unmet: Several<{ name: string; problem: string }>; absent: Several<string> }>;
  versions: Record<string, string>;
  citations: Record<string, Several<string>>;
}

/** The params that check_analysis() writes. */
interface AnalysisFacts {
  names: Several<string>;
  group: string | null;
}

export interface Checked {
  /** What refuses the study, unless it is to keep going. The runner knows the steps that this concerns. */
  error?: WraprError;
  warnings: string[];
  /** The column by which quality control groups the samples. */
  group?: string;
  citations: Record<string, string[]>;
}

export async function checkStudy(
  setting: Setting,
  analyses: Analysis[],
  steps: Step[],
  runner: Runner,
): Promise<Checked> {
  const byEnvironment = new Map<string, Step[]>();
  for (const step of steps.filter(({ user }) => !user || runsInR(user.script))) {
    const key = hashOf(pickOptions(step.job.options, STUDY_ENVIRONMENT)).slice(0, 8);
    byEnvironment.set(key, [...(byEnvironment.get(key) ?? []), step]);
  }
  const packageChecks = [...byEnvironment].map(([key, own]) => ({ check: planPackageCheck(setting, key, own), own }));
  const checks = planChecks(setting, analyses);
  await runner.run([...packageChecks.map(({ check }) => check), ...checks], haveVersionsChanged);

  const checked: Checked = { warnings: [], citations: {} };
  const [problems, missing]: string[][] = [[], []];
  for (const { check, own } of packageChecks) {
    const outcome = runner.outcomes.get(check.id);
    if (!hasSucceeded(outcome))
      throw new WraprError("R_EXECUTION", outcome?.error ?? "the check of the packages failed");
    const facts = outcome.result.paramsOut as PackageFacts;
    Object.assign(runner.versions, facts.versions);
    for (const [name, texts] of Object.entries(facts.citations)) checked.citations[name] = [texts].flat();
    const found = [facts.steps].flat().map((step) => ({ ...step, unmet: [step.unmet].flat() }));
    const environment = await resolveEnvironment(check.job.options, undefined, () => {});
    const advise = (packages: string[]): string[] => installAdvice([...new Set(packages)], environment);
    for (const [i, { syntax, unmet, absent }] of found.entries()) {
      const { id, user } = own[i];
      for (const name of [absent].flat())
        checked.warnings.push(
          [`${user?.script.name} names package ${name}, which is not installed`, advise([name])[0]].join("\n  "),
        );
      const wrong = syntax && `${user?.script.name} has a syntax error at ${syntax.replaceAll("\n", "\n  ")}`;
      if (wrong) problems.push(wrong);
      const lines = wrong
        ? [wrong]
        : [...unmet.map(({ problem }) => problem), ...advise(unmet.map(({ name }) => name))];
      if (wrong || unmet.length > 0) runner.obstacles.set(id, lines.join("\n  "));
    }
    const unmet = found.flatMap((step, i) => step.unmet.map((need) => ({ ...need, step: own[i].name })));
    const wanting = (problem: string): string[] =>
      unmet.filter((need) => need.problem === problem).map(({ step }) => step);
    const lines = [...new Set(unmet.map(({ problem }) => problem))].map(
      (problem) => `${problem}, and is needed for: ${listNames(wanting(problem), 4)}`,
    );
    if (lines.length > 0) missing.push([...lines, ...advise(unmet.map(({ name }) => name))].join("\n  "));
    if (facts.versions.pheatmap === "" && own.some(({ suggests }) => suggests.includes("pheatmap")))
      checked.warnings.push(
        [
          "the figures have no heatmaps, since package pheatmap is not installed",
          ...advise(["pheatmap"]).slice(0, 1),
        ].join("\n  "),
      );
  }
  const named = new Set<string>();
  for (const outcome of checks.flatMap(({ id }) => runner.outcomes.get(id) ?? [])) {
    const { analysis } = outcome.step;
    if (!hasSucceeded(outcome)) {
      outcome.error = withPlace(outcome, setting);
      if (missing.length === 0 || !/ is not installed|no package called/.test(outcome.error))
        problems.push(outcome.error);
    } else if (analysis) {
      const facts = outcome.result.paramsOut as AnalysisFacts;
      const names = [facts.names].flat();
      checked.group ??= facts.group ?? undefined;
      const repeated = names.find((name) => named.has(name));
      if (repeated !== undefined)
        throw new InputError(
          `two comparisons are called ${quote(repeated)}; give each a name`,
          analysis.comparisons[0].place,
        );
      for (const name of names) named.add(name);
    }
  }
  const message = [...new Set([...problems, ...missing])].join("\nwrapr: ");
  if (message === "") return checked;
  return {
    ...checked,
    error: problems.length > 0 ? new InputError(message) : new WraprError("R_PACKAGE_MISSING", message),
  };
}

function planPackageCheck(setting: Setting, key: string, steps: Step[]): Step {
  const databases = Object.keys(setting.prepared.origin.packages);
  const described = steps.map(({ needs, suggests, user }) => ({
    needs,
    suggests: [...suggests, ...databases],
    code: user?.script.language === "r" && !isReadyScript(user.script) ? user.script.text : undefined,
  }));
  const params = new Map([["steps", jsonFrom(described, "the steps")]]);
  const step = makeStep(setting, {
    id: `packages-${key}`,
    name: "check: packages",
    kind: "check",
    script: studyScript("packages"),
    params,
  });
  return { ...step, job: { ...step.job, options: pickOptions(steps[0].job.options, STUDY_ENVIRONMENT) } };
}

/** A job's record has only the packages that it loaded, and this check loads none. */
function haveVersionsChanged({ step, result }: Outcome): boolean {
  if (!result || !step.id.startsWith("packages-")) return false;
  const { versions } = result.paramsOut as PackageFacts;
  const libraries = result.environment?.libraries ?? [];
  return Object.entries(versions).some(
    ([name, version]) => (installedVersion(name, libraries) ?? "").replaceAll("-", ".") !== version,
  );
}

/** R knows the line only of an error about a contrast. Another may start with its key. */
function withPlace({ step, error }: Outcome, { study: { file, lines } }: Setting): string {
  const message = error ?? "";
  if (message.startsWith(`${file}, line`)) return message;
  const [word] = message.split(" ", 1);
  const key = { group: "qc", remove: "transform" }[word] ?? (step.id === CHECK_SETS ? "sets" : word);
  const [first] = step.analysis?.comparisons ?? [];
  const isShared = lines.has(key) && !first?.ownKeys.includes(key);
  return new InputError(message, isShared ? { file, line: lines.get(key) } : (first?.place ?? { file })).message;
}
