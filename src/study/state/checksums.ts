import { resolve } from "node:path";
import { fileStamp, tryStat } from "../../files.js";
import { hashOf } from "../../hash.js";
import { filesOf } from "../../read/files-of.js";
import { checksumOf } from "../../run/inputs/provenance.js";

/** Some file systems keep times in steps of two seconds, and so hide a second change that soon. */
const SETTLED_MS = 2000;

/** By the path: what the file's size, inode and time of change were, and its checksum then. */
export type KnownChecksums = Record<string, { stamp: string; sha256: string } | undefined>;

/** SHA-256 of files and folders. One that has not changed since an earlier run is not read again. */
export class Checksums {
  /** Those that were asked for in this run, to be kept for the next. */
  readonly used: KnownChecksums = {};
  readonly #earlier: KnownChecksums;

  constructor(earlier: KnownChecksums = {}) {
    this.#earlier = earlier;
  }

  /** Undefined for what is not there. */
  async of(given: string): Promise<string | undefined> {
    const path = resolve(given);
    if (!tryStat(path)) return undefined;
    const files = filesOf(path);
    const stamp = hashOf(files.map((file) => [file, fileStamp(file)]));
    const isSettled = files.every((file) => Date.now() - (tryStat(file)?.ctimeMs ?? 0) > SETTLED_MS);
    const known = [this.used[path], this.#earlier[path]].find((entry) => entry?.stamp === stamp);
    const sha256 = known?.sha256 ?? (await checksumOf(path));
    if (sha256 && isSettled) this.used[path] = { stamp, sha256 };
    return sha256;
  }
}
