// The folder of results. It knows each file that a study has written there by its checksum, and changes no other.

import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, parse, relative } from "node:path";
import { createScratch, removeScratch } from "../../engine/scratch.js";
import { attempt, InputError, type Notify } from "../../errors.js";
import { withSlashes } from "../../files.js";
import { hashOf } from "../../hash.js";
import { outputError } from "../../run/outputs/commit.js";
import { listNames } from "../../text.js";
import type { State } from "../state/state.js";
import { CRATE_FILE, checksumsIfUnedited, filesOfCrate, isInside } from "./crate.js";
import type { Product } from "./product.js";

const RECORD = "files.json";

/** A file has two checksums while it is being replaced. `key` is that of its Product, as a hash. */
type Written = Record<string, { checksums: string[]; key?: string } | undefined>;

export class Folder {
  #written: Written;
  /** The files that are about to take their places. */
  readonly #staged = new Map<string, string>();
  readonly #kept: Written = {};
  #scratch?: string;

  constructor(
    readonly state: State,
    readonly notify: Notify,
  ) {
    // A folder that was sent on may have lost its hidden part.
    const listed = [...(attempt(() => filesOfCrate(state.outDir)) ?? [])].map(([path, sha256]) => [
      path,
      { checksums: [sha256] },
    ]);
    const crate = listed.length > 0 ? [[CRATE_FILE, { checksums: checksumsIfUnedited(state.outDir) }]] : [];
    const written: Written = state.read<{ files: Written }>(RECORD)?.files ?? Object.fromEntries([...listed, ...crate]);
    this.#written = Object.fromEntries(Object.entries(written).filter(([path]) => isInside(path)));
  }

  path(file: string): string {
    return join(this.state.outDir, file);
  }

  owns(path: string): boolean {
    return Object.hasOwn(this.#written, withSlashes(relative(this.state.outDir, path)));
  }

  /** Refuses these paths if something else has them. */
  checkFree(paths: string[]): void {
    const taken = paths.filter(
      (path) => isThere(this.path(path)) && !this.owns(this.path(path)) && !this.#hasInOtherCase(path),
    );
    if (taken.length > 0)
      throw new InputError(
        `${this.state.outDir} has files that wrapr study did not write, and needs their names: ${listNames(taken, 5)}\n  move them, or name another folder with -o`,
      );
  }

  /** Some file systems do not tell upper case from lower. */
  #hasInOtherCase(path: string): boolean {
    const inode = (file: string): number | undefined => lstatSync(this.path(file), { throwIfNoEntry: false })?.ino;
    return Object.keys(this.#written).some(
      (own) => own.toLowerCase() === path.toLowerCase() && inode(own) === inode(path),
    );
  }

  /** The text of a file, if it is still as it was written. */
  async readOwn(path: string): Promise<string | undefined> {
    return (await this.#isIntact(path)) ? readFileSync(this.path(path), "utf8") : undefined;
  }

  async isCurrent({ path, key }: Pick<Product, "path" | "key">): Promise<boolean> {
    return this.#written[path]?.key === hashOf(key) && this.#isIntact(path);
  }

  /** Makes a file in a hidden place, unless the folder has it already. Gives its checksum and where it is. */
  async stage(product: Product): Promise<{ sha256: string; file: string }> {
    const { path } = product;
    let file = this.path(path);
    if (!(await this.isCurrent(product))) {
      this.#scratch ??= createScratch(this.state.folder);
      file = join(this.#scratch, path);
      this.#staged.set(path, file);
      try {
        mkdirSync(dirname(file), { recursive: true });
        await product.write(file);
      } catch (error) {
        throw error instanceof Error && "syscall" in error ? outputError(this.path(path), error) : error;
      }
    }
    const sha256 = (await this.state.checksums.of(file)) ?? "";
    this.#kept[path] = { checksums: [sha256], key: hashOf(product.key) };
    return { sha256, file };
  }

  /**
   * Puts the staged files in place, in their order. With `removesOthers`, those of an earlier run go that were not
   * staged. The record comes first, so that a kill leaves no file that the next run does not know.
   */
  async commit(removesOthers: boolean): Promise<void> {
    const stale = removesOthers ? Object.keys(this.#written).filter((path) => !this.#kept[path]) : [];
    if (stale.length + this.#staged.size > 0) {
      this.checkFree([...this.#staged.keys()]);
      const changing = [...stale, ...this.#staged.keys()];
      for (const path of changing) await this.#setAsideIfEdited(path);
      const both = changing.map((path) => [
        path,
        { checksums: [this.#written, this.#kept].flatMap((files) => files[path]?.checksums ?? []) },
      ]);
      this.state.write(RECORD, { files: { ...this.#written, ...Object.fromEntries(both) } });
      // The report and the crate come last, so neither is there to describe a mixture of two runs.
      for (const path of removesOthers ? changing.toReversed() : []) rmSync(this.path(path), { force: true });
      for (const path of stale) removeEmptyFolders(this.state.outDir, dirname(path));
      for (const [path, file] of this.#staged) {
        mkdirSync(dirname(this.path(path)), { recursive: true });
        renameSync(file, this.path(path));
      }
      this.#written = { ...(removesOthers ? {} : this.#written), ...this.#kept };
      this.state.write(RECORD, { files: this.#written });
    }
    this.discard();
  }

  discard(): void {
    if (this.#scratch) removeScratch(this.#scratch);
    this.#scratch = undefined;
    this.#staged.clear();
    for (const path of Object.keys(this.#kept)) delete this.#kept[path];
  }

  async #isIntact(path: string): Promise<boolean> {
    return this.#written[path]?.checksums.includes((await this.state.checksums.of(this.path(path))) ?? "") ?? false;
  }

  /** What a reader has added to a file, such as notes in the workbook, must not be lost. */
  async #setAsideIfEdited(path: string): Promise<void> {
    if (!this.#written[path] || !isThere(this.path(path)) || (await this.#isIntact(path))) return;
    const { dir, name, ext } = parse(this.path(path));
    let aside = join(dir, `${name}.edited${ext}`);
    for (let n = 2; isThere(aside); n++) aside = join(dir, `${name}.edited-${n}${ext}`);
    renameSync(this.path(path), aside);
    this.notify(`${this.path(path)} was changed since wrapr wrote it, and is kept as ${aside}`, "warning");
  }
}

function isThere(path: string): boolean {
  return attempt(() => lstatSync(path)) !== undefined;
}

function removeEmptyFolders(root: string, folder: string): void {
  for (let path = folder; path !== "." && existsSync(join(root, path)); path = dirname(path))
    attempt(() => rmdirSync(join(root, path)));
}
