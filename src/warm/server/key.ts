import { delimiter, isAbsolute } from "node:path";
import type { Request } from "../socket.js";

export type RunRequest = Extract<Request, { type: "run" }>;

/** Variables that R, the loader or a numeric library read once, at start-up. A fork gets the others anew. */
const READ_AT_START =
  /^(_?R_.*|RENV_.*|LD_.*|DYLD_.*|LANG|LANGUAGE|LC_.*|TZ|TZDIR|HOME|PATH|DISPLAY|EDITOR|VISUAL|PAGER|TAR|MAKE|SED|LN_S|MC_CORES|GLIBC_TUNABLES|(OMP|GOMP|OPENBLAS|MKL|BLIS|VECLIB|MALLOC|JAVA|CONDA|BIOC|BIOCPARALLEL|RETICULATE|FONTCONFIG)_.*|WRAPR_WARM_FORK)$/;

/** Jobs with the same key can share a parent. Each build of wrapr has its own server, so the version is implied. */
export function keyOf({ environment, preload, opening, identities, exec, umask }: RunRequest): string {
  const { engine, project, conda, libs, env, cwd } = environment;
  const variables = Object.entries(env)
    .filter(([name]) => READ_AT_START.test(name))
    .sort();
  const libraries = [env.R_LIBS, env.R_LIBS_USER, env.R_LIBS_SITE].flatMap((list) => list?.split(delimiter) ?? []);
  const relative = libraries.some((path) => path !== "" && !isAbsolute(path) && !path.startsWith("~"));
  return JSON.stringify([
    engine,
    project,
    conda,
    libs,
    variables,
    [...new Set(preload)].sort(),
    opening.code,
    identities.length > 0,
    exec,
    umask,
    relative && cwd,
  ]);
}
