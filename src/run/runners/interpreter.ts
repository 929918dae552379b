import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, type Running, type Streams, startPiped } from "../../engine/process.js";
import { findProgram } from "../../environment/find-programs.js";
import { RNotFoundError } from "../../errors.js";
import { packageFile } from "../../files.js";
import type { Plan } from "../plan.js";

const VARIABLES = ["COUNTS", "METADATA", "PARAMS", "OUT", "METADATA_OUT", "PARAMS_OUT"].map(
  (name) => `WRAPR_${name}_FN`,
);

/** The command for a script that is not R. The six paths are its arguments, and are in its variables too. */
export function interpreterCommand({ script, options, environment }: Plan, folder: string, paths: string[]): Command {
  const { cwd, env } = environment;
  const usual = script.language === "python" ? ["python3", "python"] : ["bash", "sh"];
  const given = options.interpreter;
  // "awk -f" is a program and its flag, unless a program has that very name.
  const [name, ...flags] = given === undefined ? [] : findProgram(given, env) ? [given] : given.trim().split(/\s+/);
  const wanted = name === undefined ? usual : [name];
  const file = wanted.map((candidate) => findProgram(candidate, env)).find(Boolean);
  if (!file)
    throw new RNotFoundError(
      `found no ${wanted.join(" or ")} on PATH to run ${script.name}; name one with --interpreter`,
      wanted,
    );
  const front = script.language === "python" ? ["-u", packageFile("bridge", "shell-and-python", "main.py")] : [];
  const variables = Object.fromEntries(VARIABLES.map((variable, i) => [variable, paths[i]]));
  const seed = options.seed === undefined ? {} : { WRAPR_SEED: String(options.seed) };
  const { requires } = script.header;
  const needs = script.language === "python" && requires.length > 0 ? { WRAPR_REQUIRES: JSON.stringify(requires) } : {};
  return {
    file,
    args: [...flags, ...front, script.path ?? join(folder, "script"), ...paths],
    cwd,
    env: { ...env, ...variables, ...seed, ...needs },
  };
}

export function startInterpreter(
  plan: Plan,
  folder: string,
  paths: string[],
  streams: Streams,
): Running & { program: string } {
  if (plan.script.path === undefined) writeFileSync(join(folder, "script"), plan.script.text);
  const command = interpreterCommand(plan, folder, paths);
  return { ...startPiped(command, folder, streams), program: command.file };
}
