import type { Outcome } from "../steps/step.js";
import { tablesOf } from "./frames.js";

/** What one comparison has found. */
export interface Finding {
  name: string;
  label?: string;
  positive?: string;
  /** What the p-values test, where that is more than the fold change shows. */
  joint?: string;
  method?: string;
  design?: string;
  alpha?: number;
  tested: number;
  up: number;
  down: number;
}

type Counted = Pick<Finding, "tested" | "up" | "down">;

/** In the order of the fits' tables. */
export function findingsOf(outcomes: Outcome[]): Finding[] {
  return tablesOf(outcomes, "fit").flatMap(({ entry: { model }, outcome: { step, result } }) => {
    const written = result?.paramsOut as { comparisons: Counted | Counted[] };
    return (model?.comparisons ?? []).map(({ name = "", label, positive, joint }, i) => {
      const { tested, up, down } = [written.comparisons].flat()[i];
      const method = step.analysis?.comparisons[0].method;
      return { name, label, positive, joint, method, design: model?.design, alpha: model?.alpha, tested, up, down };
    });
  });
}
