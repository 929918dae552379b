import { InputError, type Place } from "../errors.js";
import { packageFile, tryReadFile } from "../files.js";
import { didYouMean, quote } from "../text.js";
import {
  isMistypedType,
  type ParamSpec,
  parseParamSpec,
  parseRequirements,
  type Requirement,
  startsWithType,
} from "./param-spec.js";
import { checkDefault } from "./params.js";
import { documentsFunction, isHeaderOnly, splitName, type Tag } from "./roxygen.js";

/** What a script declares in the #' lines at its top. */
export interface Header {
  title: string;
  description: string;
  params: ParamSpec[];
  requires: Requirement[];
  /** The packages without which it runs, but less well. */
  suggests?: Requirement[];
  /** With `@input results`, its input is a table of results and not counts. */
  readsResults?: boolean;
  /** With `@inheritParams read_sets`, wrapr reads the gene sets that the param `sets` names. */
  readsSets?: boolean;
}

const HEADER_LINE = /^\s*(?:#|;{1,2})'\s?/;
const NO_CODE = /^\s*([#;].*)?$/;

/** The first block, if no code is above it, and any other that clearly declares something. */
export function parseHeader(code: string, file: string): Header {
  const lines = code.split("\n", 2000);
  const firstCode = lines.findIndex((line) => !NO_CODE.test(line));
  const tags: Tag[] = [];
  for (let start = 0, blocks = 0; start < lines.length; start++) {
    if (!HEADER_LINE.test(lines[start])) continue;
    let end = start;
    while (HEADER_LINE.test(lines[end] ?? "")) end++;
    const block = splitTags(lines.slice(start, end), start + 1);
    const belowCode = firstCode >= 0 && firstCode < start;
    const expected = (blocks++ === 0 && !belowCode) || declaresClearly(block, belowCode);
    if (expected && !documentsFunction(block, lines.slice(end, end + 40), belowCode))
      tags.push(...(isProse(block) ? block.slice(0, 1) : block).slice(tags.length > 0 ? 1 : 0));
    start = end;
  }
  return readTags(tags, file);
}

function splitTags(lines: string[], firstLine: number): Tag[] {
  const tags: Tag[] = [{ tag: "", text: "", line: firstLine }];
  for (const [i, line] of lines.entries()) {
    const text = line.replace(HEADER_LINE, "").trim();
    const [marker, tag] = /^@(\w+)\s*/.exec(text) ?? [];
    if (marker) tags.push({ tag, text: text.slice(marker.length), line: firstLine + i });
    else tags[tags.length - 1].text += `${tags.length > 1 ? "  " : "\n"}${text}`;
  }
  return tags;
}

/** Among code, "@param file file to read" is prose: a type must stand alone there, or before "=" or two spaces. */
function declaresClearly(tags: Tag[], belowCode: boolean): boolean {
  const params = tags.filter(({ tag }) => tag === "param").map(({ text }) => splitName(text).rest);
  const typed = (rest: string): boolean =>
    startsWithType(rest) && (!belowCode || /^\w+($|\(|\[\]|\s*=| {2})/.test(rest));
  return params.every(typed) && (params.length > 0 || tags.some(isHeaderOnly));
}

/** Whether a block only describes, as "@param counts matrix of raw counts" does, with no line in a declaration's form. */
function isProse(tags: Tag[]): boolean {
  const params = tags.filter(({ tag }) => tag === "param").map(({ text }) => splitName(text).rest);
  const describes = (rest: string): boolean => !startsWithType(rest) || rest.startsWith("number of ");
  const declares = (rest: string): boolean =>
    /^\w+(\(|\[\]|\s*=)/.test(rest) || (startsWithType(rest) ? /^\w+($| {2})/.test(rest) : isMistypedType(rest));
  return params.some(describes) && !params.some(declares) && !tags.some(isHeaderOnly);
}

function readTags(tags: Tag[], file: string): Header {
  const [title = "", ...prose] = (tags[0]?.text ?? "").trim().split("\n");
  const header: Header = { title, description: prose.join("\n").trim(), params: [], requires: [] };
  const inherited: ParamSpec[] = [];
  for (const { tag, text, line } of tags.slice(1)) {
    const place = { file, line };
    if (tag === "requires") header.requires.push(...parseRequirements(text, place));
    else if (tag === "suggests") header.suggests = [...(header.suggests ?? []), ...parseRequirements(text, place)];
    else if (tag === "input") header.readsResults ||= isHeaderOnly({ tag, text, line });
    else if (tag === "inheritParams") {
      inherited.push(...inheritedParams(text.trim(), place));
      if (text.trim() === "read_sets") header.readsSets = true;
    } else if (tag === "param") {
      const { name, rest } = splitName(text);
      if (!/^[\p{L}._][\p{L}\d._-]*$/u.test(name))
        throw new InputError(`expected a param's name, found ${quote(name)}`, place);
      if (header.params.some((spec) => spec.name === name))
        throw new InputError(`param ${quote(name)} is declared twice`, place);
      const spec = parseParamSpec(name, rest, place);
      checkDefault(spec, place);
      header.params.push({ ...spec, description: spec.description.replace(/\s+/g, " ") });
    } else {
      const hint = didYouMean(`@${tag}`, ["@param", "@requires", "@inheritParams"]);
      if (hint) throw new InputError(`unknown tag @${tag}${hint}`, place);
    }
  }
  const own = (name: string): ParamSpec | undefined => header.params.find((spec) => spec.name === name);
  const first = inherited.map((spec) => own(spec.name) ?? spec);
  return { ...header, params: [...new Set([...first, ...header.params])] };
}

/** The params with a type and a default in the roxygen comment of one of wrapr's R functions. Any other has none. */
function inheritedParams(name: string, place: Place): ParamSpec[] {
  const code = /^\w+$/.test(name) ? tryReadFile(packageFile("bridge", "analysis", "R", `${name}.R`)) : null;
  const hint =
    code === null &&
    didYouMean(name.replace(/^(deseq2|edger|limma)$/, "read_model"), [
      "read_model",
      "read_models",
      "read_sets",
      "prepare_edger",
      "prepare_limma",
    ]);
  if (hint) throw new InputError(`@inheritParams names no function of wrapr${hint}`, place);
  return [...(code ?? "").matchAll(/^#' @param (\w+) (\S+ = .*)/gm)].map(([, param, rest]) =>
    parseParamSpec(param, rest.trim(), place),
  );
}
