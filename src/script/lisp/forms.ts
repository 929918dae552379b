import { isLiteral, translateName, translateWord } from "./names.js";
import type { Form } from "./read.js";

/** What the special forms need of the translator. Every translation can stand as an operand. */
export interface Translator {
  value(form: Form): string;
  /** The same without brackets around it, for where it stands alone. */
  bare(form: Form): string;
  /** Forms in braces, each on a line that knows its Lisp line. */
  block(forms: Form[]): string;
  /** Notes a name that the program defines, which then hides a built-in function of that name. */
  define(name: string): void;
  fail(problem: string, form: Form): never;
}

export interface Special {
  usage: string;
  arity: [number, number];
  translate(args: Form[], t: Translator, form: Form): string;
}

const MANY = Number.POSITIVE_INFINITY;

export function keywordOf(form: Form | undefined): string | undefined {
  return form?.kind === "word" && /^:[^:]/.test(form.text) ? form.text.slice(1) : undefined;
}

function nameOf(form: Form, t: Translator): string {
  if (form.kind !== "word" || isLiteral(form.text) || keywordOf(form)) return t.fail("expected a name", form);
  t.define(form.text);
  return translateWord(form.text);
}

function lambda([list, ...body]: Form[], t: Translator): string {
  if (list.kind !== "(" && list.kind !== "[")
    return t.fail("expected the arguments in brackets, as in (x :by 1)", list);
  const formals: string[] = [];
  for (let i = 0; i < list.items.length; i++) {
    const item = list.items[i];
    const keyword = keywordOf(item);
    if (keyword && i + 1 === list.items.length) t.fail(`:${keyword} has no default after it`, item);
    if (keyword) t.define(keyword);
    formals.push(keyword ? `${translateName(keyword)} = ${t.bare(list.items[++i])}` : nameOf(item, t));
  }
  return `function(${formals.join(", ")}) ${t.block(body)}`;
}

/** Assignments are wrapped, not bracketed, since brackets would print their value. */
function statements(lines: string[]): string {
  return `{ ${lines.join("; ")} }`;
}

function path(base: string, keys: Form[], t: Translator): string {
  return (
    base +
    keys
      .map(
        (key) =>
          `[[${keywordOf(key) ? JSON.stringify(translateName(keywordOf(key) ?? "").replace(/^`|`$/g, "")) : t.bare(key)}]]`,
      )
      .join("")
  );
}

function conditional(clauses: Form[], t: Translator): string {
  const branches = clauses.map((clause) => {
    if ((clause.kind !== "(" && clause.kind !== "[") || clause.items.length < 2)
      return t.fail("expected a clause, as in ((> x 0) result)", clause);
    const [test, ...body] = clause.items;
    const always = test.kind === "word" && /^(:?else|t)$/.test(test.text);
    return `if (${always ? "TRUE" : t.bare(test)}) ${t.block(body)}`;
  });
  return statements([branches.join(" else ")]);
}

export const SPECIAL_FORMS = new Map<string, Special>(
  Object.entries({
    defparam: {
      usage: "(defparam name value ...)",
      arity: [2, MANY],
      translate(args, t, form): string {
        if (args.length % 2 === 1) t.fail("defparam takes names and values in pairs", form);
        return statements(
          args.flatMap((name, i) => (i % 2 === 0 ? `${nameOf(name, t)} <- ${t.bare(args[i + 1])}` : [])),
        );
      },
    },
    defun: {
      usage: '(defun name (arguments) "docstring" body...)',
      arity: [3, MANY],
      translate([name, ...rest], t): string {
        // The docstring may stand before or after the arguments; a string that is all of the body is the value.
        const at = rest.slice(0, 2).findIndex((form) => form.kind === "string");
        return statements([
          `${nameOf(name, t)} <- ${lambda(at >= 0 && rest.length > 2 ? rest.toSpliced(at, 1) : rest, t)}`,
        ]);
      },
    },
    lambda: { usage: "(lambda (arguments) body...)", arity: [2, MANY], translate: (args, t) => `(${lambda(args, t)})` },
    progn: { usage: "(progn body...)", arity: [0, MANY], translate: (args, t) => t.block(args) },
    if: {
      usage: "(if test then else)",
      arity: [2, 3],
      translate: ([test, yes, no], t) =>
        statements([`if (${t.bare(test)}) ${t.block([yes])}${no ? ` else ${t.block([no])}` : ""}`]),
    },
    when: {
      usage: "(when test body...)",
      arity: [2, MANY],
      translate: ([test, ...body], t) => statements([`if (${t.bare(test)}) ${t.block(body)}`]),
    },
    unless: {
      usage: "(unless test body...)",
      arity: [2, MANY],
      translate: ([test, ...body], t) => statements([`if (!${t.value(test)}) ${t.block(body)}`]),
    },
    cond: { usage: "(cond (test body...) ...)", arity: [1, MANY], translate: conditional },
    and: {
      usage: "(and tests...)",
      arity: [0, MANY],
      translate: (args, t) => `(${args.map(t.value).join(" && ") || "TRUE"})`,
    },
    or: {
      usage: "(or tests...)",
      arity: [0, MANY],
      translate: (args, t) => `(${args.map(t.value).join(" || ") || "FALSE"})`,
    },
    getin: {
      usage: "(getin x keys...)",
      arity: [2, MANY],
      translate: ([base, ...keys], t) => path(t.value(base), keys, t),
    },
    setin: {
      usage: "(setin x keys... value)",
      arity: [3, MANY],
      translate([base, ...rest], t): string {
        const [keys, value] = [rest.slice(0, -1), t.bare(rest[rest.length - 1])];
        if (base.kind !== "word")
          return `(function(.x) ${statements([`${path(".x", keys, t)} <- ${value}`, ".x"])})(${t.bare(base)})`;
        return statements([`${path(t.value(base), keys, t)} <- ${value}`, `invisible(${t.value(base)})`]);
      },
    },
  } satisfies Record<string, Special>),
);

const FIRST = "(function(x) if (length(x) > 0) x[[1]])";
const REST = "(function(x) x[-1])";

/** Functions that R lacks. They are values too, and a program's own definition hides them. */
export const BUILT_IN = new Map([
  ["first", FIRST],
  ["car", FIRST],
  ["rest", REST],
  ["cdr", REST],
  ["last", "(function(x) if (length(x) > 0) x[[length(x)]])"],
  ["nth", "(function(x, n) x[[n]])"],
  ["not", "(function(x) !x)"],
]);
