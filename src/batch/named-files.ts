import { relative, resolve } from "node:path";
import { attempt } from "../errors.js";
import { fileStamp, filesIn, tryStat } from "../files.js";
import { shortHash } from "../text.js";

/** Watches the paths in a job's arguments and the files in its folder. Those that change are outputs. */
export class NamedFiles {
  readonly #named: string[];
  readonly #jobFolder?: string;
  readonly #before: Map<string, string>;

  /** `outDir` and its ancestors are ignored, since every job changes them. */
  constructor(args: readonly string[], cwd: string, outDir: string, jobFolder?: string) {
    const candidates = args.flatMap((arg) => [arg, arg.slice(arg.indexOf("=") + 1), ...arg.split(",")]);
    const mayBePath = (arg: string): boolean =>
      /^[^-].*(\/|\.[a-z])/i.test(arg) || tryStat(resolve(cwd, arg)) !== undefined;
    const paths = new Set(candidates.filter(mayBePath).map((arg) => resolve(cwd, arg)));
    this.#named = [...paths].filter((path) => path !== jobFolder && relative(path, outDir).startsWith(".."));
    this.#jobFolder = jobFolder;
    this.#before = new Map(this.#list().map((path) => [path, stateOf(path)]));
  }

  /** Call after the script ends. A missing path counts as read, since the script may have looked for it. */
  classify(): { written: string[]; read: string[] } {
    const changed = new Set(this.#list().filter((path) => stateOf(path) !== this.#before.get(path)));
    return {
      written: [...changed].filter((path) => tryStat(path)?.isFile()),
      read: this.#named.filter((path) => !changed.has(path)),
    };
  }

  #list(): string[] {
    return [...new Set([...this.#named, ...(this.#jobFolder ? tryFilesIn(this.#jobFolder) : [])])];
  }
}

function tryFilesIn(folder: string): string[] {
  return attempt(() => filesIn(folder)) ?? [];
}

function stateOf(path: string): string {
  return `${fileStamp(path)} ${versionOf(path)}`;
}

/** Uses size and mtime: an input may be too large to checksum, and inodes differ between cluster nodes. */
export function versionOf(path: string): string {
  const stats = tryStat(path);
  if (stats?.isDirectory())
    return shortHash(
      tryFilesIn(path)
        .map((file) => `${relative(path, file)} ${versionOf(file)}`)
        .join(),
    );
  return stats?.isFile() ? `${stats.size} ${Math.floor(stats.mtimeMs)}` : "";
}
