import { resolve } from "node:path";
import { InputError } from "../../errors.js";
import { checkOptionNames } from "../../options.js";
import { type ParamSpec, parseParamSpec, parseRequirements } from "../../script/param-spec.js";
import { checkFallback } from "../../script/params.js";
import { locateByName, locateScript } from "../../script/registry.js";
import { quote } from "../../text.js";
import type { ScriptSource } from "../job.js";
import { openScript } from "../plan.js";
import { WrapR, type WrapROptions } from "./wrapr.js";

export type ParamDeclaration =
  string | { type: string; default?: unknown; choices?: readonly string[]; description?: string };

export interface ScriptDefinition extends Omit<WrapROptions, "params"> {
  code?: string;
  path?: string;
  /** Each param as a header declares it, such as "number = 1" or "enum(a, b)", or in parts. */
  params?: Record<string, ParamDeclaration>;
  /** Packages, such as "edgeR (>= 3.40)". */
  requires?: string | readonly string[];
}

/** Runs the script. Its options win over those of the definition. */
export type ScriptFunction = (options?: WrapROptions) => Promise<WrapR>;

/** A script with its interface and environment, as a function. Mistakes in the definition are thrown at once. */
export function defineScript(definition: ScriptDefinition): ScriptFunction {
  const { code, path, params = {}, requires = [], ...defaults } = definition;
  if ((code === undefined) === (path === undefined)) throw new InputError("defineScript takes either code or path");
  const specs = Object.entries(params).map(([name, declared]) => specOf(name, declared));
  const header = { params: specs, requires: parseRequirements([requires].flat().join(", ")) };
  const found = path === undefined ? undefined : locateScript(path);
  const source: ScriptSource = found ? { given: resolve(found.path), header } : { code: code ?? "", header };
  const { options: fixed } = openScript(source, { ...found?.options, ...defaults });
  return (options = {}) => WrapR.of(source, { ...fixed, ...options, env: { ...fixed.env, ...options.env } }).execute();
}

function specOf(name: string, declared: ParamDeclaration): ParamSpec {
  const parts = typeof declared === "string" ? { type: declared } : declared;
  if (typeof parts?.type !== "string")
    throw new InputError(`declare param ${quote(name)} as in "number = 1", or as { type: "number", default: 1 }`);
  checkOptionNames(parts, "type default choices description");
  // The choices may hold any sign, so they do not go through the header's syntax.
  const spec = parseParamSpec(
    name,
    parts.choices?.length ? parts.type.replace(/^\w+/, "$&(any)") : parts.type.trim(),
    {},
  );
  if (parts.choices?.length) spec.choices = parts.choices.map(String);
  if (parts.default !== undefined) spec.fallback = JSON.stringify(parts.default);
  checkFallback(spec, {});
  return spec;
}

/** A registered or ready script, with the environment that it was registered with. */
export function loadScript(name: string): ScriptFunction {
  const { path, options } = locateByName(name);
  return defineScript({ ...options, path });
}
