import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError, type Notify, type Place } from "../errors.js";
import { tryStat } from "../files.js";
import { didYouMean, duplicatesOf, listNames, quote, shellLine } from "../text.js";
import { formatJson, type Json, JsonNumber, tableKind, tryParseJson } from "./json.js";
import { describeType, type ParamSpec, unquote } from "./param-spec.js";

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const BOOLEANS = new Map([
  ["true", true],
  ["yes", true],
  ["1", true],
  ["false", false],
  ["no", false],
  ["0", false],
]);

interface ParamSources {
  /** From a file or an object. */
  given?: Json;
  /** `key=value` texts, which win over `given`. */
  assignments: readonly string[];
  /** What the script declares. With none, any params pass. */
  specs: ParamSpec[];
  script: string;
  /** A default file is found from here. */
  scriptFolder: string;
}

/** The params that a script gets: merged, defaulted, converted and checked. All problems are reported at once. */
export function resolveParams(sources: ParamSources): Json | undefined {
  const { given, assignments, specs, script } = sources;
  if (assignments.length === 0 && specs.length === 0) return given;
  if (given !== undefined && given !== null && !(given instanceof Map)) {
    throw new InputError("the params must be a JSON object, with a name for each value");
  }
  const malformed = assignments.find((assignment) => assignment.indexOf("=") < 1);
  if (malformed !== undefined) throw new InputError(`a param is given as key=value, not ${quote(malformed)}`);
  const values = mergeParams(sources);
  if (specs.length === 0) return values;
  const names = specs.map(({ name }) => name);
  // A header has no type for a table or a matrix, so these need no declaration.
  const tables = new Map([...values].filter(([name, value]) => tableKind(value) && !names.includes(name)));
  const problems = [...values.keys()]
    .filter((name) => !names.includes(name) && !tables.has(name))
    .map((name) => `unknown param ${quote(name)}${didYouMean(name, names) || `; it takes ${listNames(names)}`}`);
  const resolved = new Map<string, Json>();
  for (const spec of specs) {
    try {
      // An optional param keeps its name, or R's $ would match a longer one.
      resolved.set(spec.name, resolveParam(spec, values.get(spec.name) ?? null, sources.scriptFolder));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new InputError(problems.join("\n  "), { file: script });
  return new Map([...resolved, ...tables]);
}

function mergeParams({ given, assignments, specs }: ParamSources): Map<string, Json> {
  const values = new Map(given instanceof Map ? given : []);
  for (const assignment of assignments) {
    const at = assignment.indexOf("=");
    const [name, text] = [assignment.slice(0, at), assignment.slice(at + 1)];
    const spec = specs.find((candidate) => candidate.name === name);
    const parsed = spec ? fromText(spec, text) : tryParseJson(text);
    values.set(name, parsed === undefined ? text : parsed);
  }
  return values;
}

/** The files that params of the type `file` name, valid or not. Without a header, any assignment may name one. */
export function filesInParams(sources: ParamSources, lacksHeader: boolean): { name: string; path: string }[] {
  if (lacksHeader)
    return sources.assignments.map((text) => text.split(/=(.*)/s)).map(([name, path = ""]) => ({ name, path }));
  const specs = sources.specs.filter(({ type }) => type.startsWith("file"));
  const values = specs.length > 0 ? mergeParams(sources) : new Map<string, Json>();
  return specs.flatMap((spec) => {
    const given = values.get(spec.name) ?? null;
    const folder = given === null ? sources.scriptFolder : ".";
    const paths = [given ?? (spec.defaultText && resolveParam({ ...spec, type: "string" }, null, "."))].flat();
    return paths
      .flatMap((path) => (typeof path === "string" ? { name: spec.name, path: resolve(folder, path) } : []))
      .filter(({ path }) => spec.type === "file" || isFile(path));
  });
}

/** People repeat -p to give several values, and would silently get the last alone. */
export function warnOfRepeats(assignments: readonly string[], notify: Notify): void {
  for (const name of duplicatesOf(assignments.map((assignment) => assignment.split("=", 1)[0]))) {
    const last = assignments.findLast((assignment) => assignment.startsWith(`${name}=`)) ?? "";
    notify(`param ${quote(name)} is given more than once, and only ${shellLine(["-p", last])} counts`, "warning");
  }
}

/** Checks a default against its param's type. A file need not exist until the default is used. */
export function checkDefault(spec: ParamSpec, place: Place): void {
  if (spec.defaultText === undefined) return;
  try {
    resolveParam({ ...spec, type: spec.type === "file" ? "string" : spec.type }, null, ".");
  } catch (error) {
    throw error instanceof InputError ? new InputError(`bad default: ${error.message}`, place) : error;
  }
}

function resolveParam(spec: ParamSpec, given: Json, scriptFolder: string): Json {
  const { name, defaultText: fallback } = spec;
  if (given === null && fallback === undefined) {
    throw new InputError(`param ${quote(name)} is required; give -p ${name}=<${describeType(spec)}>`);
  }
  if (given === null && /^(null|NULL)$/.test(fallback ?? "")) return null;
  const value = given ?? fromText(spec, spec.array ? (fallback ?? "") : JSON.stringify(unquote(fallback ?? "")));
  const folder = given === null ? scriptFolder : ".";
  if (!spec.array) return convert(spec, value, folder);
  return (Array.isArray(value) ? value : [value]).map((item) => convert(spec, item, folder));
}

/** One param from a file in which every value is text. A file's path is from `folder`. */
export function convertParam(spec: ParamSpec, given: string | string[], folder: string): Json {
  if (!spec.array) return convert(spec, given, folder);
  return [Array.isArray(given) ? given : fromText(spec, given)].flat().map((item) => convert(spec, item, folder));
}

/** Text stays as typed, unless it is a quoted JSON string. An array is JSON, or items between commas. */
function fromText(spec: ParamSpec, text: string): Json {
  const parsed = tryParseJson(text);
  if (!spec.array) return typeof parsed === "string" ? parsed : text;
  if (Array.isArray(parsed)) return parsed;
  if (typeof parsed === "string") return [parsed];
  const items = text.startsWith("[") && text.endsWith("]") ? text.slice(1, -1) : text;
  return items.trim() === "" ? [] : items.split(",").map((item) => unquote(item.trim()));
}

function convert(spec: ParamSpec, value: Json, folder: string): Json {
  const text = typeof value === "string" ? value : formatJson(value);
  const reject = (wanted: string): never => {
    throw new InputError(`param ${quote(spec.name)} must be ${wanted}, not ${quote(text)}`);
  };
  if (value === null || Array.isArray(value) || value instanceof Map)
    return reject(`one ${describeType({ ...spec, array: false })}`);
  const digits = text.trim().replace(/^(-?\d+)L$/, "$1");
  const number = NUMBER.test(digits) ? Number(digits) : Number.NaN;
  switch (spec.type) {
    case "number":
      // With a decimal point R reads a double, which cannot overflow as its integers do.
      return Number.isFinite(number) ? new JsonNumber(String(number).replace(/^-?\d+$/, "$&.0")) : reject("a number");
    case "integer":
      return Number.isSafeInteger(number) ? new JsonNumber(String(number)) : reject("an integer");
    case "boolean":
      return BOOLEANS.get(text.toLowerCase()) ?? reject("true or false");
    case "enum":
      // No choice is suggested: tpm and cpm are one letter apart, and are different quantities.
      return spec.choices.includes(text) ? text : reject(`one of ${spec.choices.join(", ")}`);
    case "file":
      return text !== "" && existsSync(resolve(folder, text)) ? resolve(folder, text) : reject("a file that exists");
    case "file|string":
      return isFile(resolve(folder, text)) ? resolve(folder, text) : text;
    case "string":
      return text;
  }
}

function isFile(path: string): boolean {
  return tryStat(path)?.isFile() === true;
}
