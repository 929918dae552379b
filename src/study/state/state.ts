// The hidden folder in which a study runs. It is a batch's folder, with the inputs as the steps read them and each
// step's outputs. All of it can be made again.
import { join, resolve, sep } from "node:path";
import { readStored, replaceFile, tryStat, withSlashes } from "../../files.js";
import { Checksums, type KnownChecksums } from "./checksums.js";

export const STATE_FOLDER = ".wrapr-study";

export class State {
  readonly folder: string;
  readonly checksums: Checksums;

  constructor(readonly outDir: string) {
    this.folder = resolve(outDir, STATE_FOLDER);
    this.checksums = new Checksums(this.read<{ files: KnownChecksums }>("checksums.json")?.files);
  }

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  /** A text in which this folder's inputs have the paths of their copies among the results. */
  shorten(text: string): string {
    return text.replaceAll(this.folder + sep, "");
  }

  /** The path that a file of this folder has among the results. Any other text stays as it is. */
  inResults(text: string): string {
    return text.startsWith(this.folder + sep) ? withSlashes(this.shorten(text)) : text;
  }

  /** A power cut can leave a renamed file empty. */
  read<T extends object>(name: string): T | undefined {
    return tryStat(this.path(name))?.size ? (readStored<{ version: 1 }>(this.path(name), 1) as T) : undefined;
  }

  write(name: string, content: object): void {
    replaceFile(this.path(name), `${JSON.stringify({ version: 1, ...content })}\n`);
  }

  saveChecksums(): void {
    this.write("checksums.json", { files: this.checksums.used });
  }
}
