// What a study keeps of each step, so that its report and tables can be made again without running the step.
import { readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { attempt } from "../errors.js";
import { replaceFile } from "../files.js";
import type { ReportData, RunResult } from "../run/result.js";

export interface SavedResult
  extends Pick<
      RunResult,
      "stdout" | "stderr" | "warnings" | "notices" | "paramsOut" | "manifest" | "plots" | "environment" | "startedAt"
    >,
    Pick<ReportData, "tables" | "fits"> {
  version: 1;
  /** The samples that the step's own choice has left out. */
  leftOut: NonNullable<RunResult["inputs"][number]["leftOut"]>;
}

export function saveResult(path: string, result: RunResult): void {
  const { stdout, stderr, warnings, notices, paramsOut, manifest, plots, environment, startedAt, inputs, reportData } =
    result;
  const saved: SavedResult = {
    version: 1,
    ...{ stdout, stderr, warnings, notices, paramsOut, manifest, plots, environment, startedAt },
    tables: reportData?.tables,
    fits: reportData?.fits,
    leftOut: inputs.flatMap(({ leftOut }) => leftOut ?? []),
  };
  replaceFile(path, serialize(saved));
}

/** Undefined for one that is missing or cannot be read. Its step is then run again. */
export function readSavedResult(path: string): SavedResult | undefined {
  const saved: SavedResult | undefined = attempt(() => deserialize(readFileSync(path)));
  return saved?.version === 1 ? saved : undefined;
}
