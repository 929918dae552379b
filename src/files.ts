import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { attempt, InputError, reasonOf } from "./errors.js";

/** Replacing or removing a file of more bytes takes a noticeable time. */
export const LARGE_FILE = 1 << 22;

let root: string | undefined;
let version: string | undefined;

/** A file that ships with wrapr. The search upwards serves the bundles and the sources alike. */
export function packageFile(...parts: string[]): string {
  root ??= findUpwards(dirname(fileURLToPath(import.meta.url)), (folder) =>
    existsSync(join(folder, "bridge", "main.R")),
  );
  if (!root)
    throw new Error("wrapr's bridge folder is missing; when bundling an application, leave wrapr-node external");
  return join(root, ...parts);
}

/** The version and the commit of this build, as in 0.2.0+1a2b3c4. scripts/build.js writes it. */
export function packageVersion(): string {
  version ??= readFileSync(packageFile("dist", "version.txt"), "utf8");
  return version;
}

/** Where wrapr keeps the user's registry and environments. */
export function dataFolder(env: NodeJS.ProcessEnv = process.env): string {
  if (env.WRAPR_HOME) return resolve(env.WRAPR_HOME);
  if (process.platform === "win32") return join(env.LOCALAPPDATA ?? homedir(), "wrapr");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "wrapr");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "wrapr");
}

/** The nearest folder, from `start` upwards, that passes the test. */
export function findUpwards(start: string, test: (folder: string) => boolean): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (test(folder)) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** A file's name without its folder and endings, which names a sample or a batch's job. */
export function stemOf(path: string): string {
  return withoutCompression(basename(path)).replace(/(?<=.)\.[a-z][a-z0-9]*$/i, "");
}

/** A path as it is written in a stored file, on any system. */
export function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** A folder counts as within itself. */
export function isWithin(path: string, folder: string): boolean {
  const way = relative(resolve(folder), resolve(path));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

export function withoutCompression(name: string): string {
  return name.replace(/\.(gz|bz2|xz)$/i, "");
}

/** Undefined for whatever cannot be looked at. */
export function tryStat(path: string): Stats | undefined {
  return attempt(() => statSync(path, { throwIfNoEntry: false }));
}

/** A small file as Latin-1, or null for whatever is no file or cannot be read. */
export function tryReadFile(path: string): string | null {
  return attempt(() => (tryStat(path)?.isFile() ? readFileSync(path, "latin1") : null)) ?? null;
}

/** The sorted names in a folder, or none if it is not there. */
export function listFolder(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

/** The names in a folder, or none if it cannot be listed. */
export function tryReadDir(folder: string): string[] {
  return attempt(() => readdirSync(folder)) ?? [];
}

/** A file itself, or each file below a folder, in order. */
export function filesIn(path: string): string[] {
  const stats = tryStat(path);
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).sort();
  return names.map((name) => join(path, name)).filter((file) => tryStat(file)?.isFile());
}

/** Changes when the file is changed, added or removed. */
export function fileStamp(path: string): string {
  const stats = tryStat(path);
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : String(Boolean(stats));
}

/** Writes a small file so that readers see the old content or the new, never a part. */
export function replaceFile(path: string, content: string | Uint8Array, mode?: number): void {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.${Math.random().toString(36).slice(2)}`);
  try {
    writeFileSync(temporary, content, { mode });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Reads one of wrapr's stored JSON formats, or gives undefined if the file is not there. */
export function readStored<T extends { version: number }>(path: string, version: T["version"]): T | undefined {
  if (!existsSync(path)) return undefined;
  let stored: T | null;
  try {
    stored = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    throw new InputError(`cannot read it: ${reasonOf(error)}`, { file: path });
  }
  if (stored?.version === version) return stored;
  throw new InputError(
    `this has format version ${stored?.version}, and this wrapr reads version ${version}; upgrade wrapr`,
    { file: path },
  );
}

/** A name that the user gives to something that wrapr stores under it. */
export function checkStoredName(name: string): void {
  if (!/^[A-Za-z0-9][\w.-]{0,99}$/.test(name)) {
    throw new InputError(`${JSON.stringify(name)} is no valid name; use letters, digits, dots, dashes and underscores`);
  }
}

/**
 * Whether a descriptor from openSync() may be handed to a socket. A worker thread would close its number a second
 * time when it ends, and by then that may be another file's.
 */
export function isMainThread(): boolean {
  return process.getBuiltinModule("node:worker_threads").isMainThread;
}

/** Whether anyone can leave files there, as in /tmp. */
export function isPublicFolder(path: string): boolean {
  return ((tryStat(path)?.mode ?? 0) & 0o1002) === 0o1002;
}
