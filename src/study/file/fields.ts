// Turns the entries of one part of a study file into options and params. Each error has the entry's line.
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { InputError, type Place } from "../../errors.js";
import { tryStat } from "../../files.js";
import { checkChoice } from "../../options/check.js";
import type { Option, Options, ValuesOf } from "../../options/option.js";
import { RUN } from "../../options/table.js";
import { isOrgDb } from "../../read/genes/org-db-name.js";
import { type Json, tryParseJson } from "../../script/json.js";
import type { ParamSpec } from "../../script/param-spec.js";
import { convertParam } from "../../script/params.js";
import { didYouMean, listNames, quote } from "../../text.js";
import { optionsByKey, usualSpelling } from "./keys.js";
import type { Choice, Params } from "./study.js";
import { type Entry, isEmpty, type Value } from "./yaml.js";

export class Fields {
  readonly place: Place;
  readonly folder: string;
  readonly #entries = new Map<string, Entry>();

  /** `form` says what the value should have been, if it has no keys. */
  constructor(value: Value, form: string) {
    this.place = value.place;
    this.folder = dirname(value.place.file ?? ".");
    if (value.kind !== "mapping") throw new InputError(`expected ${form}`, value.place);
    for (const entry of value.entries) {
      const earlier = this.#entries.get(usualSpelling(entry.key));
      if (earlier) throw new InputError(`${entry.key} is given in line ${earlier.place.line} already`, entry.place);
      this.#entries.set(usualSpelling(entry.key), entry);
    }
  }

  /** `elsewhere` says where a key belongs that is known, but not here. */
  allowOnly(keys: string[], groups: Options[], elsewhere: (key: string) => string | undefined = () => undefined): void {
    const options = groups.flatMap((group) => [...optionsByKey(group)]);
    const known = [...keys, ...options.flatMap(([key, [, { negation }]]) => (negation ? [key, `no_${key}`] : key))];
    for (const [key, entry] of this.#entries) {
      if (known.map(usualSpelling).includes(key)) continue;
      const advice = elsewhere(key) ?? (optionsByKey(RUN).has(key) && "that flag of wrapr run has no use here");
      const hint = advice ? `; ${advice}` : didYouMean(key, known) || `; the keys here are ${listNames(known, 70)}`;
      throw new InputError(`unknown key ${quote(entry.key)}${hint}`, entry.place);
    }
  }

  has(key: string): boolean {
    return this.#entries.has(usualSpelling(key));
  }

  /** Undefined for a key that is absent or empty. */
  get(key: string): Value | undefined {
    const value = this.#entries.get(usualSpelling(key))?.value;
    return value && !isEmpty(value) ? value : undefined;
  }

  placeOf(key: string): Place {
    return this.#entries.get(usualSpelling(key))?.place ?? this.place;
  }

  get lines(): Map<string, number | undefined> {
    return new Map([...this.#entries].map(([key, { place }]) => [key, place.line]));
  }

  fail(key: string, problem: string): never {
    throw new InputError(problem, this.placeOf(key));
  }

  /** Runs a check whose error knows no place. */
  at<T>(key: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError && error.line === undefined) this.fail(key, error.message);
      throw error;
    }
  }

  text(key: string): string | undefined {
    const value = this.get(key);
    if (value && value.kind !== "text") this.fail(key, `${key} is one text; put it in quotes if it starts with [ or {`);
    return value?.text;
  }

  /** A list, or one text. */
  texts(key: string): string[] | undefined {
    const value = this.get(key);
    const items = value && (value.kind === "list" ? value.items : [value]);
    return items?.map((item) =>
      item.kind === "text" ? item.text : this.fail(key, `${key} is a text, or a list of texts`),
    );
  }

  boolean(key: string): boolean | undefined {
    const text = this.text(key);
    if (text !== undefined && !/^(true|yes|on|false|no|off)$/i.test(text))
      this.fail(key, `${key} is true or false, not ${quote(text)}`);
    return text === undefined ? undefined : !this.isOff(key);
  }

  isOff(key: string): boolean {
    const value = this.get(key);
    return value?.kind === "text" && /^(false|no|off)$/i.test(value.text);
  }

  /** From the study file's folder. */
  path(given: string): string {
    const path = given.replace(/^~(?=[\\/])/, () => homedir());
    return isAbsolute(path) ? path : join(this.folder, path);
  }

  existingPath(key: string, given: string): string {
    const path = this.path(given);
    if (given === "" || !tryStat(path))
      this.fail(key, `${key}: there is no file ${path}; paths are from the study file's folder`);
    if (!tryStat(path)?.isFile() && !tryStat(path)?.isDirectory())
      this.fail(key, `${key}: ${path} is no file or folder`);
    return path;
  }

  options<Group extends Options>(group: Group): ValuesOf<Group> {
    const entries = [...optionsByKey(group)].map(([key, [name, option]]) => [name, this.#option(key, name, option)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  #option(key: string, name: string, { type, file, choices, negation }: Option): unknown {
    if (negation && (this.isOff(key) || this.boolean(`no_${key}`))) return false;
    if (!this.get(key)) return undefined;
    if (type === "boolean") return this.boolean(key);
    if (name === "counts") {
      const paths = this.texts(key)?.map((given) => this.existingPath(key, given));
      return paths?.length === 1 ? paths[0] : paths;
    }
    if (name === "lib") return this.texts(key)?.map((given) => this.existingPath(key, given));
    if (name === "sumBy") return this.texts(key)?.join(",");
    if (type === "list") return this.texts(key);
    if (type === "names")
      return this.texts(key)?.flatMap((text) => (this.get(key)?.kind === "list" ? text : splitAtCommas(text)));
    const text = this.text(key) ?? "";
    if (type === "number") {
      if (text.trim() === "" || !Number.isFinite(Number(text)))
        this.fail(key, `${key} is a number, not ${quote(text)}`);
      return Number(text) * (name === "timeoutMs" ? 1000 : 1);
    }
    if (choices) this.at(key, () => checkChoice(key, text, choices));
    const namesProgram = ["rpath", "conda", "interpreter"].includes(name) && /^\.{0,2}~?[\\/]|^[^\s]+\//.test(text);
    if (namesProgram) return this.path(text);
    const isPath = (file && !(name === "genes" && isOrgDb(text))) || (name === "project" && text !== "auto");
    return isPath ? this.existingPath(key, text) : text;
  }

  /** An exclusion is an ID with its reason, or an ID alone. */
  choice(): Choice {
    const value = this.get("exclude");
    const items = value ? (value.kind === "list" ? value.items : [value]) : [];
    const form = "exclude has a line for each sample, as in s7: degraded RNA";
    const exclusions = items.flatMap((item): [string, string][] => {
      if (item.kind === "text") return (item === value ? splitAtCommas(item.text) : [item.text]).map((id) => [id, ""]);
      if (item.kind === "list") return this.fail("exclude", form);
      return item.entries.map(({ key, value: reason }) =>
        reason.kind === "text" ? [key, isEmpty(reason) ? "" : reason.text.trim()] : this.fail("exclude", form),
      );
    });
    if (this.get("where")?.kind === "mapping")
      this.fail("where", "where is a condition or a list of them, as in where: tissue=liver");
    return { where: this.texts("where") ?? [], exclude: new Map(exclusions) };
  }

  /** The params among the keys. An empty one is null, which stands for its default. */
  params(specs: ParamSpec[]): Params {
    return new Map(specs.filter(({ name }) => this.has(name)).map((spec) => [spec.name, this.#param(spec)]));
  }

  #param(spec: ParamSpec): Json {
    const { name, type, array } = spec;
    const value = this.get(name);
    if (!value) return null;
    if (value.kind === "mapping" && name === "at")
      return value.entries.map(({ key, value: level }) => `${key}=${level.kind === "text" ? level.text : ""}`);
    const texts = this.texts(name) ?? [];
    const given = value.kind === "text" ? value.text : array || type !== "file|string" ? texts : texts.join(",");
    if (type === "file")
      return array
        ? texts.map((text) => this.existingPath(name, text))
        : this.existingPath(name, this.text(name) ?? "");
    return this.at(name, () => convertParam(spec, given, this.folder));
  }
}

/** For a script that declares no params. As with -p, a value without quotes is JSON if it can be. */
export function asJson(value: Value): Json {
  if (value.kind === "list") return value.items.map(asJson);
  if (value.kind === "mapping") return new Map(value.entries.map((entry) => [entry.key, asJson(entry.value)]));
  return isEmpty(value) ? null : ((value.isPlain ? tryParseJson(value.text) : undefined) ?? value.text);
}

function splitAtCommas(text: string): string[] {
  return text.split(",").map((part) => part.trim());
}
