import { InputError } from "../errors.js";
import { didYouMean, quote } from "../text.js";
import { type ParamSpec, parseParamSpec, parseRequirements, type Requirement, startsWithType } from "./param-spec.js";
import { checkFallback } from "./params.js";

/** What a script declares in the #' lines at its top. */
export interface Header {
  title: string;
  description: string;
  params: ParamSpec[];
  requires: Requirement[];
}

interface Tag {
  tag: string;
  text: string;
  line: number;
}

const HEADER_LINE = /^\s*(?:#|;{1,2})'\s?/;
const FUNCTION = /^\s*(?:[\w.]+|`[^`]+`)\s*(?:<<?-|=)\s*(?:function|\\)\s*\(([^{]*)/;
const ROXYGEN_ONLY = /^(returns?|export|examples?|noRd|rdname|import|importFrom|inheritParams|keywords)$/;

export function parseHeader(code: string, file: string): Header {
  const lines = code.split("\n", 2000);
  const start = lines.findIndex((line) => HEADER_LINE.test(line) || !/^\s*([#;].*)?$/.test(line));
  let end = Math.max(start, 0);
  while (start >= 0 && end < lines.length && HEADER_LINE.test(lines[end])) end++;
  const tags: Tag[] = [{ tag: "", text: "", line: start + 1 }];
  for (let i = Math.max(start, 0); i < end; i++) {
    const text = lines[i].replace(HEADER_LINE, "").trim();
    const [marker, tag] = /^@(\w+)\s*/.exec(text) ?? [];
    if (marker) tags.push({ tag, text: text.slice(marker.length), line: i + 1 });
    else tags[tags.length - 1].text += `${tags.length > 1 ? "  " : "\n"}${text}`;
  }
  return documentsFunction(tags, lines.slice(end, end + 40)) ? readTags([], file) : readTags(tags, file);
}

/** Whether the block is the roxygen comment of the function below it. There "@param n number of rows" has no type. */
function documentsFunction(tags: Tag[], below: string[]): boolean {
  const signature = FUNCTION.exec(below.join("\n"))?.[1];
  if (tags.some(({ tag }) => tag === "requires")) return false;
  if (signature === undefined) return tags.some(({ tag }) => /^(export|noRd|rdname)$/.test(tag));
  const params = tags.filter(({ tag }) => tag === "param").map(({ text }) => splitName(text));
  if (tags.some(({ tag }) => ROXYGEN_ONLY.test(tag))) return true;
  const attached = below[0].trim() !== "";
  if (params.length === 0) return attached;
  const formals = new Set(signature.match(/[\w.]+/g));
  const declares = ({ rest }: { rest: string }): boolean => startsWithType(rest) && /^\w+(\(|\[\]|\s*=)/.test(rest);
  if (params.some(declares) || !params.some(({ name }) => name.split(",").some((part) => formals.has(part))))
    return false;
  return attached || params.some(({ rest }) => !startsWithType(rest) || /^\w+ [a-z]/.test(rest));
}

function splitName(text: string): { name: string; rest: string } {
  const [name] = text.split(/\s/, 1);
  return { name, rest: text.slice(name.length).trim() };
}

function readTags(tags: Tag[], file: string): Header {
  const [title = "", ...prose] = (tags[0]?.text ?? "").trim().split("\n");
  const header: Header = { title, description: prose.join("\n").trim(), params: [], requires: [] };
  for (const { tag, text, line } of tags.slice(1)) {
    const place = { file, line };
    if (tag === "requires") header.requires.push(...parseRequirements(text, place));
    else if (tag === "param") {
      const { name, rest } = splitName(text);
      if (!/^[\p{L}._][\p{L}\d._-]*$/u.test(name))
        throw new InputError(`expected a param's name, found ${quote(name)}`, place);
      if (header.params.some((spec) => spec.name === name))
        throw new InputError(`param ${quote(name)} is declared twice`, place);
      const spec = parseParamSpec(name, rest, place);
      checkFallback(spec, place);
      header.params.push({ ...spec, description: spec.description.replace(/\s+/g, " ") });
    } else {
      const hint = didYouMean(`@${tag}`, ["@param", "@requires"]);
      if (hint) throw new InputError(`unknown tag @${tag}${hint}`, place);
    }
  }
  return header;
}
