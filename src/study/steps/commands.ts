// The commands of `wrapr run` that give a step's numbers, from within the folder of results.
import { stemOf } from "../../files.js";
import { flagName } from "../../options/option.js";
import { INPUTS, SEED } from "../../options/table.js";
import { formatJson, type Json, parseJson } from "../../script/json.js";
import { shellLine } from "../../text.js";
import type { Params } from "../file/study.js";
import type { Setting } from "./plan.js";
import type { Step } from "./step.js";

/** One for each comparison of a fit, with its sets. Checks, figures and the user's own steps have none. */
export function commandsOf(step: Step, { study, state }: Setting): string[] {
  const { kind, analysis, job } = step;
  if (!["qc", "normalize", "transform", "fit"].includes(kind) || !("given" in job.script)) return [];
  const script = stemOf(job.script.given);
  const flags = Object.entries({ ...INPUTS, ...SEED }).flatMap(([name, option]) => {
    const [flag, value] = [flagName(name, option), Reflect.get(job.options, name)];
    if (!option.type || value === undefined) return [];
    if (value === false) return option.negation ? `--no-${flag}` : `--${flag}=false`;
    return [value].flat().map((item) => `--${flag}=${state.inResults(String(item))}`);
  });
  const asText = (value: Json): string =>
    Array.isArray(value)
      ? formatJson(value.map(asText))
      : typeof value === "string"
        ? state.inResults(value)
        : formatJson(value);
  const command = (params: Params): string => {
    const assignments = [...params].flatMap(([name, value]) =>
      value === null ? [] : ["-p", `${name}=${asText(value)}`],
    );
    return shellLine([
      "wrapr",
      "run",
      script,
      state.inResults(String(job.options.counts)),
      "out.csv",
      ...flags,
      ...assignments,
    ]);
  };
  if (analysis) return analysis.comparisons.map(({ params }) => command(new Map([...params, ...(study.sets ?? [])])));
  const params = parseJson(job.paramsText ?? "{}", "the params");
  return params instanceof Map ? [command(params)] : [];
}
