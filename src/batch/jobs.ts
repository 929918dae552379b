import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, type Notify, type Place } from "../errors.js";
import { stemOf, tryStat } from "../files.js";
import { fileOptions } from "../options/named-files.js";
import { BATCH, INPUTS } from "../options/table.js";
import { isOrgDb } from "../read/genes/org-db-name.js";
import { loadSheet } from "../read/grid/sheet.js";
import { readParams } from "../run/plan.js";
import { formatJson, type Json, parseJson } from "../script/json.js";
import { didYouMean, quote } from "../text.js";
import { jobPaths } from "./layout.js";
import type { BatchJob, BatchOptions } from "./options.js";
import { usesPlaceholder } from "./template.js";

/** A job in a form that can be stored. */
export interface JobSpec {
  name: string;
  counts?: string;
  metadata?: string;
  /** The file that its own params came from. */
  paramsFile?: string;
  /** The job's own params, each as JSON or as the text of a cell; they win over the batch's. */
  assignments: string[];
}

const COLUMNS = ["name", "counts", "metadata", "params"];

/** The batch's jobs. Names that would make them overwrite each other are refused. */
export async function listJobs(options: BatchOptions, notify: Notify): Promise<JobSpec[]> {
  const given: BatchJob[] = [...[options.counts ?? []].flat().map((counts) => ({ counts })), ...(options.jobs ?? [])];
  // Copied before the first await, after which the caller may change them.
  const own = given.map((job) => specOf(job, readParams(job.params), {}));
  const listed =
    options.jobsFile === undefined ? [] : await readJobsFile(options.jobsFile, options.args !== undefined, notify);
  const specs = [...own, ...listed].map((spec) => ({
    ...spec,
    metadata: spec.metadata ?? options.metadata,
  }));
  if (specs.length === 0) throw new InputError("a batch needs counts files, or --jobs-file");
  const sources = [...specs, options].flatMap((values) =>
    fileOptions({ ...INPUTS, ...BATCH }, "read").flatMap((name) => Reflect.get(values, name) || []),
  );
  for (const path of new Set<unknown>(sources)) {
    if (typeof path !== "string") throw new InputError("a batch takes paths, not tables");
    if (path === options.genes && isOrgDb(path)) continue;
    const stats = tryStat(path);
    if (!stats?.isFile() && !stats?.isDirectory())
      throw new InputError(stats ? "a batch needs files, not pipes" : "no such file or folder", { file: path });
  }
  const taken = new Map<string, JobSpec>();
  for (const spec of specs) {
    const { output, metadata, params } = jobPaths(options.outDir, spec.name);
    for (const path of [output, metadata, params]) {
      // Some file systems are case-insensitive.
      const other = taken.get(path.toLowerCase());
      if (other)
        throw new InputError(
          `${labelOf(other)} and ${labelOf(spec)} would both be written to ${path}; --jobs-file gives each job a name`,
        );
      taken.set(path.toLowerCase(), spec);
    }
    if (options.args && usesPlaceholder(options.args, "dir") && /^(logs|reports|summary\.tsv)$/i.test(spec.name))
      throw new InputError(
        `the batch keeps its own files under the name ${quote(spec.name)}; --jobs-file gives the job another`,
      );
  }
  return specs;
}

function labelOf({ name, counts }: JobSpec): string {
  return counts ?? quote(name);
}

function specOf({ name, counts, metadata, params: source }: BatchJob, params: Json | undefined, place: Place): JobSpec {
  const own = name ?? (typeof counts === "string" ? stemOf(resolve(counts)) : "");
  if (!/^[^./\\\0\r\n][^/\\\0\r\n]{0,199}$/.test(own)) {
    throw new InputError(
      own ? `${quote(own)} cannot name a job's files` : "a job needs a name, or a counts file to be named after",
      place,
    );
  }
  if (params !== undefined && !(params instanceof Map))
    throw new InputError(`the params of ${quote(own)} must be a JSON object`, place);
  const invalid = [...(params?.keys() ?? [])].find((key) => !/^[^=]+$/.test(key));
  if (invalid !== undefined) throw new InputError(`a job's own param cannot be called ${quote(invalid)}`, place);
  return {
    name: own,
    counts,
    metadata,
    paramsFile: typeof source === "string" ? source : undefined,
    assignments: [...(params ?? [])].map(([key, value]) => `${key}=${formatJson(value)}`),
  };
}

/** A blank or NA cell falls back to the batch's param, except with `forArguments`, where it is a value. */
async function readJobsFile(file: string, forArguments: boolean, notify: Notify): Promise<JobSpec[]> {
  const sheet = await loadSheet(file, { keepText: true }, { notify });
  const roles = sheet.names.map((name) => (COLUMNS.includes(name.toLowerCase()) ? name.toLowerCase() : name));
  if (!roles.includes("name") && !roles.includes("counts"))
    throw new InputError('expected a header with a column "name" or "counts"', { file });
  for (const role of roles) {
    const hint = didYouMean(
      role,
      COLUMNS.filter((column) => !roles.includes(column)),
    );
    if (hint) throw new InputError(`unknown column${hint}`, { file, column: role });
  }
  // A path is taken from the file's folder, or else from the working directory.
  const locate = (path?: string): string | undefined =>
    path && existsSync(resolve(dirname(file), path)) ? resolve(dirname(file), path) : path;
  return sheet.lines.map((line, row) => {
    const all = roles.map((role, j): [string, string] => [role, String(sheet.written[j].values[row] ?? "NA")]);
    const isGiven = ([role, cell]: [string, string]): boolean =>
      (forArguments && !COLUMNS.includes(role)) || (cell !== "" && (role === "name" || cell !== "NA"));
    const cells = new Map(all.filter((entry) => entry[0] !== "" && isGiven(entry)));
    const text = cells.get("params");
    const isInline = text?.startsWith("{");
    const paramsFile = isInline ? undefined : locate(text);
    const params = text && isInline ? parseJson(text, `${file}, line ${line}, in its params`) : readParams(paramsFile);
    const spec = specOf(
      {
        name: cells.get("name"),
        counts: locate(cells.get("counts")),
        metadata: locate(cells.get("metadata")),
        params: paramsFile,
      },
      params,
      { file, line },
    );
    const extra = [...cells].filter(([role]) => !COLUMNS.includes(role)).map(([role, cell]) => `${role}=${cell}`);
    return { ...spec, assignments: [...spec.assignments, ...extra] };
  });
}
