import { existsSync, readFileSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { tryReadDir, tryStat } from "../files.js";
import type { Environment } from "./resolve.js";

const PART_OF_R =
  /^(R|base|compiler|datasets|graphics|grDevices|grid|methods|parallel|splines|stats|stats4|tcltk|tools|utils)$/;

/** Whether a requirement is R itself or one of its base packages. */
export function isPartOfR(name: string): boolean {
  return PART_OF_R.test(name);
}

/** Where this R is likely to be installed, found without starting it. */
export function likelyHome({ engine }: Environment): string | undefined {
  const prefix = dirname(dirname(tryStat(engine.path) ? realpathSync(engine.path) : engine.path));
  return [prefix, dirname(prefix), join(prefix, "lib", "R"), join(prefix, "lib64", "R")].find((folder) =>
    tryStat(join(folder, "library", "base")),
  );
}

/** Where R is likely to look for packages. This is a guess, so only speed may depend on it. */
export function likelyLibraries(environment: Environment): string[] {
  const { env, cwd, project } = environment;
  const [user, home] = [env.HOME ?? homedir(), likelyHome(environment)];
  const expandList = (list = ""): string[] =>
    list.split(delimiter).flatMap((path) =>
      path
        ? expand(
            resolve(
              cwd,
              path.replace(/^~(?=\/)/, () => user),
            ),
          )
        : [],
    );
  const projects = project?.manager ? ["renv/library/*/*", "renv/library/*/*/*", "packrat/lib/*/*"] : [];
  return [
    ...expandList(env.R_LIBS),
    ...projects.flatMap((pattern) => expand(join(project?.root ?? "", pattern))),
    ...expandList(env.R_LIBS_USER),
    ...[`${user}/R/*/*`, `${user}/Library/R/*/*/library`, `${env.LOCALAPPDATA ?? user}/R/win-library/*`].flatMap(
      expand,
    ),
    ...expandList(env.R_LIBS_SITE),
    "/usr/local/lib/R/site-library",
    ...(home ? [join(home, "site-library"), join(home, "library")] : []),
  ];
}

/** A path segment with `*` or an R placeholder such as `%v` matches any folder. The newest version comes first. */
function expand(pattern: string): string[] {
  const [, before, after] = /^(.*?[\\/])[^\\/]*[*%][^\\/]*(.*)$/s.exec(pattern) ?? [];
  if (before === undefined) return [pattern];
  const names = tryReadDir(before).filter((name) => !/[*%]/.test(name));
  return names.reverse().flatMap((name) => expand(before + name + after));
}

/** The fields of an installed package's DESCRIPTION that fit on one line. None, if these libraries lack it. */
export function descriptionOf(name: string, libraries: string[]): Record<string, string | undefined> {
  const file = libraries.map((library) => join(library, name, "DESCRIPTION")).find(existsSync);
  const lines = file ? [...readFileSync(file, "latin1").matchAll(/^([\w./]+):[ \t]*(.*)/gm)] : [];
  return Object.fromEntries(lines.map(([, field, value]) => [field, value.trim()]));
}

/** Undefined for a package that was loaded from elsewhere. */
export function installedVersion(name: string, libraries: string[]): string | undefined {
  return descriptionOf(name, libraries).Version;
}
