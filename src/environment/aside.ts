import type { Notify } from "../errors.js";
import {
  ENVIRONMENT_OPTIONS,
  type Environment,
  type EnvironmentOptions,
  resolveSurroundings,
  withEngine,
} from "./resolve.js";
import { unlessSlow } from "./slow-work.js";
import type { Surroundings } from "./surroundings.js";

export interface ToResolve {
  options: EnvironmentOptions;
  scriptFolder?: string;
}

export type Notice = Parameters<Notify>;

/** As resolveEnvironment, for a caller with an event loop to keep free. */
export async function resolveEnvironmentAside(
  given: EnvironmentOptions,
  scriptFolder: string | undefined,
  notify: Notify,
): Promise<Environment> {
  const options = { ...given };
  return withEngine(options, await resolveSurroundingsAside(options, scriptFolder, notify), notify);
}

/** Activating a conda environment can take seconds, and is then left to another thread. */
export async function resolveSurroundingsAside(
  options: EnvironmentOptions,
  scriptFolder: string | undefined,
  notify: Notify,
): Promise<Surroundings> {
  // They are held back, and each attempt starts without any, so that none is told twice.
  const notices: Notice[] = [];
  const hold: Notify = (...notice) => void notices.push(notice);
  try {
    const quick = unlessSlow(() => resolveSurroundings(options, scriptFolder, hold));
    if (quick) return quick;
    notices.length = 0;
    const task = { options: snapshotOf(options), scriptFolder };
    const { doAside } = await import("../threads/aside.js");
    const onNews = (notice: Notice): void => hold(...notice);
    const aside = await doAside<ToResolve, Surroundings, Notice>("environment-thread.js", task, { onNews });
    if (aside) return aside;
    notices.length = 0;
    return resolveSurroundings(task.options, scriptFolder, hold);
  } finally {
    for (const notice of notices) notify(...notice);
  }
}

function snapshotOf(options: EnvironmentOptions): EnvironmentOptions {
  const own = ENVIRONMENT_OPTIONS.split(" ").map((name) => [name, Reflect.get(options, name)]);
  return structuredClone({ ...Object.fromEntries(own), env: { ...process.env, ...options.env } });
}
