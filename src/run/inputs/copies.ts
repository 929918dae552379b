import { accessSync, constants, lstatSync, mkdirSync, promises, readdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { outputError } from "../outputs/commit.js";

/** With --as-is a script gets copies of its inputs, each among links to the files that lie beside it. */
export class Copies {
  readonly #root: string;
  /** By the user's folder: the one that stands for it, and the names that were put there. */
  readonly #mirrors = new Map<string, { folder: string; names: Set<string> }>();

  constructor(runFolder: string) {
    this.#root = join(runFolder, "as-is");
  }

  /** The path under which the script finds this file or folder. */
  async of(given: string): Promise<string> {
    const source = resolve(given);
    // What cannot be harmed need not be copied.
    if (!isWritable(source) && !isWritable(dirname(source))) return source;
    const { folder, names } = this.#mirrorOf(dirname(source));
    const copy = join(folder, basename(source));
    names.add(basename(source));
    await promises.rm(copy, { force: true, recursive: true });
    const manner = { recursive: true, dereference: true, preserveTimestamps: true, mode: constants.COPYFILE_FICLONE };
    await promises.cp(source, copy, manner);
    return copy;
  }

  /** Files that the script has made beside an input are meant for the user's folder. */
  async returnNewFiles(): Promise<void> {
    for (const [original, { folder, names }] of this.#mirrors) {
      for (const name of readdirSync(folder)) {
        if (names.has(name) || lstatSync(join(folder, name)).isSymbolicLink()) continue;
        await promises.cp(join(folder, name), join(original, name), { recursive: true }).catch((error) => {
          throw outputError(join(original, name), error);
        });
      }
    }
  }

  #mirrorOf(original: string): { folder: string; names: Set<string> } {
    const known = this.#mirrors.get(original);
    if (known) return known;
    const folder = join(this.#root, String(this.#mirrors.size), basename(original));
    mkdirSync(folder, { recursive: true });
    try {
      for (const name of readdirSync(original))
        if (!name.startsWith(".wrapr-")) symlinkSync(join(original, name), join(folder, name));
    } catch {
      // A folder may be closed to listing, and Windows may refuse links.
    }
    const mirror = { folder, names: new Set<string>() };
    this.#mirrors.set(original, mirror);
    return mirror;
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
