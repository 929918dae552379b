import { addGenesAndSets } from "../../read/genes-and-sets.js";
import { type InputOptions, loadInputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { holdsIntegers } from "../../table/cells.js";
import { groupingsOf } from "./columns.js";
import { guessDesign, guessForCells } from "./guess.js";
import type { Draft } from "./template.js";

/** A sparse matrix of fewer columns is more likely a table of samples, as of 16S. */
const MIN_CELLS = 100;

/** Reads the inputs as the study will, and proposes the rest of it. */
export async function draftStudy(file: string, options: InputOptions, context: ReadContext): Promise<Draft> {
  const inputs = await loadInputs(options, context);
  if (options.genes !== undefined) await addGenesAndSets(inputs, options, [], context);
  const { counts, metadata, lengthsOrigin, summed } = inputs;
  const all = metadata ? groupingsOf(metadata) : [];
  const groupings = all.filter(({ isNumber, role }) => !isNumber || role || (counts?.samples.length ?? 0) < MIN_CELLS);
  const hasCellTypes = groupings.some(({ role }) => role === "cellType");
  const areCells =
    !summed &&
    (counts?.samples.length ?? 0) >= MIN_CELLS &&
    (counts?.cells.kind === "sparse" || hasCellTypes) &&
    !counts?.format.startsWith("BIOM");
  const splitBy = groupings.find(({ role, name }) => role === "cellType" && summed?.by.includes(name));
  const forCells = areCells || splitBy ? guessForCells(groupings) : undefined;
  const guess = forCells && summed ? { ...forCells, sumBy: undefined } : (forCells ?? guessDesign(groupings));
  const areEstimates = Boolean(counts?.lengths) || /^(unused|scaled)$/.test(lengthsOrigin?.kind ?? "");
  const nearby = lengthsOrigin?.kind === "nearby" ? { lengths: lengthsOrigin.file } : {};
  const needsRounding = Boolean(counts) && !areEstimates && !nearby.lengths && !(counts && holdsIntegers(counts.cells));
  return { file, options: { ...options, ...nearby }, groupings, guess, needsRounding };
}
