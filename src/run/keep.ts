import { copyFileSync, cpSync, existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { writeBootFile } from "../engine/bridge-command.js";
import { InputError, reasonOf } from "../errors.js";
import { listFolder, packageFile, tryReadDir, tryStat } from "../files.js";
import { runsInR } from "../script/script.js";
import { listNames } from "../text.js";
import { INPUT_FILES, OUTPUT_FILES, UNNAMED_OUTPUTS } from "./file-names.js";
import { type Staged, writePending } from "./inputs/stage.js";
import { outputError } from "./outputs/commit.js";
import type { Outputs } from "./outputs/finish.js";
import { realPathOf } from "./outputs/overwrites.js";
import type { Plan } from "./plan.js";
import { encodeJob, JOB_FILE } from "./runners/job-file.js";

export const KEPT_BRIDGE = "wrapr-bridge";
const STREAMS = ["stdout", "stderr"];

/** Which R a kept run used. The rest of the folder is read by its own copy of the bridge. */
export interface KeptRun {
  version: 1;
  rscript?: string;
  conda?: string;
}

function scriptName({ script }: Plan): string {
  return runsInR(script) ? "script.R" : `script${extname(script.path ?? "")}`;
}

/** Makes the folder of --routput-dir, unless keeping the run there would replace its inputs or the user's own files. */
export function openKeptFolder(plan: Plan, kept: string): void {
  const names = [...INPUT_FILES, ...OUTPUT_FILES, ...furtherTablesIn(kept), "rerun.R", ...STREAMS];
  const replaced = new Set([...names, scriptName(plan)].map((name) => realPathOf(join(kept, name))));
  const isKeptScript = (path: string): boolean =>
    path === plan.script.path && realPathOf(path) === realPathOf(join(kept, scriptName(plan)));
  const input = plan.files.find(
    ({ path, access }) => access === "read" && replaced.has(realPathOf(path) ?? "") && !isKeptScript(path),
  );
  if (input)
    throw new InputError(`keeping the run in ${kept} would overwrite its input ${input.path}; name another folder`);
  const named = namedOutputs(plan);
  const present = [scriptName(plan), ...names, KEPT_BRIDGE].filter(
    (name) => existsSync(join(kept, name)) && !named.includes(resolve(kept, name)),
  );
  if (present.length > 0 && !isEarlierRun(present))
    throw new InputError(
      `${kept} is no folder of an earlier kept run, and keeping this one there would replace ${listNames(present)}; name a new folder with --routput-dir`,
    );
  try {
    mkdirSync(kept, { recursive: true });
    for (const name of STREAMS) writeFileSync(join(kept, name), "", { flag: "a" });
  } catch (error) {
    throw new InputError(`cannot keep the run in ${kept}: ${reasonOf(error)}`);
  }
}

function furtherTablesIn(kept: string): string[] {
  return tryReadDir(kept).filter((name) => /^counts_out\.[\w-]+\.csv$/.test(name));
}

function namedOutputs({ files }: Plan): string[] {
  return files.filter(({ access }) => access === "write").map(({ path }) => resolve(path));
}

/** wrapr and detk both leave these four files. A run whose inputs were refused leaves its two streams alone. */
function isEarlierRun(present: string[]): boolean {
  return (
    present.includes(KEPT_BRIDGE) ||
    ["meta_in.csv", "params_in.json", ...STREAMS].every((name) => present.includes(name)) ||
    present.join() === STREAMS.join()
  );
}

/** Keeps the script and its inputs, with a copy of the bridge so that plain R can repeat the run. */
export async function keepInputs(
  plan: Plan,
  kept: string,
  staged: Staged,
  folder: string,
  signal: AbortSignal,
): Promise<void> {
  const { environment, script, code } = plan;
  try {
    // A sparse matrix may be too large to be made dense, and a dense one has no need of its sparse form.
    const sparse = staged.inputs.counts?.cells.kind === "sparse";
    for (const name of [...staged.pending.keys()].filter((name) => name !== "doubles.bin")) {
      const affordable =
        !sparse || (staged.inputs.counts?.features.length ?? 0) * (staged.inputs.counts?.samples.length ?? 0) < 1e8;
      if (name === "sparse.bin" ? sparse : name === "features.bin" || affordable)
        await writePending(staged, folder, name, signal);
    }
    for (const name of [...INPUT_FILES, ...OUTPUT_FILES, ...furtherTablesIn(kept)])
      if (!namedOutputs(plan).includes(resolve(kept, name))) rmSync(join(kept, name), { force: true });
    for (const [i, name] of INPUT_FILES.entries())
      if (tryStat(staged.paths[i])?.isFile()) copyFileSync(staged.paths[i], join(kept, name));
    const copy = join(kept, scriptName(plan));
    if (!script.path || !existsSync(copy) || realpathSync(copy) !== realpathSync(script.path))
      writeFileSync(copy, code.text);
    if (!("engine" in environment)) return;
    const bridge = join(kept, KEPT_BRIDGE);
    rmSync(bridge, { recursive: true, force: true });
    cpSync(packageFile("bridge"), bridge, {
      recursive: true,
      filter: (path) => !/[\\/](shell-and-python|tests)$/.test(path),
    });
    copyFileSync(join(bridge, "rerun.R"), join(kept, "rerun.R"));
    for (const name of ["counts", "sparse", "features", "metadata", "lengths", "results", "sets"]) {
      const file = `${name}.bin`;
      if (existsSync(join(folder, file))) copyFileSync(join(folder, file), join(bridge, file));
    }
    const { engine, conda } = environment;
    writeFileSync(
      join(bridge, "run.json"),
      JSON.stringify({
        version: 1,
        rscript: engine.kind === "system" ? engine.path : undefined,
        conda,
      } satisfies KeptRun),
    );
    writeBootFile(environment, bridge, { mode: "kept" });
    writeFileSync(join(bridge, JOB_FILE), encodeJob(plan, engine, staged, [...INPUT_FILES, ...OUTPUT_FILES]));
  } catch (error) {
    signal.throwIfAborted();
    throw outputError(kept, error);
  }
}

/** Keeps the outputs that have no file of their own and what the script wrote beside them, also after a failure. */
export function keepOutputs(kept: string, folder: string, outputs: Outputs): void {
  const own = [...INPUT_FILES, "script.R", "rerun.R", ...STREAMS, KEPT_BRIDGE];
  try {
    for (const name of listFolder(join(folder, UNNAMED_OUTPUTS))) {
      cpSync(join(folder, UNNAMED_OUTPUTS, name), join(kept, own.includes(name) ? `out_${name}` : name), {
        recursive: true,
      });
    }
    // detk leaves an empty file for each of them that the script has not written.
    for (const [i, { file }] of [outputs.table, outputs.metadata, outputs.params].entries())
      if (file === undefined) writeFileSync(join(kept, OUTPUT_FILES[i]), "", { flag: "a" });
  } catch (error) {
    throw outputError(kept, error);
  }
}
