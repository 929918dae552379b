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

export interface Resolved {
  surroundings: Surroundings;
  notices: Parameters<Notify>[];
}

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
  const { surroundings, notices } =
    unlessSlow(() => resolveQuietly({ options, scriptFolder })) ??
    (await resolveOnThread({ options: snapshotOf(options), scriptFolder }));
  for (const notice of notices) notify(...notice);
  return surroundings;
}

/** The notices are held back, so that none is told twice. */
export function resolveQuietly({ options, scriptFolder }: ToResolve): Resolved {
  const notices: Resolved["notices"] = [];
  return { surroundings: resolveSurroundings(options, scriptFolder, (...notice) => notices.push(notice)), notices };
}

async function resolveOnThread(task: ToResolve): Promise<Resolved> {
  const { doAside } = await import("../threads/aside.js");
  return (await doAside<ToResolve, Resolved>("environment-thread.js", task)) ?? resolveQuietly(task);
}

function snapshotOf(options: EnvironmentOptions): EnvironmentOptions {
  const own = ENVIRONMENT_OPTIONS.split(" ").map((name) => [name, Reflect.get(options, name)]);
  return structuredClone({ ...Object.fromEntries(own), env: { ...process.env, ...options.env } });
}
