import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { attempt, systemCode } from "../../errors.js";
import { dataFolder, replaceFile, tryStat } from "../../files.js";
import { hashOf } from "../../hash.js";

/** The holder of an older lock is assumed to have died. */
const MAX_LOCK_MS = 60_000;

/**
 * The value cached on disk for `key`, or else the result of `compute`. Only one process at a time computes under one
 * `lockKey`. The cache folder may be deleted or read-only.
 */
export async function cached<T>(
  key: unknown,
  lockKey: string,
  env: NodeJS.ProcessEnv,
  compute: () => Promise<T>,
): Promise<T> {
  const pathFor = (value: unknown): string => join(dataFolder(env), "cache", hashOf(value));
  const [file, lock] = [`${pathFor(key)}.json`, `${pathFor(lockKey)}.lock`];
  const hit = readEntry<T>(file);
  if (hit) return hit.value;
  const holdsLock = await takeLock(lock);
  try {
    const { value } = readEntry<T>(file) ?? { value: await compute() };
    try {
      replaceFile(file, JSON.stringify({ version: 1, value }), 0o600);
    } catch {
      // The next run does the work again.
    }
    return value;
  } finally {
    if (holdsLock) rmSync(lock, { recursive: true, force: true });
  }
}

function readEntry<T>(file: string): { value: T } | undefined {
  const stored = attempt(() => JSON.parse(readFileSync(file, "utf8")));
  return stored?.version === 1 ? stored : undefined;
}

async function takeLock(lock: string): Promise<boolean> {
  for (const end = Date.now() + MAX_LOCK_MS; ; ) {
    try {
      mkdirSync(join(lock, ".."), { recursive: true, mode: 0o700 });
      mkdirSync(lock);
      return true;
    } catch (error) {
      if (systemCode(error) !== "EEXIST") return false;
    }
    if (Date.now() > Math.min(end, (tryStat(lock)?.mtimeMs ?? end) + MAX_LOCK_MS)) return tryStat(lock) !== undefined;
    await sleep(50);
  }
}
