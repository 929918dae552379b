import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { isAlive } from "../engine/kill.js";
import { MACHINE_ID } from "../engine/machine.js";
import { installedVersion } from "../environment/libraries.js";
import { InputError, reasonOf, systemCode } from "../errors.js";
import { readStored, replaceFile, tryStat } from "../files.js";
import type { RunResult } from "../run/result.js";
import { jobPaths, stateFolder } from "./layout.js";
import { versionOf } from "./named-files.js";
import type { JobOutcome } from "./options.js";

const MAX_WARNINGS = 20;

/** What is stored of a job that has ended. It is removed before the job runs again, and written last. */
export interface JobRecord extends Pick<JobOutcome, "retcode" | "attempts" | "durationMs" | "error" | "notices"> {
  version: 1;
  status: "ok" | "failed";
  fingerprint: string;
  /** The size of each file that the job wrote, by its path relative to the batch's folder. */
  files: Record<string, number>;
  /** The size and mtime of each path in the job's arguments that it did not write, keyed like `files`. */
  read?: Record<string, string>;
  /** The names of the further tables that it wrote. */
  tables?: string[];
  /** The first of R's own warnings. */
  warnings?: string[];
  libraries: string[];
  packages: Record<string, string>;
}

export function readRecord(outDir: string, name: string): JobRecord | undefined {
  const path = jobPaths(outDir, name).record;
  // A power cut can leave a renamed file empty; that job is simply unfinished.
  return tryStat(path)?.size ? readStored<JobRecord>(path, 1) : undefined;
}

export function removeRecord(outDir: string, name: string): void {
  const { record } = jobPaths(outDir, name);
  if (existsSync(record)) rmSync(record, { force: true });
}

export function saveRecord(outDir: string, name: string, record: JobRecord): void {
  replaceFile(jobPaths(outDir, name).record, `${JSON.stringify(record)}\n`);
}

export function recordOf(
  outDir: string,
  result: RunResult,
  known: Pick<JobRecord, "fingerprint" | "attempts" | "notices">,
  read?: string[],
): JobRecord {
  const { success, retcode, durationMs, error, files, environment, manifest } = result;
  const root = realpathSync(outDir);
  const fromRoot = (path: string): string => relative(root, join(realpathSync(dirname(path)), basename(path)));
  return {
    version: 1,
    status: success ? "ok" : "failed",
    ...known,
    retcode,
    durationMs,
    error: error?.message ?? null,
    files: Object.fromEntries(files.map((path) => [fromRoot(path), tryStat(path)?.size ?? 0])),
    tables: manifest.tables.flatMap(({ name }) => name ?? []),
    read: read && Object.fromEntries(read.map((path) => [relative(root, path), versionOf(path)])),
    warnings: [...new Set(result.warnings)].slice(0, MAX_WARNINGS),
    // The embedded R's own library is not the host's folder of that name.
    libraries: environment?.libraries.slice(0, environment.engine === "embedded" ? -1 : undefined) ?? [],
    packages: environment?.packages ?? {},
  };
}

/** Whether the job wrote this file, or the one that it links to. */
export function hasWritten(outDir: string, { files }: JobRecord, path: string): boolean {
  if (Object.hasOwn(files, basename(path))) return true;
  return existsSync(path) && Object.hasOwn(files, relative(realpathSync(outDir), realpathSync(path)));
}

export function outputsAreIntact(outDir: string, { files }: JobRecord): boolean {
  return Object.entries(files).every(([path, size]) => {
    const stats = tryStat(resolve(realpathSync(outDir), path));
    return stats !== undefined && (stats.isDirectory() || stats.size === size);
  });
}

/** Whether a job's outputs are still there, and the packages that it loaded still have their versions. */
export function isCurrent(
  outDir: string,
  record: JobRecord | undefined,
  fingerprint: string,
  versions: Map<string, string | undefined>,
): boolean {
  if (record?.status !== "ok" || record.fingerprint !== fingerprint) return false;
  const installed = (name: string): string | undefined => {
    const key = JSON.stringify([name, record.libraries]);
    if (!versions.has(key)) versions.set(key, installedVersion(name, record.libraries));
    return versions.get(key);
  };
  return (
    outputsAreIntact(outDir, record) &&
    Object.entries(record.read ?? {}).every(([path, was]) => versionOf(resolve(realpathSync(outDir), path)) === was) &&
    Object.entries(record.packages).every(([name, version]) => (installed(name) ?? version) === version)
  );
}

/** Creates the batch's folders and locks out other batches on this machine. Returns the unlock function. */
export function lockFolder(outDir: string, noun = "batch"): () => void {
  const lock = join(stateFolder(outDir), `lock-${MACHINE_ID}`);
  try {
    for (const folder of [join(stateFolder(outDir), "jobs"), join(outDir, "logs")])
      mkdirSync(folder, { recursive: true });
    const holder = existsSync(lock) ? Number(readFileSync(lock, "utf8")) : 0;
    if (holder > 0 && isAlive(holder))
      throw new InputError(`another ${noun} (process ${holder}) is running in ${outDir}; if not, remove ${lock}`);
    rmSync(lock, { force: true });
    writeFileSync(lock, String(process.pid), { flag: "wx" });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      systemCode(error) === "EEXIST" && existsSync(lock)
        ? `another ${noun} is running in ${outDir}`
        : `cannot write in ${outDir}: ${reasonOf(error)}`,
    );
  }
  return () => rmSync(lock, { force: true });
}
