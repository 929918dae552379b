import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError, reasonOf } from "../../errors.js";
import { fileStamp, replaceFile, tryStat } from "../../files.js";
import { isStandardInput, readChunks } from "../../read/bytes/chunks.js";
import type { Inputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import type { GeneSets } from "../../read/sets/match.js";
import { formatJson } from "../../script/json.js";
import { codeOf, runsInR } from "../../script/script.js";
import { annotationFrame, countsFrame, lengthsOf } from "../../table/counts.js";
import type { Frame, Table } from "../../table/table.js";
import { countsToMatrix, countsToSparse } from "../../values/counts.js";
import { encode, encodeToBuffer } from "../../values/encode.js";
import { frameToR } from "../../values/frame.js";
import { type RValue, rIntegers, rList, rRecord, rStrings } from "../../values/r-value.js";
import { type Chunks, writeChunks } from "../../write/file.js";
import { INPUT_FILES, LENGTHS_FILE } from "../file-names.js";
import type { Plan } from "../plan.js";
import { InputCopies } from "./copies.js";
import { readersInR } from "./r-data.js";

/** A script's inputs in its private folder. */
export interface Staged {
  inputs: Inputs;
  /** counts.fn, metadata.fn and params.fn. */
  paths: string[];
  /** The files that are written only once they are wanted, and not written yet. */
  pending: Map<string, () => Chunks>;
  /** Each of `paths` as wrapr has left it. */
  stamps: string[];
  copies: InputCopies;
  /** The param `contrasts`, where that is a YAML file. */
  yamlContrasts?: RValue;
}

/** Code that will need each file, which is then written ahead so that R need not ask and wait. */
const USED_BY: Record<string, RegExp | undefined> = {
  "counts.csv": /counts\.fn|\bargs\b|commandArgs/,
  "counts.bin": /read[_-]model|read[_-]counts(?![^)]*\b(TRUE|T)\b)/,
  "doubles.bin": /read[_-]counts[^)]*\bdouble\W+(TRUE|T)\b/,
  "sparse.bin": /read[_-]counts[^)]*\b(?<!double\W+)(TRUE|T)\b/,
  "features.bin": /read[_-]features/,
  "lengths.bin": /read[_-]lengths/,
  "results.bin": /read[_-]results/,
};

export async function stageInputs(plan: Plan, folder: string, context: ReadContext): Promise<Staged> {
  const { options, params, script } = plan;
  const copies = new InputCopies(folder, options.asIs ? [options.counts, options.metadata] : []);
  if (plan.job.exec) return { inputs: {}, paths: [], pending: new Map(), stamps: [], copies };
  const paths = INPUT_FILES.map((name) => join(folder, name));
  const inputs = await readInputs(plan, context);
  const staged: Staged = { inputs, paths, pending: pendingFiles(inputs), stamps: [], copies };
  for (const [name, path] of Object.entries(plan.job.study?.tables ?? {}))
    staged.pending.set(`table-${name}.bin`, () => encodeEarlierTable(path, context.signal));
  const yaml = plan.paramFiles.find(({ name, path }) => name === "contrasts" && /\.ya?ml$/i.test(path));
  if (yaml) staged.yamlContrasts = (await import("./contrasts.js")).readYamlContrasts(yaml.path);
  try {
    await copies.make();
    writeFileSync(paths[2], params === undefined ? "" : `${formatJson(params)}\n`);
    if (!inputs.counts && !inputs.results)
      paths[0] = await passThrough(
        options.asIs ? (options.counts as string | Table) : undefined,
        paths[0],
        copies,
        context,
      );
    if (!inputs.metadata)
      paths[1] = await passThrough(options.asIs ? options.metadata : undefined, paths[1], copies, context);
    else {
      await writeChunks(paths[1], asCsv(inputs.metadata.written));
      await writeChunks(join(folder, "metadata.bin"), encodeFrame(inputs.metadata.typed));
    }
    if (inputs.sets)
      await writeChunks(join(folder, "sets.bin"), encode(setsToR(inputs.sets, plan.job.study?.setSources)));
    // Those of --genes are the same in each sample, and R is given them only if it asks.
    const lengths = lengthsOf(inputs.counts, runsInR(script) ? undefined : inputs.genes?.lengths);
    if (lengths) {
      const forR = runsInR(script);
      const chunks = forR ? encode(countsToMatrix(lengths)) : asCsv(countsFrame(lengths));
      await writeChunks(join(folder, forR ? "lengths.bin" : LENGTHS_FILE), chunks, { signal: context.signal });
    }
    const code = codeOf(script);
    for (const name of [...staged.pending.keys()]) {
      if (runsInR(script) ? USED_BY[name]?.test(code) : name === "counts.csv")
        await writePending(staged, folder, name, context.signal);
    }
  } catch (error) {
    context.signal?.throwIfAborted();
    throw error instanceof InputError
      ? error
      : new InputError(`cannot stage the inputs in ${folder}: ${reasonOf(error)}; set TMPDIR to another folder`);
  }
  staged.stamps = paths.map(fileStamp);
  return staged;
}

export async function readInputs(plan: Plan, given: ReadContext): Promise<Inputs> {
  const { options } = plan;
  const context = readingFor(plan, given);
  const inputs = await readTables(plan, context);
  const sets = requestedSets(plan);
  if (options.genes === undefined && sets.length === 0) return inputs;
  return (await import("../../read/genes-and-sets.js")).addGenesAndSets(inputs, options, sets, context);
}

/** The param `sets`, unless it is a script's own. */
function requestedSets({ script, params }: Plan): string[] {
  const given = script.header.readsSets && params instanceof Map ? params.get("sets") : undefined;
  return [given].flat().filter((item) => typeof item === "string");
}

async function readTables(plan: Plan, context: ReadContext): Promise<Inputs> {
  const { options, job } = plan;
  if (options.asIs || (options.counts === undefined && options.metadata === undefined)) return {};
  if (plan.script.header.readsResults)
    return (await import("../../read/result-table.js")).loadResultInputs(options, context);
  const fromWorker = job.ownsProcess
    ? undefined
    : await (await import("../../read/worker/read.js")).readInWorker("inputs", options, context);
  return fromWorker ?? (await import("../../read/inputs.js")).loadInputs(options, context);
}

/** An output of an earlier run may lie in the folder of the counts. */
function readingFor({ environment, files }: Plan, context: ReadContext): ReadContext {
  const others = files.filter(({ access }) => access === "write").map(({ path }) => resolve(path));
  return { ...context, ...readersInR(environment), otherInputs: others };
}

function pendingFiles({ counts, metadata, results, genes }: Inputs): Staged["pending"] {
  const pending: Staged["pending"] = new Map();
  if (results) {
    pending.set("counts.csv", () => asCsv(results.frame));
    pending.set("results.bin", () => encodeFrame(results.frame));
  } else if (counts) {
    pending.set("counts.csv", () => asCsv(countsFrame(counts, counts.plain && !metadata)));
    pending.set("counts.bin", () => encode(countsToMatrix(counts)));
    pending.set("doubles.bin", () => encode(countsToMatrix(counts, { doubles: true })));
    pending.set("sparse.bin", () => encode(countsToSparse(counts)));
  }
  const features = genes ?? counts;
  if (features) pending.set("features.bin", () => encodeFrame(annotationFrame(features)));
  const lengths = !counts?.lengths && lengthsOf(counts, genes?.lengths);
  if (lengths) pending.set("lengths.bin", () => encode(countsToMatrix(lengths)));
  return pending;
}

async function* encodeEarlierTable(path: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  const { loadResultInputs } = await import("../../read/result-table.js");
  const { results } = await loadResultInputs({ counts: path }, { notify: () => {}, signal });
  if (results) yield* encodeFrame(results.frame);
}

/** R counts rows from 1. */
function setsToR({ sets, ids, geneNames }: GeneSets, renamed: Record<string, string> = {}): RValue {
  const members = sets.map(({ rows }) => rIntegers(rows.map((row) => row + 1)));
  return rRecord({
    rows: rList(
      members,
      sets.map(({ name }) => name),
    ),
    sources: sets.map(({ source }) => (Object.hasOwn(renamed, source) ? renamed[source] : source)),
    ids,
    gene_names: geneNames,
  });
}

async function* asCsv(frame: Frame): AsyncGenerator<Uint8Array> {
  yield* (await import("../../write/text/delimited.js")).formatFrames([frame], { delim: "," });
}

function encodeFrame(frame: Frame): Iterable<Uint8Array> {
  return encode(frameToR(frame, (cells) => rStrings(cells.map((cell) => (cell === null ? null : String(cell))))));
}

/** A file is handed over as a copy; a pipe or a table is written out. An input not given is an empty file. */
async function passThrough(
  source: string | Table | undefined,
  path: string,
  copies: InputCopies,
  context: ReadContext,
): Promise<string> {
  if (typeof source !== "string") await writeChunks(path, source ? asCsv(source.frame) : []);
  else if (isStandardInput(source) || !(tryStat(source)?.isFile() || tryStat(source)?.isDirectory()))
    await writeChunks(path, readChunks(source, context));
  else return copies.pathFor(source);
  return path;
}

/** Writes a pending file. It appears whole, since R starts to read as soon as it sees it. */
export async function writePending(
  { pending, stamps }: Staged,
  folder: string,
  name: string,
  signal?: AbortSignal,
): Promise<void> {
  const make = pending.get(name);
  if (!make) return;
  pending.delete(name);
  const temporary = join(folder, `${name}.part`);
  try {
    await writeChunks(temporary, make(), { signal });
    renameSync(temporary, join(folder, name));
    if (name === INPUT_FILES[0]) stamps[0] = fileStamp(join(folder, name));
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Answers R's requests for pending files until the returned function is called. `onFailure` ends the run. */
export function serveRequests(staged: Staged, folder: string, onFailure: () => void): () => Promise<void> {
  const controller = new AbortController();
  const work: Promise<void>[] = [];
  const answer = async (path: string): Promise<void> => {
    try {
      await writePending(staged, folder, basename(path), controller.signal);
    } catch (error) {
      replaceFile(
        `${path}.failed`,
        encodeToBuffer(rStrings([`wrapr cannot provide ${basename(path)}: ${reasonOf(error)}`])),
      );
    }
  };
  const timer = setInterval(() => {
    for (const name of staged.pending.keys()) {
      if (existsSync(join(folder, `${name}.wanted`))) work.push(answer(join(folder, name)).catch(onFailure));
    }
    if (staged.pending.size === 0) clearInterval(timer);
  }, 25);
  return async () => {
    clearInterval(timer);
    if (work.length > 0) controller.abort();
    await Promise.all(work);
  };
}
