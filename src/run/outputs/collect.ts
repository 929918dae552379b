import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { WraprError } from "../../errors.js";
import { idHeaderOf } from "../../results/id-header.js";
import { type ManifestEntry, readDeclarations, undeclaredEntry } from "../../results/manifest.js";
import { listNames } from "../../text.js";
import { CAPTURED_STDOUT, OUTPUT_FILES, UNNAMED_OUTPUTS } from "../file-names.js";
import type { Run } from "../in-progress.js";
import type { Staged } from "../inputs/stage.js";
import { commitMoves, copyToStream, movesOf, outputError } from "./commit.js";
import { captureStdoutTable, checkDiskSpace, compress, finishTable, isFromHelper } from "./finish.js";
import { besideOutput, type FurtherTable, finishFurtherTables } from "./further-tables.js";
import { removeLaterPlots, stagePlots } from "./plot-files.js";
import { helperTable, readBackParams, readBackTable } from "./read-back.js";

/** Formats what a successful script wrote, still in the hidden folders, and adds it to the result. */
export async function collectOutputs(run: Run, { inputs }: Staged): Promise<void> {
  const { plan, outputs, folder, context: runContext, result } = run;
  const { options, job } = plan;
  const context = { ...runContext, onProgress: undefined };
  for (const destination of Object.values(outputs)) checkDiskSpace(destination);
  const declared = readDeclarations(folder);
  // A declaration is void once the script has written the output in another way.
  const main = declared.find(
    ({ entry }) => entry.name === null && isFromHelper(outputs.table) && !options.captureTable,
  );
  const entry = main?.entry ?? undeclaredEntry();
  const idHeaderFor = (own: ManifestEntry) => (rowNames: string[] | null) => idHeaderOf(rowNames, own, inputs);
  outputs.table.idHeader = idHeaderFor(entry);
  outputs.metadata.idHeader = idHeaderFor(undeclaredEntry());
  const further = declared.flatMap(({ entry, binary }): FurtherTable[] => {
    const { name } = entry;
    if (name === null) return [];
    const staged = besideOutput(outputs.table.staged, name);
    return [{ name, entry, destination: { staged, binary, idHeader: idHeaderFor(entry) } }];
  });
  const { captureTable } = options;
  const hasIds = typeof captureTable !== "object" || captureTable?.rowNames !== false;
  const captured = captureTable
    ? await captureStdoutTable(join(folder, CAPTURED_STDOUT), outputs.table, context, hasIds)
    : undefined;
  const mayBeGenes = entry.kind !== "sets" && entry.kind !== "samples";
  if (options.annotate ?? (inputs.genes && mayBeGenes))
    await (await import("./annotate.js")).annotateOutput(outputs.table, inputs, context);
  result.paramsOut = readBackParams(outputs.params, context, job.readBack);
  if (job.readBack) {
    result.output = captured ?? (await readBackTable(outputs.table, context));
    result.metadataOut = await readBackTable(outputs.metadata, context);
    for (const { name, destination } of further) result.tables[name] = await helperTable(destination);
  }
  if (result.reportData) {
    const { gatherReportData } = await import("./report-data.js");
    const tables = [{ entry, destination: outputs.table }, ...further];
    Object.assign(result.reportData, await gatherReportData(tables, folder, inputs, context));
  }
  if (further.length > 0) await finishFurtherTables(run, further, context);
  if (plan.script.header.readsSets && entry.kind === "genes" && !further.some(({ name }) => name === "sets"))
    warnOfEarlierSets(run);
  const hasOutput = isFromHelper(outputs.table) || existsSync(outputs.table.staged);
  result.manifest.tables = [
    ...(hasOutput ? [{ ...entry, file: outputs.table.file ?? null }] : []),
    ...further.map((table) => table.entry),
  ];
  for (const destination of [outputs.table, outputs.metadata]) {
    if (destination.given !== undefined || options.routputDir !== undefined)
      await finishTable(destination, options, context);
  }
  await compress(outputs.params, context).catch((error) => {
    throw outputError(outputs.params.given ?? "", error);
  });
}

/** Puts every output in its place, or none. */
export async function commitOutputs(run: Run): Promise<void> {
  const { plan, outputs, context, result, plotFolders } = run;
  const { plots, strict } = plan.options;
  const destinations = [outputs.params, outputs.metadata, outputs.table];
  for (const destination of destinations) {
    const { given, staged } = destination;
    if (
      given === undefined ||
      existsSync(staged) ||
      plan.job.optionalOutputs?.some((role) => outputs[role] === destination)
    )
      continue;
    const problem = `${plan.script.name} wrote nothing to ${given === "-" ? "standard output" : given}`;
    if (strict) throw new WraprError("OUTPUT", problem);
    context.notify(
      `${problem}${destination.file && existsSync(destination.file) ? "; the earlier file is still there" : ""}`,
      "warning",
    );
  }
  if (plan.options.routputDir === undefined) warnOfDropped(run);
  const pages =
    typeof plots === "string" && plotFolders.hidden ? stagePlots(result.plots, plotFolders.hidden, plots) : [];
  const moves = [...pages, ...movesOf(destinations)];
  // Writing to a pipe can fail and cannot be undone, so it comes before any file is replaced.
  for (const { staged, stream, given = "" } of destinations) {
    if (stream !== undefined && existsSync(staged)) await copyToStream(staged, stream, given, context.signal);
  }
  context.signal.throwIfAborted();
  await commitMoves(moves, run.scratchFolders);
  result.files = moves.map(({ to }) => to);
  for (const [i, { to }] of pages.entries()) result.plots[i].path = to;
  if (typeof plots === "string" && plan.plots) removeLaterPlots(plots, result.plots, plan.plots.format);
}

function warnOfDropped({ plan, outputs, folder, context }: Run): void {
  if (Object.values(outputs).every(({ file }) => file !== undefined) || !existsSync(join(folder, UNNAMED_OUTPUTS)))
    return;
  const dropped = readdirSync(join(folder, UNNAMED_OUTPUTS)).filter((name) => !OUTPUT_FILES.includes(name));
  if (dropped.length === 0) return;
  const problem = `${plan.script.name} wrote ${listNames(dropped)} beside an output that goes to no file`;
  context.notify(`${problem}; to keep that, name the output's file or give --routput-dir`, "warning");
}

function warnOfEarlierSets({ outputs: { table }, context }: Run): void {
  const path = table.file && besideOutput(table.given ?? table.file, "sets");
  if (path && existsSync(path)) context.notify(`${path} is from an earlier run, and not of these results`, "warning");
}
