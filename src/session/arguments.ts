import { InputError } from "../errors.js";
import { type RValue, rField, rList, withAttributes } from "../values/r-value.js";
import { type Extension, isPlainObject, toR } from "../values/to-r.js";

/** An array is positional, with `named()` for the named ones among them. An object is all named. */
export type CallArguments = readonly unknown[] | object;

export class NamedArguments {
  constructor(readonly values: object) {}
}

/** R code as an argument. */
export class RCode {
  constructor(
    readonly kind: "formula" | "expr",
    readonly text: string,
  ) {
    if (typeof text !== "string") throw new InputError(`${kind}() takes R code as a string`);
  }
}

/** Named arguments among positional ones. */
export function named(values: object): NamedArguments {
  return new NamedArguments(values);
}

/** A formula, such as "y ~ x". Its text is code, so it must not come from strangers. */
export function formula(text: string): RCode {
  return new RCode("formula", text);
}

/** An expression that the function gets unevaluated, as if it were typed there. Its text is code. */
export function expr(text: string): RCode {
  return new RCode("expr", text);
}

/** A stand-in that the bridge replaces with a handle's object or with parsed code. */
export function placeholder(kind: "handle" | "formula" | "expr", content: number | string): RValue {
  return withAttributes(rList([rField(kind), rField(content)]), { class: "wraprPlaceholder" });
}

/** The arguments as an R list, and whether it holds placeholders. `handleOf` serves all other objects. */
export function encodeArguments(args: CallArguments, handleOf?: Extension): { list: RValue; placeholders: boolean } {
  if (!Array.isArray(args) && !isPlainObject(args) && !(args instanceof NamedArguments)) {
    throw new InputError("the arguments are an array or a plain object; put a single one in [ ]");
  }
  let placeholders = false;
  const extension: Extension = (value, path) => {
    if (value instanceof NamedArguments)
      throw new InputError(`${path} is named(), which can stand only among the arguments themselves`);
    if (value instanceof Promise) throw new InputError(`${path} is a Promise; await it first`);
    const converted = value instanceof RCode ? placeholder(value.kind, value.text) : handleOf?.(value, path);
    placeholders ||= converted !== undefined;
    return converted;
  };
  const [values, names]: [RValue[], string[]] = [[], []];
  const given: readonly unknown[] = Array.isArray(args) ? args : [args instanceof NamedArguments ? args : named(args)];
  for (const [i, argument] of given.entries()) {
    if (!(argument instanceof NamedArguments)) {
      names.push("");
      values.push(toR(argument, `args[${i}]`, extension));
      continue;
    }
    for (const [name, value] of Object.entries(argument.values)) {
      if (value === undefined) continue;
      names.push(name);
      values.push(toR(value, `args.${name}`, extension));
    }
  }
  return { list: rList(values, names.some(Boolean) ? names : undefined), placeholders };
}
