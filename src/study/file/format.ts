// Writes the lines of a study file, so that any reader of YAML gets the same values back.
import type { Options } from "../../options/option.js";
import { formatJson, type Json, jsonFrom } from "../../script/json.js";
import { optionsByKey } from "./keys.js";

export type Keys = Iterable<readonly [key: string, value: Json | undefined]>;

const READ_AS_OTHER = /^(y|n|yes|no|on|off|true|false|null|e\d+|\.inf|\.nan)$/i;

export function formatValue(value: Json, isInList = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => formatValue(item, true)).join(", ")}]`;
  if (value instanceof Map)
    return `{${[...value].map(([key, item]) => `${formatValue(key, true)}: ${formatValue(item, true)}`).join(", ")}}`;
  if (typeof value !== "string") return formatJson(value);
  const isSafe = /^(\p{L}|~ |\.{0,2}\/)[\p{L}\d _./+*()|=<>!^,-]*$/u.test(value) && !(isInList && value.includes(","));
  if (isSafe && !value.endsWith(" ") && !READ_AS_OTHER.test(value)) return value;
  // These may stand in JSON as they are, but not in YAML.
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A line for each key that has a value, and for each key of a mapping. */
export function formatKeys(keys: Keys): string[] {
  return [...keys].flatMap(([key, value]) => {
    if (value === undefined) return [];
    const isBlock = value instanceof Map && value.size > 0;
    const start = `${formatValue(key)}:`;
    return isBlock ? [start, ...formatKeys(value).map((line) => `  ${line}`)] : `${start} ${formatValue(value)}`;
  });
}

export function formatList(key: string, items: Keys[]): string[] {
  const lines = items.flatMap((item) => formatKeys(item).map((line, i) => `${i === 0 ? "  - " : "    "}${line}`));
  return items.length > 0 ? [`${key}:`, ...lines] : [`${key}: []`];
}

/** The keys for those of the options that are set. */
export function keysOfOptions(values: object, group: Options): [string, Json][] {
  return [...optionsByKey(group)].flatMap(([key, [name]]): [string, Json][] => {
    const value: unknown = Reflect.get(values, name);
    if (value === undefined) return [];
    return [[key, jsonFrom(name === "timeoutMs" ? Number(value) / 1000 : value, key)]];
  });
}
