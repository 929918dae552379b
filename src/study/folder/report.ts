// What the report is told of a study.
import { existsSync, readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { stemOf } from "../../files.js";
import type { Plot } from "../../plots/pages.js";
import type { Inputs } from "../../read/inputs.js";
import type { Exclusion, ReportedStep, StudyReport } from "../../report/study/data.js";
import { inStudyWords } from "../file/advice.js";
import type { Choice, Study } from "../file/study.js";
import { allExclusions, type Origin } from "../inputs/origin.js";
import { commandsOf } from "../steps/commands.js";
import type { Setting } from "../steps/plan.js";
import { hasSucceeded, type Outcome, WORK_FOLDER } from "../steps/step.js";
import type { Lockfile } from "./lockfile.js";
import type { Product } from "./product.js";

export interface Finished extends Pick<StudyReport, "warnings" | "citations"> {
  /** In the order of the report. */
  outcomes: Outcome[];
  /** The inputs as the steps have read them. */
  readInputs(): Promise<Inputs>;
  signal?: AbortSignal;
}

interface Made {
  date: string;
  products: Product[];
  lockfile: Lockfile;
  inputs: Inputs;
}

export function titleOf({ title, reading }: Study): string {
  return title ?? `Study of ${stemOf(String([reading.counts].flat()[0]))}`;
}

export function reportOf(
  setting: Setting,
  { outcomes, warnings, citations }: Finished,
  { date, products, lockfile, inputs }: Made,
): StudyReport {
  const { study, prepared } = setting;
  const { origin } = prepared;
  const steps = outcomes.map((outcome): ReportedStep => {
    const { step, status, error, durationMs, result } = outcome;
    const files = products
      .filter(({ madeBy, path }) => madeBy.includes(outcome) && path.includes("/"))
      .map(({ path }) => path);
    const choice = step.user ?? step.analysis?.comparisons[0];
    const leftOut = (result?.leftOut ?? [])
      .filter(({ by }) => by !== "--exclude")
      .map(({ by, samples }) => ({ by, samples, count: samples.length }));
    const own = hasSucceeded(outcome) ? result : undefined;
    return {
      ...{ id: step.id, name: step.name, kind: step.kind, status, error, durationMs, files },
      subject: step.analysis?.title ?? step.name,
      script: step.user && basename(step.user.script.name),
      exclusions:
        choice && step.kind !== "sets" && step.kind !== "figures" ? exclusionsOf(choice.exclude, leftOut) : [],
      commands: commandsOf(step, setting),
      notices: result?.notices ?? [],
      stdout: result?.stdout ?? "",
      stderr: result?.stderr ?? "",
      methods: own?.manifest.tables[0]?.methods ?? [],
      tables: own?.tables ?? [],
      fits: own?.fits,
      paramsOut: own?.paramsOut,
      environment: result?.environment ?? null,
      plots:
        step.user && own
          ? [...own.plots.map(({ format, data, name }) => ({ format, data, name })), ...ownImages(outcome, files)]
          : [],
    };
  });
  return {
    title: titleOf(study),
    notes: study.notes,
    date,
    inputs: { counts: inputs.counts, metadata: inputs.metadata, genes: inputs.genes },
    source: { ...origin, notices: origin.notices.filter(([, level]) => level === "note").map(([text]) => text) },
    exclusions: exclusionsOf(allExclusions(origin, study), origin.leftOut),
    steps,
    warnings,
    citations,
    rVersion: lockfile.R.Version,
    versions: Object.fromEntries(Object.values(lockfile.Packages).map(({ Package, Version }) => [Package, Version])),
    files: products.map(({ path }) => path),
  };
}

function exclusionsOf(exclude: Choice["exclude"], leftOut: Origin["leftOut"]): Exclusion[] {
  return [
    ...[...exclude].map(([id, reason]) => ({ samples: [id], count: 1, reason })),
    ...leftOut
      .filter(({ count }) => count > 0)
      .map(({ by, samples, count }) => {
        const [minCells] = /(?<=^--min-cells )\d+/.exec(by) ?? [];
        const condition = inStudyWords(by).replace(/^where: "?|"$/g, "");
        return {
          samples,
          count,
          reason: minCells ? `fewer than ${minCells} cells` : `only those with ${condition} were kept`,
          isRule: true,
        };
      }),
  ];
}

/** The images that a step has saved by itself in its working folder. */
function ownImages({ step, folder }: Outcome, files: string[]): Plot[] {
  const start = `steps/${step.user?.name}/`;
  return files.flatMap((path): Plot[] => {
    const format = (["png", "svg"] as const).find((ending) => extname(path).toLowerCase() === `.${ending}`);
    const file = [step.job.options.cwd ?? folder, join(folder, WORK_FOLDER), folder]
      .map((place) => join(place, path.slice(start.length)))
      .find(existsSync);
    return format && file && path.startsWith(start) ? [{ format, data: readFileSync(file), name: stemOf(path) }] : [];
  });
}
