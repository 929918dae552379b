// Proposes a design and comparisons from a sample sheet.
import { listNames } from "../../text.js";
import type { Method } from "../file/keys.js";
import { nameInFormula } from "../file/study.js";
import { controlOf, type Grouping, isNested, rankOf } from "./columns.js";

const MAX_LEVELS = 12;
/** From here on DESeq2 takes many minutes, and limma under one. */
const MANY_SAMPLES = 100;
/** In a wider sheet, a column with an unknown name is more likely a remark than a part of the design. */
const MAX_COLUMNS_TO_TRY = 4;

export interface Guess {
  method: Method;
  design: string;
  contrasts: [column: string, numerator: string, denominator: string][];
  /** Why, as sentences. */
  reasons: string[];
  sumBy?: string[];
  splitBy?: string;
}

/** Undefined if no column has groups with replicates. */
export function guessDesign(groupings: Grouping[]): Guess | undefined {
  const [main, ...others] = rankConditions(groupings);
  if (!main) return undefined;
  const samples = main.cells.length;
  const reasons: string[] = [];
  const subject = groupings.find(
    (grouping) => grouping.role === "subject" && grouping !== main && !isNested(main, grouping),
  );
  const isCrossed = (grouping: Grouping): boolean =>
    rankOf([grouping, main]) === grouping.levels.length + main.levels.length - 1;
  const conditions = others.filter((own) => own.role === "condition" || (!own.role && !own.isNumber && controlOf(own)));
  const second = [...conditions.filter(isCrossed), ...conditions].slice(0, 1);
  const fixed = [main];
  const isRandom = subject && [main, ...second].some((grouping) => isNested(subject, grouping));
  if (subject)
    reasons.push(
      isRandom
        ? `Each ${subject.name} has several samples, but one group, so it is a random term, which takes limma.`
        : `Each ${subject.name} has samples in several groups, so those are compared within it.`,
    );
  const unknown =
    groupings.length > MAX_COLUMNS_TO_TRY
      ? []
      : groupings.filter((own) => !own.role && !own.isNumber && isCrossed(own));
  const batches = groupings.filter(({ role }) => role === "batch");
  for (const grouping of new Set([...(subject && !isRandom ? [subject] : []), ...second, ...batches, ...unknown])) {
    if (grouping === main) continue;
    const rank = rankOf([...fixed, grouping]);
    if (rank === rankOf(fixed) + grouping.levels.length - 1 && samples - rank >= Math.min(2, samples - rankOf([main])))
      fixed.push(grouping);
    else if (!isCrossed(grouping))
      reasons.push(`${grouping.name} is left out, since its effect cannot be told apart from that of ${main.name}.`);
    else if (grouping === subject)
      reasons.splice(0, 1, `${subject.name} is left out, since there are too few samples to fit it.`);
  }
  const compared = [main, ...second.filter((grouping) => fixed.includes(grouping))];
  const adjusted = fixed.filter((grouping) => !compared.includes(grouping) && grouping !== subject);
  if (adjusted.length > 0) reasons.push(`The comparisons allow for ${listNames(adjusted.map(({ name }) => name))}.`);
  const terms = [...fixed.toReversed().map(termOf), ...(isRandom ? [`(1 | ${nameInFormula(subject.name)})`] : [])];
  return {
    method: isRandom || samples > MANY_SAMPLES ? "limma" : "deseq2",
    design: `~ ${terms.join(" + ")}`,
    contrasts: compared.flatMap(contrastsOf),
    reasons,
  };
}

/** Cells are added up for each sample and cell type, and the design is guessed from a row for each sample. */
export function guessForCells(groupings: Grouping[]): Guess | undefined {
  const type = groupings.find(({ role }) => role === "cellType");
  const rest = groupings.filter(({ role }) => role !== "cellType");
  const [main] = rankConditions(rest);
  const unit = (["subject", "sample"] as const)
    .flatMap((wanted) => rest.filter((own) => own.role === wanted && own !== main))
    .at(0);
  if (!main || !unit) return undefined;
  const cells = unit.cells.map((cell, row) => `${cell}\n${main.cells[row]}`);
  const sums: Grouping = { ...unit, cells, levels: [...new Set(cells)] };
  const firsts = sums.levels.map((level) => cells.indexOf(level));
  const bySample = rest
    .filter((grouping) => isNested(sums, grouping) && grouping.levels.length < firsts.length)
    .map((grouping) => ({ ...grouping, cells: firsts.map((row) => grouping.cells[row]) }));
  const guess = guessDesign(bySample);
  const sumBy = [unit, ...(isNested(unit, main) ? [] : [main]), ...(type ? [type] : [])].map(({ name }) => name);
  return guess && { ...guess, method: guess.design.includes("|") ? "limma" : "edger", sumBy, splitBy: type?.name };
}

/** The columns that may be compared, the likeliest first. */
function rankConditions(groupings: Grouping[]): Grouping[] {
  const score = (grouping: Grouping): number => {
    const { role, isNumber } = grouping;
    return (
      (role === "condition" ? 4 : role && role !== "cellType" ? -5 : isNumber ? -4 : 0) + (controlOf(grouping) ? 3 : 0)
    );
  };
  return groupings.filter(({ levels }) => levels.length <= MAX_LEVELS).sort((a, b) => score(b) - score(a));
}

function contrastsOf(grouping: Grouping): Guess["contrasts"] {
  const levels = grouping.isNumber ? grouping.levels.toSorted((a, b) => Number(a) - Number(b)) : grouping.levels;
  const reference = controlOf(grouping) ?? levels[0];
  return levels.filter((level) => level !== reference).map((level) => [grouping.name, level, reference]);
}

function termOf({ name, isNumber }: Grouping): string {
  return isNumber ? `factor(${nameInFormula(name)})` : nameInFormula(name);
}
