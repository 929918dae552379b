import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { stampOf, statOf } from "../files.js";

/** The files that a job's arguments name, and those in its own folder. What the script changes is an output. */
export class NamedFiles {
  readonly #named: string[];
  readonly #folder?: string;
  readonly #before: Map<string, string>;

  constructor(args: readonly string[], cwd: string, folder?: string) {
    const words = args.flatMap((word) => [word, word.slice(word.indexOf("=") + 1), ...word.split(",")]);
    [this.#named, this.#folder] = [[...new Set(words.map((word) => resolve(cwd, word)))], folder];
    this.#before = new Map(this.#list().map((path) => [path, stampOf(path)]));
  }

  /** Once the script has ended. */
  part(): { written: string[]; read: string[] } {
    const written = this.#list().filter((path) => stampOf(path) !== this.#before.get(path));
    return { written, read: this.#named.filter((path) => this.#before.has(path) && !written.includes(path)) };
  }

  #list(): string[] {
    const folder = this.#folder;
    const within =
      folder && statOf(folder)
        ? readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name))
        : [];
    return [...new Set([...this.#named, ...within])].filter((path) => statOf(path)?.isFile());
  }
}

/** An input may be far too large for a checksum, and a cluster's nodes do not agree on its inode. */
export function versionOf(path: string): string {
  const stats = statOf(path);
  return `${stats?.size} ${Math.floor(stats?.mtimeMs ?? 0)}`;
}
