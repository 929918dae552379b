// Makes the files of the folder of results from the steps' outcomes, and puts them in place together.
import { copyFileSync, statSync, writeFileSync } from "node:fs";
import { filesIn, packageVersion } from "../../files.js";
import { renderStudy } from "../../report/render.js";
import { commandsOf } from "../steps/commands.js";
import { filesReadBy } from "../steps/fingerprint.js";
import type { Setting } from "../steps/plan.js";
import type { Outcome } from "../steps/step.js";
import { CRATE_FILE, type CrateContent, type CrateFile, formatCrate } from "./crate.js";
import { figureProducts, stepFileProducts } from "./figures.js";
import type { Folder } from "./folder.js";
import { LOCKFILE, lockfileOf } from "./lockfile.js";
import { type Product, textProduct } from "./product.js";
import { type Finished, reportOf, titleOf } from "./report.js";
import { formatResolvedStudy, STUDY_FILE } from "./study-file.js";
import { tableProducts } from "./tables.js";
import { workbookProduct } from "./workbook.js";

export const REPORT_FILE = "report.html";
/** The names that a study takes whatever it holds. */
export const USUAL_FILES = [REPORT_FILE, "results.xlsx", STUDY_FILE, LOCKFILE, CRATE_FILE];

export async function publish(setting: Setting, finished: Finished, folder: Folder): Promise<void> {
  const { study, prepared } = setting;
  const { outcomes, readInputs, warnings, citations, signal } = finished;
  const readSheet = async () => (await readInputs()).metadata?.typed;
  const lockfile = lockfileOf(outcomes, prepared.origin.packages);
  const workbook = workbookProduct(outcomes, readSheet, signal);
  const products = [
    ...(await inputProducts(setting)),
    ...tableProducts(outcomes, readSheet),
    ...figureProducts(outcomes),
    ...outcomes.flatMap(stepFileProducts),
    ...(workbook.madeBy.length > 0 ? [workbook] : []),
    textProduct(STUDY_FILE, "The study as it was run, on the inputs of this folder", formatResolvedStudy(setting)),
    textProduct(
      LOCKFILE,
      "The versions of R and of the packages that were loaded",
      `${JSON.stringify(lockfile, null, 2)}\n`,
    ),
  ];
  const key = [
    packageVersion(),
    products.map((product) => [product.path, product.key]),
    outcomes.map(({ version }) => version),
    warnings,
    citations,
  ];
  const date = new Date().toISOString();
  // The report is made in a thread of its own, while this one writes the other files.
  const render = async (): Promise<string> =>
    renderStudy(reportOf(setting, finished, { date, products, lockfile, inputs: await readInputs() }), signal);
  const report: Omit<Product, "write"> = { path: REPORT_FILE, description: "The report", key, madeBy: [] };
  const page = (await folder.isCurrent(report)) ? undefined : render();
  page?.catch(() => {});
  const files: CrateFile[] = [];
  for (const product of [
    ...products,
    { ...report, write: async (to: string) => writeFileSync(to, await (page ?? render())) },
  ]) {
    const { sha256, file } = await folder.stage(product);
    files.push({ ...product, sha256, bytes: statSync(file).size });
    signal?.throwIfAborted();
  }
  const steps = outcomes
    .filter(({ step }) => step.kind !== "check")
    .map((outcome) => crateStep(outcome, setting, files));
  const content = {
    title: titleOf(study),
    notes: study.notes,
    date,
    rVersion: lockfile.R.Version,
    origin: prepared.origin,
    files,
    steps,
  };
  await folder.stage({
    ...textProduct(CRATE_FILE, "", formatCrate(content)),
    key: [key, files.map(({ sha256 }) => sha256)],
  });
  await folder.commit(true);
}

async function inputProducts({ state }: Setting): Promise<Product[]> {
  const products: Product[] = [];
  for (const file of filesIn(state.path("inputs"))) {
    const path = state.inResults(file);
    const key = await state.checksums.of(file);
    products.push({
      path,
      description: "An input, as it was used",
      key,
      madeBy: [],
      write: (to) => copyFileSync(file, to),
    });
  }
  return products;
}

/** A step that starts from a fit is said to read the table that holds the fit's results. */
function crateStep(outcome: Outcome, setting: Setting, files: CrateFile[]): CrateContent["steps"][number] {
  const { step } = outcome;
  const { state } = setting;
  const named = [
    ...filesReadBy(step, state).map((path) => state.inResults(path)),
    ...Object.keys(step.job.study?.tables ?? {}).map((name) => `tables/${name}.csv`),
  ];
  const isEarlier = ({ path, madeBy }: CrateFile): boolean =>
    path.startsWith("tables/") && madeBy.some((other) => step.after.includes(other.step.id));
  const script = files.find(({ path }) => path === state.inResults(step.user?.script.path ?? ""))?.path;
  const inputs = files.filter(
    (file) => isEarlier(file) || named.some((path) => file.path === path || file.path.startsWith(`${path}/`)),
  );
  return { outcome, script, inputs: inputs.map(({ path }) => path), commands: commandsOf(step, setting) };
}

/** Until a new run is finished, the report of the earlier one says that it is out of date. */
export async function markReportOutdated(folder: Folder): Promise<void> {
  const { markOutdated } = await import("../../report/study/outdated.js");
  const marked = markOutdated((await folder.readOwn(REPORT_FILE)) ?? "");
  if (marked === undefined) return;
  await folder.stage(textProduct(REPORT_FILE, "", marked));
  await folder.commit(false);
}
