/** What a run must have for an option to have an effect. */
export type Need =
  | "input" // any input that wrapr reads
  | "table" // its first input, as counts or as a table of results
  | "counts"
  | "annotation" // counts, or --genes
  | "metadata"
  | "textInput" // an input that is a text file
  | "grid" // an input that is a text file or a workbook
  | "header" // counts in one of those two
  | "columns" // counts as named columns, and not as a matrix
  | "files" // counts that are merged from several files
  | "textOutput"
  | "plots"
  | "R"
  | "warm";

/** One option of the library, of the command, or of both. */
export interface Option<Value = unknown> {
  /** How its flag is read. A list may be repeated, and "names" also split at commas. With none, it has no flag. */
  type?: "boolean" | "string" | "number" | "list" | "names";
  help?: string;
  /** Its flag, where that is not its name with dashes. For an option without a flag, what messages call it. */
  flag?: string;
  alias?: string;
  choices?: readonly string[];
  /** The help of a second flag, --no-<flag>, which sets it to false. */
  negation?: string;
  /** It names a file. One that is read is checksummed and never overwritten, and the library takes it as an upload. */
  file?: "read" | "write";
  /** The inputs that this output may update in place. */
  replaces?: readonly string[];
  /** Where one of these is missing, the user is warned. */
  needs?: readonly Need[];
  /** A missing need is an error. */
  isEssential?: boolean;
  /** It cannot change a job's outputs, so a batch's fingerprints leave it out. */
  isIncidental?: boolean;
  /** Only carries the type of its value. */
  value?: Value;
}

export type Options = Record<string, Option>;

export type ValuesOf<Group> = { [Name in keyof Group]?: Group[Name] extends Option<infer Value> ? Value : never };

export type InputFile<Value> = Option<Value> & { file: "read" };

type More = Omit<Option, "value">;

export const text = <Value = string>(help: string, more?: More): Option<Value> => ({ type: "string", help, ...more });
export const toggle = <Value = boolean>(help: string, more?: More): Option<Value> => ({
  type: "boolean",
  help,
  ...more,
});
export const number = (help: string, more?: More): Option<number> => ({ type: "number", help, ...more });
export const libraryOnly = <Value>(more?: More): Option<Value> => ({ ...more });

export function list<Value = readonly string[]>(help: string, more?: More): Option<Value> {
  return { type: "list", help, ...more };
}

export function choice<const Value extends string>(
  choices: readonly Value[],
  help: string,
  more?: More,
): Option<Value> {
  return text(help, { choices, ...more });
}

export function inputFile<Value = string>(help: string, more?: More): InputFile<Value> {
  return { ...text<Value>(help, more), file: "read" };
}

/** The flag without its dashes. */
export function flagName(name: string, { flag }: Option): string {
  return flag ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** What a message calls the option. */
export function optionLabel(name: string, option: Option): string {
  return option.type ? `--${flagName(name, option)}` : (option.flag ?? name);
}

/** Those of the values that belong to the group. */
export function pickOptions<Group extends Options>(values: object, group: Group): ValuesOf<Group> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(group, name))) as ValuesOf<Group>;
}
