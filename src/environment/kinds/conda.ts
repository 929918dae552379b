import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { InputError, RNotFoundError } from "../../errors.js";
import { statOf } from "../../files.js";
import { type Engine, systemEngine } from "../choose-r.js";
import { findProgram, isProgram } from "../find-programs.js";
import { beforeSlowWork } from "../slow-work.js";
import { activateConda } from "./conda-activation.js";
import type { Draft, Kind } from "./kind.js";

export const CONDA_TOOLS = ["conda", "mamba", "micromamba"] as const;
const USUAL_ROOTS = [
  "miniforge3",
  "mambaforge",
  "miniconda3",
  "anaconda3",
  "micromamba",
  ".local/share/mamba",
  ".conda",
];

export interface CondaOptions {
  /** A conda environment's name or prefix. */
  conda?: string;
}

export const conda: Kind<CondaOptions> = {
  flags: { conda: { type: "string", help: "A conda environment's name or prefix" } },
  replacesProject: (options) => Boolean(options.conda),
  enter: (options, { env }) =>
    options.conda === undefined ? undefined : enterConda(findCondaPrefix(options.conda, env), env),
  findR(options, surroundings) {
    if (!surroundings.conda) return undefined;
    if (options.rpath !== undefined || options.engine === "embedded")
      throw new InputError("a conda environment brings its own R, and cannot go with --rpath or --engine embedded");
    return condaEngine(surroundings.conda);
  },
  anchor: (options, surroundings) => ({ conda: options.conda && surroundings.conda }),
};

export function enterConda(prefix: string, env: NodeJS.ProcessEnv): Partial<Draft> {
  return { conda: prefix, env: activateConda(prefix, env) };
}

function condaEngine(prefix: string): Engine {
  const candidates = [join(prefix, "bin", "Rscript"), join(prefix, "Scripts", "Rscript.exe")];
  const rscript = candidates.find(isProgram);
  if (!rscript)
    throw new RNotFoundError(
      `the conda environment ${prefix} has no R; add it with: conda install -c conda-forge r-base`,
      candidates,
    );
  return systemEngine(rscript);
}

/** The folder of a conda environment, from its name or its path. */
function findCondaPrefix(given: string, env: NodeJS.ProcessEnv): string {
  const isPrefix = (folder: string): boolean =>
    statOf(join(folder, "conda-meta"))?.isDirectory() || existsSync(join(folder, "bin", "Rscript"));
  const named = basename(given) === given;
  const searched = new Set<string>();
  for (const source of named ? [namedPrefixes, listedPrefixes] : []) {
    for (const candidate of source(given, env)) {
      if (isPrefix(candidate)) return candidate;
      searched.add(candidate);
    }
  }
  if (isPrefix(resolve(given))) return resolve(given);
  const places = [...searched, resolve(given)];
  throw new RNotFoundError(
    [`found no conda environment ${JSON.stringify(given)}; looked at:`, ...places].join("\n  "),
    places,
  );
}

function namedPrefixes(name: string, env: NodeJS.ProcessEnv): string[] {
  const home = env.HOME ?? homedir();
  const active = env.CONDA_PREFIX?.replace(/[\\/]envs[\\/][^\\/]+$/, "");
  const given = [env.CONDA_EXE && dirname(dirname(env.CONDA_EXE)), env.MAMBA_ROOT_PREFIX, env.CONDA_ROOT, active];
  const roots = [...given.flatMap((root) => root || []), ...USUAL_ROOTS.map((root) => join(home, root)), "/opt/conda"];
  if (name === "base") return roots;
  const folders = (env.CONDA_ENVS_PATH ?? env.CONDA_ENVS_DIRS ?? "").split(delimiter).filter(Boolean);
  const list = join(home, ".conda", "environments.txt");
  const known = existsSync(list) ? readFileSync(list, "utf8").split(/\r?\n/) : [];
  const usual = [...folders, ...roots.map((root) => join(root, "envs"))].map((folder) => resolve(folder, name));
  return [...usual, ...known.filter((prefix) => basename(prefix) === name)];
}

/** Asking conda is slow, but it knows the folders that .condarc names. */
function listedPrefixes(name: string, env: NodeJS.ProcessEnv): string[] {
  const tool = CONDA_TOOLS.map((candidate) => findProgram(candidate, env)).find(Boolean);
  if (!tool) return [];
  beforeSlowWork();
  try {
    const listing: { envs: string[] } = JSON.parse(
      spawnSync(tool, ["env", "list", "--json"], { env, encoding: "utf8", timeout: 60_000 }).stdout,
    );
    return listing.envs.filter((prefix) => basename(prefix) === name);
  } catch {
    return [];
  }
}
