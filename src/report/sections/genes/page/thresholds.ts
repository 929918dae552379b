import type { Thresholds } from "../../../common/page-data.js";
import type { Elements } from "../../../page/dom.js";

/**
 * The thresholds that the two boxes set, each by itself. A box with a bad value says so, and the run's own threshold holds.
 * So what is in force depends only on what is shown, and not on what was typed before.
 */
export function readThresholds(elements: Elements, ofRun: Thresholds): Thresholds {
  const read = (name: keyof Thresholds, rule: string, isValid: (value: number) => boolean): number => {
    const box = elements.get<HTMLInputElement>(name);
    const value = parseNumber(box.value);
    const isBad = box.value.trim() !== "" && !isValid(value);
    box.setAttribute("aria-invalid", String(isBad));
    elements.get(`${name}-problem`).textContent = isBad ? `Give ${rule}. Until then ${ofRun[name]} holds.` : "";
    return isValid(value) ? value : ofRun[name];
  };
  const fdr = read("fdr", "a number above 0 and at most 1, such as 0.05", (value) => value > 0 && value <= 1);
  const fold = read("fold", "a number from 0; it counts both ways", (value) => value >= 0 && Number.isFinite(value));
  const times = fold > 0 && fold < 30 ? fold : 1;
  elements.get("fold-meaning").textContent =
    `${times} means ${times === 1 ? "two" : +(2 ** times).toPrecision(3)}-fold`;
  return { fdr, fold };
}

/** With a decimal point or a decimal comma. */
function parseNumber(text: string): number {
  return /^\s*(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
}
