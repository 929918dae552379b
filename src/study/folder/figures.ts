// The files of figures/, and the other files that the user's steps have written.
import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { filesIn, isWithin, tryStat, withSlashes } from "../../files.js";
import type { Page } from "../../plots/pages.js";
import { besideOutput } from "../../run/outputs/further-tables.js";
import { slug } from "../steps/analyses.js";
import { GIVEN_AT, hasSucceeded, OUTPUT_FILE, type Outcome, RESULT_FILE, WORK_FOLDER } from "../steps/step.js";
import { tablesOf } from "./frames.js";
import { copiedProduct, type Product } from "./product.js";

export function figureProducts(outcomes: Outcome[]): Product[] {
  const taken = new Set<string>();
  return outcomes.filter(hasSucceeded).flatMap((outcome) =>
    outcome.result.plots.flatMap((page: Page, i) => {
      const wanted = nameOf(page, i, outcome, outcomes);
      let name = wanted;
      for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${wanted}-${n}`;
      taken.add(name.toLowerCase());
      return Object.entries({ png: page.data, pdf: page.pdf }).flatMap(([ending, data]): Product | [] =>
        data
          ? {
              path: `figures/${name}.${ending}`,
              description: `A figure of ${outcome.step.name}`,
              key: [outcome.version, i],
              madeBy: [outcome],
              write: (to) => writeFileSync(to, data),
            }
          : [],
      );
    }),
  );
}

/** R numbers a fit's comparisons, since a plot's name cannot hold all that theirs may. */
function nameOf({ name }: Page, position: number, { step }: Outcome, outcomes: Outcome[]): string {
  if (step.user) return name === step.user.name ? name : `${step.user.name}-${name ?? position + 1}`;
  const [, kind, number] = /^(.*)-(\d+)$/.exec(name ?? "") ?? [];
  const fit = tablesOf(outcomes, "fit").find(({ outcome }) => outcome.step.analysis?.id === step.analysis?.id);
  const comparison = fit?.entry.model?.comparisons[Number(number) - 1]?.name;
  return comparison === undefined ? (name ?? `${step.id}-${position + 1}`) : `${kind}-${slug(comparison)}`;
}

/** What a user's step has left in its working folder or beside its output, apart from its tables and what it was given. */
export function stepFileProducts(outcome: Outcome): Product[] {
  const { step, folder } = outcome;
  if (!step.user || !hasSucceeded(outcome)) return [];
  const { name, files } = step.user;
  const [work, output] = [join(folder, WORK_FOLDER), join(folder, OUTPUT_FILE)];
  const { cwd = work } = step.job.options;
  const tables = outcome.result.manifest.tables.map((entry) =>
    entry.name === null ? output : besideOutput(output, entry.name),
  );
  const known = new Set([output, ...tables, join(folder, RESULT_FILE), ...Object.values(step.job.study?.tables ?? {})]);
  const isAsGiven = (file: string): boolean =>
    files.has(relative(cwd, file)) && tryStat(file)?.mtimeMs === GIVEN_AT.getTime();
  const written = filesIn(folder).filter((file) => !known.has(file) && !isAsGiven(file));
  const nameOfFile = (file: string): string =>
    withSlashes(relative([cwd, work].find((parent) => isWithin(file, parent)) ?? folder, file));
  const byPath = new Map(written.map((file) => [nameOfFile(file), file]));
  return [...byPath].map(([path, file]) =>
    copiedProduct(`steps/${name}/${path}`, `A file of ${step.name}`, file, outcome),
  );
}
