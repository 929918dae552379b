// Reads YAML in which every value stays the text that was typed, so that `no`, `007` and `1.10` are themselves.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLMap } from "yaml";
import { InputError, type Place } from "../../errors.js";
import { tryStat } from "../../files.js";
import { readText } from "../../read/bytes/text-file.js";
import { quote } from "../../text.js";

const LIMITS = { bytes: 256 << 10, values: 50_000, depth: 20 };
const TOO_DEEP = `this is nested over ${LIMITS.depth} levels deep`;
const QUOTING = "put a text in quotes if it holds a colon and a space, or starts with one of * & ! % @ ` [ {";

export interface Text {
  kind: "text";
  text: string;
  /** It had no quotes. */
  isPlain: boolean;
  place: Place;
}

export interface Mapping {
  kind: "mapping";
  entries: Entry[];
  place: Place;
}

export type Value = Text | Mapping | { kind: "list"; items: Value[]; place: Place };

export interface Entry {
  key: string;
  value: Value;
  place: Place;
}

/** A value with the number of values in it, which each alias of it adds again. */
interface Anchor {
  value: Value;
  size: number;
}

export function readYaml(file: string): Value {
  const stats = tryStat(file);
  if (!stats?.isFile())
    throw new InputError(stats ? "this is no study file" : "no such file; wrapr init writes one", { file });
  if (stats.size > LIMITS.bytes) throw new InputError(`a study file has at most ${LIMITS.bytes >> 10} KB`, { file });
  const lineCounter = new LineCounter();
  const source = readText(file).replace(/\r\n?/g, "\n");
  const document = parseDocument(source, { schema: "failsafe", lineCounter, prettyErrors: false, uniqueKeys: false });
  const placeAt = (offset = 0): Place => ({ file, line: Math.max(1, lineCounter.linePos(offset).line) });
  const [error] = document.errors;
  if (error?.code === "RESOURCE_EXHAUSTION") throw new InputError(TOO_DEEP, placeAt(error.pos[0]));
  if (error) {
    const advice = error.code === "TAB_AS_INDENT" ? "indent with spaces" : `check the indentation, and ${QUOTING}`;
    throw new InputError(`this is not valid YAML: ${error.message.split(";")[0]}\n  ${advice}`, placeAt(error.pos[0]));
  }
  const anchors = new Map<string, Anchor>();
  let count = 0;

  function read(node: unknown, depth: number, above: Place): Value {
    const place = isNode(node) && node.range ? placeAt(node.range[0]) : above;
    const before = count;
    const anchor = isAlias(node) ? anchors.get(node.source) : undefined;
    count += anchor?.size ?? 1;
    if (count > LIMITS.values)
      throw new InputError(`with its aliases written out, the file has over ${LIMITS.values} values`, place);
    if (depth > LIMITS.depth) throw new InputError(TOO_DEEP, place);
    if (anchor) return anchor.value;
    if (isAlias(node) || (isNode(node) && node.tag && !node.tag.startsWith("tag:yaml.org")))
      throw new InputError(`a text that starts with ${isAlias(node) ? "*" : "!"} needs quotes`, place);
    const value: Value = isMap(node)
      ? { kind: "mapping", entries: readEntries(node, depth, place), place }
      : isSeq(node)
        ? { kind: "list", items: node.items.map((item) => read(item, depth + 1, place)), place }
        : textOf(node, place);
    if (isNode(node) && "anchor" in node && node.anchor) anchors.set(node.anchor, { value, size: count - before });
    return value;
  }

  function readEntries(node: YAMLMap, depth: number, above: Place): Entry[] {
    const [own, merged] = [new Map<string, Entry>(), new Map<string, Entry>()];
    for (const pair of node.items) {
      const key = read(pair.key, depth + 1, above);
      const { place } = key;
      if (key.kind !== "text") throw new InputError(`expected a key, and found a ${key.kind}; ${QUOTING}`, place);
      const value = read(pair.value, depth + 1, place);
      const earlier = own.get(key.text);
      if (earlier) throw new InputError(`${quote(key.text)} is given in line ${earlier.place.line} already`, place);
      if (key.text !== "<<" || value.kind !== "mapping") own.set(key.text, { key: key.text, value, place });
      else for (const entry of value.entries) merged.set(entry.key, entry);
    }
    return [...new Map([...merged, ...own]).values()];
  }

  return read(document.contents, 0, placeAt());
}

function textOf(node: unknown, place: Place): Text {
  const text = isScalar(node) ? String(node.source ?? "") : "";
  if (text.includes("\0")) throw new InputError("R's text cannot hold \\0", place);
  return { kind: "text", text, isPlain: !isScalar(node) || (node.type === "PLAIN" && !node.tag), place };
}

/** Nothing, ~ and null leave a key unset. In a list they are texts like any other. */
export function isEmpty(value: Value): boolean {
  return value.kind === "text" && value.isPlain && /^(|~|null)$/.test(value.text);
}
