import { delimiter, join, resolve } from "node:path";
import { InputError, type Notify, RNotFoundError } from "../errors.js";
import { statOf } from "../files.js";
import { definedOf } from "../options.js";
import { chooseEngine, type ENGINES, type Engine, systemEngine } from "./choose-r.js";
import { isProgram } from "./find-programs.js";
import { activateConda, findCondaPrefix } from "./kinds/conda.js";
import { type Project, resolveProject } from "./kinds/project.js";
import { contentFolder, findEnvironment } from "./store.js";

/** Which R runs, and with which packages. */
export interface EnvironmentOptions {
  /** Rscript, or the folder that R is installed in. */
  rpath?: string;
  engine?: (typeof ENGINES)[number];
  /** R's working directory. Paths in the other options stay relative to this process's. */
  cwd?: string;
  /** Added to this process's variables; undefined removes one. */
  env?: Record<string, string | undefined>;
  /** A project's folder, "auto" to find it above the script, or false to use none. */
  project?: string | false;
  /** A conda environment's name or prefix. */
  conda?: string;
  /** Libraries that are searched first. */
  lib?: string | readonly string[];
  /** An environment built by `wrapr env create`. */
  envName?: string;
}

export const ENVIRONMENT_OPTIONS = "rpath engine cwd env project conda lib envName";

/** The surroundings of a script in any language. */
export interface Surroundings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  libs: string[];
  project?: Project;
  conda?: string;
}

/** The one description of an R environment that runs, checks, calls and sessions share. */
export interface Environment extends Surroundings {
  engine: Engine;
}

export function resolveEnvironment(
  options: EnvironmentOptions,
  scriptFolder: string | undefined,
  notify: Notify,
): Environment {
  const surroundings = resolveSurroundings(options, scriptFolder, notify);
  const { conda, env, project } = surroundings;
  if (conda && (options.rpath !== undefined || options.engine === "embedded")) {
    throw new InputError("a conda environment brings its own R, and cannot go with --rpath or --engine embedded");
  }
  const builder =
    options.envName === undefined || options.engine === "embedded"
      ? undefined
      : findEnvironment(options.envName, env).rscript;
  const engine = conda
    ? condaEngine(conda)
    : chooseEngine({ engine: options.engine, rpath: options.rpath ?? builder }, env, notify);
  if (project?.manager && engine.kind === "embedded") {
    throw new InputError(
      `the embedded R cannot use the ${project.manager} library of ${project.root}; install R, or give --no-project`,
    );
  }
  return { ...surroundings, engine };
}

export function resolveSurroundings(
  options: EnvironmentOptions,
  scriptFolder: string | undefined,
  notify: Notify,
): Surroundings {
  const inherited = definedOf<NodeJS.ProcessEnv>({ ...process.env, ...options.env });
  const stored = options.envName === undefined ? undefined : findEnvironment(options.envName, inherited);
  if (stored && !stored.ready)
    throw new InputError(`the environment ${stored.name} was not built to its end; remove it and create it again`);
  const built = (type: string): string | undefined =>
    stored?.type === type ? contentFolder(stored, inherited) : undefined;
  if ((built("conda") && options.conda) || (built("renv") && options.project)) {
    throw new InputError(`--env ${stored?.name} cannot go with ${options.conda ? "--conda" : "--project"}`);
  }
  const renv = built("renv");
  // A named environment takes the place of the renv project around the script.
  const asked = options.project ?? (stored || options.conda ? false : undefined);
  const project: Project | undefined = renv
    ? { root: renv, manager: "renv", whole: false }
    : resolveProject(asked, scriptFolder, notify);
  const conda = built("conda") ?? (options.conda === undefined ? undefined : findCondaPrefix(options.conda, inherited));
  const env = conda ? activateConda(conda, inherited) : inherited;
  const libs = [options.lib ?? [], built("lib") ?? []].flat().map((lib) => folderOf(lib, "library"));
  if (libs.length > 0) env.R_LIBS = [...libs, env.R_LIBS].filter(Boolean).join(delimiter);
  const cwd = folderOf(options.cwd ?? (project?.whole ? project.root : "."), "working directory");
  return { cwd, env, libs, project, conda };
}

function folderOf(path: string, role: string): string {
  if (!statOf(path)?.isDirectory()) throw new InputError(`the ${role} ${path} is no folder`);
  return resolve(path);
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
