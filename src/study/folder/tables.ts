// The files of tables/.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { besideOutput } from "../../run/outputs/further-tables.js";
import type { Frame } from "../../table/column.js";
import { writeFrame } from "../../write/write-table.js";
import { hasSucceeded, OUTPUT_FILE, type Outcome, type Step } from "../steps/step.js";
import { type StepTable, stack, stackGenes, tablesOf, withColumnsOf } from "./frames.js";
import { copiedProduct, type Product } from "./product.js";

/** The sample sheet, which is read only if a file has to be written. */
export type SheetReader = () => Promise<Frame | undefined>;

const SCALED = {
  normalize: ["normalized", "The counts, scaled for each sample's depth"],
  transform: ["transformed", "The counts on a log scale, for plots and clustering"],
};

/** With `onlyWhole`, a table is left out that lacks the rows of a step that failed. */
export function tableProducts(outcomes: Outcome[], readSheet: SheetReader, onlyWhole = false): Product[] {
  const joined = (
    kind: Step["kind"],
    name: string,
    description: string,
    make: (tables: StepTable[]) => Frame | Promise<Frame>,
  ): Product[] => {
    const tables = tablesOf(outcomes, kind);
    const isWhole = tables.length === outcomes.filter(({ step }) => step.kind === kind).length;
    if (tables.length === 0 || (onlyWhole && !isWhole)) return [];
    const madeBy = tables.map(({ outcome }) => outcome);
    const write = async (to: string): Promise<void> => writeFrame(await make(tables), to, {});
    return [{ path: `tables/${name}.csv`, description, key: madeBy.map(({ version }) => version), madeBy, write }];
  };
  return [
    ...joined("fit", "genes", "Each gene's result in each comparison", stackGenes),
    ...joined("sets", "sets", "Each gene set's result in each comparison", (tables) =>
      stack(tables.map(({ frame }) => frame)),
    ),
    ...joined("qc", "samples", "The sample sheet, with the figures of quality control", async ([{ frame }]) =>
      withColumnsOf(await readSheet(), frame),
    ),
    ...outcomes.flatMap(ownTables),
  ];
}

function ownTables(outcome: Outcome): Product[] {
  if (!hasSucceeded(outcome)) return [];
  const { kind, user, name } = outcome.step;
  const output = join(outcome.folder, OUTPUT_FILE);
  if (kind === "normalize" || kind === "transform")
    return [copiedProduct(`tables/${SCALED[kind][0]}.csv`, SCALED[kind][1], output, outcome)];
  if (!user) return [];
  const further = outcome.result.manifest.tables.flatMap((entry) => entry.name ?? []);
  return [
    ...(existsSync(output) ? [copiedProduct(`tables/${user.name}.csv`, `The output of ${name}`, output, outcome)] : []),
    ...further.map((table) =>
      copiedProduct(
        `tables/${user.name}.${table}.csv`,
        `The table ${table} of ${name}`,
        besideOutput(output, table),
        outcome,
      ),
    ),
  ];
}
