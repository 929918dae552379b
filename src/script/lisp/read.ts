import { InputError } from "../../errors.js";

export const MOST_LISP_DEPTH = 100;

interface Position {
  line: number;
  column: number;
}

export type Form = Position & ({ kind: "word" | "string"; text: string } | { kind: "(" | "[" | "{"; items: Form[] });

/** The text stops inside a form or a string, so that a prompt should ask for more. */
export class UnfinishedError extends InputError {}

/** With "$name" after it, the head of the form that (...)$name is read as. No word can hold it. */
export const PART = ";";

const CLOSERS = { "(": ")", "[": "]", "{": "}" } as const;
const BLANK = /(?:[\s,]+|;[^\n]*|^#![^\n]*|#'[^\n]*)/y;
const WORD = /(?:`[^`\n]*`|[^\s,;()[\]{}"`])+/y;

export function readForms(text: string, file: string): Form[] {
  const top: Form[] = [];
  const open: Extract<Form, { items: Form[] }>[] = [];
  let [at, line, lineStart] = [0, 1, 0];
  const advanceTo = (end: number): string => {
    const start = at;
    for (; at < end; at++) if (text[at] === "\n") [line, lineStart] = [line + 1, at + 1];
    return text.slice(start, end);
  };
  const match = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    return advanceTo(pattern.test(text) ? pattern.lastIndex : at);
  };
  while (at < text.length) {
    if (match(BLANK)) continue;
    const [sign, position] = [text[at], { line, column: at - lineStart + 1 }];
    const place = { file, ...position };
    const items = open.at(-1)?.items ?? top;
    if (sign === "(" || sign === "[" || sign === "{") {
      if (open.length >= MOST_LISP_DEPTH)
        throw new InputError(`past wrapr's limit of ${MOST_LISP_DEPTH} levels of nesting`, place);
      open.push({ kind: sign, items: [], ...position });
      items.push(open[open.length - 1]);
      at++;
    } else if (")]}".includes(sign)) {
      const form = open.pop();
      if (!form) throw new InputError(`"${sign}" closes nothing`, place);
      if (CLOSERS[form.kind] !== sign) {
        throw new InputError(
          `expected "${CLOSERS[form.kind]}" to close the "${form.kind}" at line ${form.line}, column ${form.column}, found "${sign}"`,
          place,
        );
      }
      at++;
    } else if (sign === '"' || sign === "'") {
      let end = at + 1;
      while (end < text.length && text[end] !== sign) end += text[end] === "\\" ? 2 : 1;
      if (end >= text.length) throw new UnfinishedError("this string is never closed", place);
      items.push({ kind: "string", text: advanceTo(end + 1), ...position });
    } else {
      const word = match(WORD);
      if (!word) throw new InputError("this backtick is never closed", place);
      const touches = ")]}".includes(text[at - word.length - 1] ?? " ") && /^[$@]./.test(word);
      if (touches)
        items.push({
          kind: "(",
          items: [{ kind: "word", text: PART + word, ...position }, items.pop() as Form],
          ...position,
        });
      else items.push({ kind: "word", text: word, ...position });
    }
  }
  const last = open.at(-1);
  if (last)
    throw new UnfinishedError(`this "${last.kind}" is never closed`, { file, line: last.line, column: last.column });
  return top;
}
