import { isWarmByDefault } from "../environment/process-environment.js";
import { resolveEnvironment, resolveProcessEnvironment } from "../environment/resolve.js";
import { InputError, type Notify } from "../errors.js";
import { tryStat } from "../files.js";
import { checkOptionNames } from "../options/check.js";
import { checkEffects, type Missing, missingInputs, NO_TEXT_OUTPUT } from "../options/effects.js";
import { fileOptions, type NamedFile, namedFiles } from "../options/named-files.js";
import { INPUTS, RUN } from "../options/table.js";
import { type PlotOptions, plotSettings } from "../plots/pages.js";
import { isStandardInput } from "../read/bytes/chunks.js";
import { readText } from "../read/bytes/text-file.js";
import { isOrgDb } from "../read/genes/org-db-name.js";
import { delimiterFrom } from "../read/options.js";
import { type Json, jsonFrom, parseJson } from "../script/json.js";
import { filesInParams, resolveParams, warnOfRepeats } from "../script/params.js";
import { locateScript, withRegistered } from "../script/registry.js";
import { describeScript, runsInR, type Script } from "../script/script.js";
import { checkSeed, checkTimeout } from "../stop-signal.js";
import { Table } from "../table/table.js";
import { quote } from "../text.js";
import { checkExec, openForExec } from "./exec/open.js";
import type { Job, RunOptions, ScriptSource, SharedPlan } from "./job.js";
import { checkOverwrites } from "./outputs/overwrites.js";

/** A job after all that can be checked without R or the counts. */
export interface Plan extends SharedPlan {
  job: Job;
  /** With those that the script was registered with. */
  options: RunOptions;
  params?: Json;
  paramFiles: ReturnType<typeof filesInParams>;
  /** Every file that the job is known to read or write. */
  files: NamedFile[];
  plots?: Required<PlotOptions>;
}

export async function planJob(job: Job, notify: Notify): Promise<Plan> {
  // --json and --report are written after a failure too, so every file is checked before any other error is raised.
  const opened = attempt(
    () => job.sharedPlan ?? (job.exec ? openForExec(job.script) : openScript(job.script, job.options)),
  );
  const given = attempt(
    () =>
      job.params ??
      (job.paramsText === undefined ? readParams(job.options.params) : parseJson(job.paramsText, "the params")),
  );
  const paramSources = {
    given: given.value,
    assignments: [...(job.assignments ?? []), ...(job.ownAssignments ?? [])],
    specs: opened.value?.script.header.params ?? [],
    script: opened.value?.script.name ?? "",
    scriptFolder: opened.value?.script.folder ?? ".",
  };
  const paramFiles = filesInParams(paramSources, !opened.value);
  const files = [
    ...(job.otherFiles ?? []),
    ...namedFiles(job.options, RUN),
    ...inputFile(opened.value ? opened.value.script.path : "given" in job.script && job.script.given, "the script"),
    ...paramFiles.flatMap(({ name, path }) => inputFile(path, `the file of the param ${name}`)),
  ];
  if (!job.sharedPlan) await checkOverwrites(files);
  if (!opened.value) throw opened.error;
  if (given.error) throw given.error;
  const { script, registered } = opened.value;
  const options = withRegistered(registered, job.options);
  if (job.exec) checkExec(job.exec, options);
  checkOptions(options);
  // The jobs of a batch share their options, and its first has been warned of them.
  const warn: Notify = job.sharedPlan ? () => {} : notify;
  // A report turns `plots` on by itself.
  checkEffects(
    { ...options, plots: options.plots !== true && options.plots },
    await findMissing(job, options, script),
    warn,
  );
  for (const [name, value] of Object.entries(options))
    if (Reflect.get(RUN, name)?.type === "boolean" && typeof value === "string" && value !== "")
      warn(`${name} is true or false, so ${quote(value)} only turns it on`, "warning");
  const params = resolveParams(paramSources);
  warnOfRepeats(job.assignments ?? [], warn);
  const code = job.sharedPlan?.code ?? (await translate(script));
  const { plotFormat: format, plotWidth: width, plotHeight: height, plotResolution: resolution } = options;
  const plots = options.plots ? plotSettings({ format, width, height, resolution }) : undefined;
  if (script.header.requires.length > 0 && !runsInR(script) && script.language !== "python")
    warn(`${script.name}: @requires is checked only for R and Python`, "warning");
  const environment =
    job.environment ??
    job.sharedPlan?.environment ??
    (await (runsInR(script) ? resolveEnvironment : resolveProcessEnvironment)(
      // Rscript does not look for a project around its script.
      job.exec ? { ...options, project: options.project ?? false } : options,
      script.folder,
      notify,
    ));
  return { job, options, registered, script, code, params, paramFiles, files, environment, plots };
}

function attempt<T>(work: () => T): { value?: T; error?: unknown } {
  try {
    return { value: work() };
  } catch (error) {
    return { error };
  }
}

function inputFile(path: string | false | undefined, label: string): NamedFile[] {
  return path && tryStat(path) ? [{ path, access: "read", label }] : [];
}

async function translate({ language, text, name }: Script): Promise<Plan["code"]> {
  return language === "lisp" ? (await import("../script/lisp/translate.js")).translateLisp(text, name) : { text };
}

/** Reads a script, and adds the options that it was registered with. */
export function openScript(source: ScriptSource, given: RunOptions): Pick<Plan, "script" | "options" | "registered"> {
  const found = "given" in source ? locateScript(source.given, { ...process.env, ...given.env }) : undefined;
  if (/\.(csv|tsv|xlsx|gct|gz)$/i.test(found?.path ?? ""))
    throw new InputError("this is a table; the script comes first, then the counts", { file: found?.path });
  const options = withRegistered(found?.options, given);
  const [name, text] =
    "given" in source ? [source.given, source.text ?? readText(found?.path ?? "")] : ["<code>", source.code];
  if (typeof text !== "string" || text.includes("\0"))
    throw new InputError("this is not a script's text", { file: name });
  const script = describeScript(name, found?.path, text, options.interpreter);
  const { params = [], requires = [] } = source.header ?? {};
  const own = script.header.params.filter((spec) => !params.some((other) => other.name === spec.name));
  return {
    script: {
      ...script,
      header: { ...script.header, params: [...own, ...params], requires: [...script.header.requires, ...requires] },
    },
    options,
    registered: found?.options,
  };
}

export function readParams(params: RunOptions["params"]): Json | undefined {
  if (params === undefined || params === null) return undefined;
  return typeof params === "string" ? parseJson(readText(params), params) : jsonFrom(params, "params");
}

function checkOptions(options: RunOptions): void {
  checkOptionNames(options, RUN);
  checkTimeout(options.timeoutMs);
  checkSeed(options.seed);
  if (options.captureTable instanceof Object) checkOptionNames(options.captureTable, "rowNames");
  if (options.outDelim !== undefined) delimiterFrom(options.outDelim);
  if (namedFiles(options, RUN, "read").filter(({ path }) => isStandardInput(path)).length > 1)
    throw new InputError("only one input can come from standard input");
  for (const name of fileOptions(INPUTS, "read")) {
    const source: unknown = Reflect.get(options, name);
    if (source === undefined || source instanceof Table || (name === "lengths" && source === false)) continue;
    if (name === "genes" && isOrgDb(source)) continue;
    if (name === "counts" && Array.isArray(source) && !options.asIs) continue;
    if (typeof source !== "string")
      throw new InputError(`${name} must be a path or a Table; Table.fromColumns and Table.fromRecords make one`);
    if (!isStandardInput(source) && !tryStat(source))
      throw new InputError("cannot read it: no such file or folder", { file: source });
  }
}

async function findMissing(job: Job, options: RunOptions, script: Script): Promise<Missing> {
  const { outputFn, metadataOutFn, routputDir, outDelim, escapeFormulas } = options;
  const isText = async (path?: string): Promise<boolean> =>
    path !== undefined && !(await import("../write/formats/by-name.js")).formatOfName(path).start;
  const stylesNothing =
    (outDelim !== undefined || escapeFormulas === true) &&
    !(routputDir !== undefined || (await isText(outputFn)) || (await isText(metadataOutFn)));
  return {
    ...missingInputs(
      options,
      script.header.readsResults && `is for counts, and ${script.name} reads a table of results`,
    ),
    plots: !options.plots && "needs --plots",
    textOutput: stylesNothing && NO_TEXT_OUTPUT,
    R: !runsInR(script) && `is for R, and ${script.name} runs without it`,
    warm:
      options.preload &&
      !(options.warm ?? (job.inBatch || isWarmByDefault({ ...process.env, ...options.env }))) &&
      "needs --warm",
  };
}
