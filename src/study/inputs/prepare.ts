// Reads the user's counts, sheet and annotation once, and leaves the plain tables that every step reads.
import { writeFileSync } from "node:fs";
import { installedVersion, likelyLibraries } from "../../environment/libraries.js";
import type { Environment } from "../../environment/resolve.js";
import { InputError, type Notify } from "../../errors.js";
import { packageVersion, readStored } from "../../files.js";
import { hashOf } from "../../hash.js";
import { checkEffects, missingInputs } from "../../options/effects.js";
import { namedFiles } from "../../options/named-files.js";
import { isOrgDb } from "../../read/genes/org-db-name.js";
import { addGenesAndSets, ONTOLOGIES } from "../../read/genes-and-sets.js";
import { looksNumeric } from "../../read/grid/cells/number-reader.js";
import { type InputOptions, type Inputs, loadInputs } from "../../read/inputs.js";
import type { ReadContext } from "../../read/options.js";
import { readersInR } from "../../run/inputs/r-data.js";
import { textsOf } from "../../table/column.js";
import { inStudyWords } from "../file/advice.js";
import { keyOf, READING_OPTIONS } from "../file/keys.js";
import { choiceOptions, type Study, textsIn } from "../file/study.js";
import type { State } from "../state/state.js";
import { continueOrigin, describeOrigin, fromStudy, type Origin, type Source, withPathsFromStudy } from "./origin.js";
import { type TableOptions, withPaths, writeOntologies, writeTables } from "./write-tables.js";

const RECORD = "inputs.json";
export const ORIGIN_FILE = "inputs/origin.json";

export interface Prepared {
  fingerprint: string;
  options: TableOptions;
  /** The file of each of GO's ontologies. */
  ontologies: Record<string, string>;
  /** The checksum of each file that was written. */
  files: Record<string, string>;
  origin: Origin;
  /** What each step will say as it reads the tables. It is told once, of the user's own files. */
  repeatedNotices: string[];
  /** The sheet's columns that hold a number. */
  numberColumns: string[];
  hasSymbols: boolean;
}

export async function prepareInputs(
  study: Study,
  state: State,
  environment: Environment,
  context: ReadContext,
): Promise<Prepared> {
  const earlier = study.origin === undefined ? undefined : readStored<Origin>(study.origin, 1);
  const exclude = new Map([...study.exclude].filter(([id]) => !earlier?.excluded.includes(id)));
  const options = { ...study.reading, ...choiceOptions({ where: study.where, exclude }) };
  const ontologies = ontologiesOf(study);
  const sources = await listSources(study, state);
  const { genes } = study.reading;
  const databases = isOrgDb(genes)
    ? [genes, "GO.db"].map((name) => [name, installedVersion(name, likelyLibraries(environment))])
    : [];
  const settings = Object.entries(options).filter(
    ([name, value]) => !Reflect.get(READING_OPTIONS, name)?.file || value === false,
  );
  const fingerprint = hashOf([packageVersion(), sources, settings, ontologies, databases, earlier]);
  const stored = state.read<Prepared>(RECORD);
  if (stored?.fingerprint === fingerprint && (await areIntact(stored.files, state))) {
    for (const notice of stored.origin.notices) if (notice[1] === "warning") context.notify(...notice);
    return stored;
  }

  const notices: Origin["notices"] = [];
  const collect: Notify = (text, level) => {
    const words = inStudyWords(withPathsFromStudy(text, study));
    if (earlier && level === "note") return;
    notices.push([words, level]);
    context.notify(words, level);
  };
  const reader = { ...context, ...readersInR(environment), otherInputs: [study.file, state.outDir] };
  checkEffects(options, missingInputs(options), collect);
  const inputs = await readAll(options, ontologies, { ...reader, notify: earlier ? () => {} : collect });
  const { counts, metadata } = inputs;
  if (!counts) throw new InputError("it names no counts", { file: study.file });
  for (const source of earlier ? sources : [])
    if (earlier?.made[source.path] !== source.sha256)
      collect(`${source.path} is not the file that ${ORIGIN_FILE} describes`, "warning");
  const quiet = { ...reader, onProgress: undefined, notify: () => {} };
  const written = await writeTables({ ...inputs, counts }, state, quiet);
  const own = describeOrigin({ ...study, exclude }, inputs, sources, notices);
  const origin = earlier ? continueOrigin(earlier, own) : own;
  const gmts = writeOntologies(inputs, ontologies, state);
  const files: Prepared["files"] = {};
  for (const path of [...written.files, ...Object.values(gmts)])
    files[path] = (await state.checksums.of(state.path(path))) ?? "";
  origin.made = { ...files };
  writeFileSync(state.path(ORIGIN_FILE), `${JSON.stringify(origin, null, 2)}\n`);
  files[ORIGIN_FILE] = (await state.checksums.of(state.path(ORIGIN_FILE))) ?? "";
  const prepared: Prepared = {
    fingerprint,
    options: written.options,
    ontologies: gmts,
    files,
    origin,
    repeatedNotices: [],
    numberColumns:
      metadata?.written.names.filter((_, j) => textsOf(metadata.written.columns[j]).some(looksNumeric)) ?? [],
    hasSymbols: counts.annotation.some(
      ({ name, typed }) => typed.type !== "number" && /symbol|name$|^description$/i.test(name),
    ),
  };
  await readPrepared(prepared, state, {
    ...quiet,
    notify: (text) => void prepared.repeatedNotices.push(state.shorten(text)),
  });
  state.write(RECORD, prepared);
  return prepared;
}

/** The inputs as each step gets them. */
export function readPrepared({ options }: Prepared, state: State, context: ReadContext): Promise<Inputs> {
  return readAll(withPaths(options, state), [], context);
}

async function readAll(options: InputOptions, ontologies: string[], context: ReadContext): Promise<Inputs> {
  const inputs = await loadInputs(options, context);
  return options.genes === undefined ? inputs : addGenesAndSets(inputs, options, ontologies, context);
}

function ontologiesOf({ sets, steps, reading }: Study): string[] {
  const own = steps.filter(({ script }) => script.header.readsSets).map(({ params }) => params);
  const named = [sets, ...own].flatMap((params) => textsIn(params?.get("sets")));
  return isOrgDb(reading.genes) ? [...new Set(named.filter((name) => ONTOLOGIES.includes(name)))].sort() : [];
}

async function listSources(study: Study, { checksums }: State): Promise<Source[]> {
  const sources: Source[] = [];
  for (const { path, option = "" } of namedFiles(study.reading, READING_OPTIONS)) {
    if (option === "genes" && isOrgDb(path)) continue;
    const sha256 = await checksums.of(path);
    if (!sha256) throw new InputError("cannot read it", { file: path });
    sources.push({ key: keyOf(option, Reflect.get(READING_OPTIONS, option)), path: fromStudy(study, path), sha256 });
  }
  return sources;
}

async function areIntact(files: Prepared["files"], state: State): Promise<boolean> {
  for (const [path, sha256] of Object.entries(files))
    if ((await state.checksums.of(state.path(path))) !== sha256) return false;
  return true;
}
