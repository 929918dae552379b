import { cellText, type ResultColumn, type ResultTable } from "../../../results/result-table.js";

export interface Found {
  /** What the reader has asked for, each with the rows that have it as a name. */
  terms: { text: string; rows: number[] }[];
  /** Those rows, and for a single term then the others that hold its text. */
  rows: number[];
}

const NAME_HEADER = /entrez|id$|symbol|gene.?name/i;
/** A version, and what GENCODE puts after one. */
const VERSION = /\.\d+(_\w+)?$/;
/** Two versions of such an ID are one gene. Two symbols such as AL627309.1 and AL627309.5 are not. */
const ACCESSION = /^(ens[a-z]*|[a-z]{2}_)\d+\./;

/** Finds rows by a part of their text, or by a list of names. Case does not count. */
export class Search {
  /** Each row's IDs and text, with a line to each cell. */
  readonly #texts: string[];
  readonly #byName = new Map<string, number[]>();
  readonly #byNameWithoutVersion = new Map<string, number[]>();

  constructor({ columns, nrow, id, symbol }: ResultTable) {
    const isName = ({ name }: ResultColumn, j: number): boolean => j === id || j === symbol || NAME_HEADER.test(name);
    const searched = columns.filter((column, j) => Array.isArray(column.values) || isName(column, j));
    this.#texts = Array.from({ length: nrow }, (_, row) =>
      searched
        .map((column) => cellText(column, row) ?? "")
        .join("\n")
        .toLowerCase(),
    );
    for (const column of columns.filter(isName))
      for (let row = 0; row < nrow; row++) this.#index(cellText(column, row)?.toLowerCase() ?? "", row);
  }

  /** Undefined for an empty query. Rows keep the order of `among`. */
  find(query: string, among: number[]): Found | undefined {
    const phrase = query.trim();
    if (phrase === "") return undefined;
    const holding = (text: string): number[] => {
      const wanted = text.toLowerCase();
      return among.filter((row) => this.#texts[row].includes(wanted));
    };
    const listed = this.#split(phrase);
    const areNames = listed.length > 1 && listed.every((text) => this.#named(text).length > 0);
    const withPhrase = areNames ? [] : holding(phrase);
    const texts = withPhrase.length > 0 && listed.length !== 1 ? [phrase] : listed;
    const position = new Int32Array(this.#texts.length).fill(-1);
    for (let i = 0; i < among.length; i++) position[among[i]] = i;
    const terms = texts.map((text) => ({ text, rows: this.#named(text).filter((row) => position[row] >= 0) }));
    const named = new Set(terms.flatMap(({ rows }) => rows).sort((a, b) => position[a] - position[b]));
    const others = texts.length !== 1 ? [] : texts[0] === phrase ? withPhrase : holding(texts[0]);
    return { terms, rows: [...named, ...others.filter((row) => !named.has(row))] };
  }

  /** The names in a list as spreadsheets, R and Python write one. Spaces divide only what is no name as a whole. */
  #split(list: string): string[] {
    const unquoted = (text: string): string =>
      this.#named(text).length > 0 ? text : text.replace(/^[[({]*["'`“‘]*|["'`”’]*[\])}]*$/g, "");
    const names = list
      .replace(/^c\(|(^|\s)\[\d+\](?=\s)/g, " ")
      .split(/[,;\t\r\n]+/)
      .map((part) => unquoted(part.trim()))
      .flatMap((part) => (this.#named(part).length > 0 ? part : part.split(/\s+/).map(unquoted)))
      .filter(Boolean);
    return [...new Map(names.map((name) => [name.toLowerCase(), name])).values()];
  }

  #named(text: string): number[] {
    const name = text.toLowerCase();
    const plain = name.replace(VERSION, "");
    const inOtherVersion = plain === name || ACCESSION.test(name) ? this.#byNameWithoutVersion.get(plain) : undefined;
    return (
      this.#byName.get(name) ?? (/[a-z]/.test(plain) ? this.#byName.get(plain) : undefined) ?? inOtherVersion ?? []
    );
  }

  #index(cell: string, row: number): void {
    const add = (index: Map<string, number[]>, name: string): void => {
      const rows = index.get(name);
      if (!rows) index.set(name, [row]);
      else if (rows.at(-1) !== row) rows.push(row);
    };
    // An ID may have its symbol attached.
    for (const name of cell.includes("|") ? [cell, ...cell.split("|")] : [cell]) {
      if (name !== "") add(this.#byName, name);
      if (VERSION.test(name)) add(this.#byNameWithoutVersion, name.replace(VERSION, ""));
    }
  }
}
