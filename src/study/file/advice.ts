// The readers and the scripts give their advice as flags. In a study it has to be keys.
import { flagName } from "../../options/option.js";
import { tryParseJson } from "../../script/json.js";
import { formatValue } from "./format.js";
import { analysisParams, CHOICE_OPTIONS, optionsByKey, READING_OPTIONS, STUDY_OPTIONS } from "./keys.js";
import type { Study } from "./study.js";

/** One word of a shell's line, without a sign that ends the sentence's clause. */
const WORD = String.raw`(?:'[^']*'|\\'|[^\s'])+?(?=[;,]?(?:\s|$)|\.(?:\s|$))`;
const PARAM = new RegExp(`(?<![\\w-])-p (${WORD})`, "g");
const FLAG = new RegExp(`(?<![\\w-])--([a-z][a-z\\d-]*[a-z])(?:([= ])((?!-[-p])${WORD}))?`, "g");
/** What may follow a flag in a sentence about it, as in "--sum-by needs a sheet". */
const PROSE = /^(a|the|and|or|with|to|is|has|can(not)?|would|does|for|in|if|[a-z]+s)$/;

export function inStudyWords(message: string): string {
  const options = [...optionsByKey({ ...READING_OPTIONS, ...CHOICE_OPTIONS, ...STUDY_OPTIONS })];
  const byFlag = new Map(options.map(([key, [name, option]]) => [flagName(name, option), { key, option }]));
  const withParams = message
    .replace(/\brun (?=(deseq2|edger|limma)\b)/g, "use method: ")
    .replace(PARAM, (_, word: string) => {
      const [name, text] = unquoted(word).split(/=(.*)/s);
      if (text === undefined) return name;
      const isList = analysisParams().some((spec) => spec.name === name && spec.array);
      const json = tryParseJson(text);
      return `${name}: ${formatValue(isList && !Array.isArray(json) ? text.split(",") : (json ?? text))}`;
    });
  return withParams.replace(
    FLAG,
    (whole, flag: string, sign: string | undefined, word: string | undefined, at: number) => {
      const rest = whole.slice(flag.length + 2);
      const negated = flag.startsWith("no-") ? byFlag.get(flag.slice(3)) : undefined;
      if (negated) return `${negated.key}: false${rest}`;
      const { key, option } = byFlag.get(flag) ?? {};
      if (key === undefined) return whole;
      if (option?.type === "boolean") return sign === "=" ? `${key}: ${word}` : `${key}: true${rest}`;
      const endsClause = /^([;,.\n]|$)/.test(withParams.slice(at + whole.length));
      if (word === undefined || (sign === " " && !endsClause && PROSE.test(word))) return `the key "${key}"${rest}`;
      const value = unquoted(word);
      return `${key}: ${option?.type === "number" ? value : formatValue(key === "exclude" ? value.split(",") : value)}`;
    },
  );
}

function unquoted(word: string): string {
  return word.replace(/'([^']*)'|\\(')/g, "$1$2");
}

/** For an error of the reader about one of the study's keys, such as an excluded sample that is not there. */
export function withLineOfKey(message: string, { file, lines }: Study): string {
  const [words, key] = /^(?:[^\n]*: )?the key "(\w+)"/.exec(message) ?? [];
  if (!words || !lines.has(key) || message.startsWith(file)) return message;
  return `${file}, line ${lines.get(key)}: ${key}${message.slice(words.length)}`;
}
