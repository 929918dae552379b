import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { statOf } from "../files.js";

export interface Project {
  root: string;
  manager: "renv" | "packrat" | null;
  /** False when only its library is used, without its folder, .Renviron and .Rprofile. */
  whole: boolean;
}

/** The surroundings of a script in any language. */
export interface Surroundings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  libs: string[];
  project?: Project;
  conda?: string;
}

export function folderOf(path: string, role: string): string {
  if (!statOf(path)?.isDirectory()) throw new InputError(`the ${role} ${path} is no folder`);
  return resolve(path);
}
