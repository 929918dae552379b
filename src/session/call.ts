import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bridgeCommand, writeBoot } from "../engine/bridge-command.js";
import { signalTree } from "../engine/kill.js";
import { type Command, type Exit, startProcess } from "../engine/process.js";
import { createTempFolder, removeScratch } from "../engine/scratch.js";
import { whenStopped } from "../engine/stop-signal.js";
import { pathInR } from "../environment/choose-r.js";
import { abortError, InputError, RNotFoundError, RTimeoutError, reasonOf, systemCode } from "../errors.js";
import { statOf } from "../files.js";
import { readRegistration } from "../script/registry.js";
import { joinEncoded } from "../values/encode.js";
import type { CallArguments } from "./arguments.js";
import { Hearing, openLiveEvents } from "./link/hearing.js";
import { PrintedFiles } from "./link/printed.js";
import { encodeRequest, type Request, readReply } from "./link/protocol.js";
import type { SessionOptions } from "./options.js";
import { checkAnswer, explainDeath, failedResult, valueFor } from "./outcome.js";
import { prepareSession, type Setup } from "./setup.js";

/** `timeoutMs` covers the whole call, with R's start. */
export type OneShotOptions = Omit<SessionOptions, "scripts">;

/** Calls a function of a script or a package, in an R of its own. */
export async function call<T = unknown>(
  source: string,
  fn: string,
  args: CallArguments = [],
  options: OneShotOptions = {},
): Promise<T> {
  const shot = new OneShot(source, fn, args, options);
  try {
    const { done, stop } = startProcess(shot.command, shot.folder, shot.stdio);
    let stopped: "timeout" | "abort" | undefined;
    const disarm = whenStopped(options, (cause) => {
      stopped = cause;
      stop();
    });
    return shot.conclude(await done.finally(disarm), stopped) as T;
  } finally {
    shot.close();
  }
}

/** As `call`, but it blocks. A signal counts only if it has aborted before the call. */
export function callSync<T = unknown>(
  source: string,
  fn: string,
  args: CallArguments = [],
  options: OneShotOptions = {},
): T {
  const shot = new OneShot(source, fn, args, options);
  try {
    const { file, args: words, env, cwd } = shot.command;
    const timeout = Number.isFinite(options.timeoutMs) ? Math.ceil(options.timeoutMs ?? 0) : undefined;
    // spawnSync honours `detached`, though its types leave it out.
    const settings: SpawnSyncOptions & { detached: boolean } = {
      cwd,
      env: { ...env, TMPDIR: shot.folder },
      stdio: shot.stdio,
      timeout,
      killSignal: "SIGKILL",
      detached: process.platform !== "win32",
    };
    const { pid, status, signal, error } = spawnSync(file, words, settings);
    const timedOut = systemCode(error) === "ETIMEDOUT";
    if (error && !timedOut) throw new RNotFoundError(`cannot start ${file}: ${reasonOf(error)}`, [file]);
    signalTree(pid, "SIGKILL", shot.folder);
    return shot.conclude({ code: status, signal }, timedOut ? "timeout" : undefined) as T;
  } finally {
    shot.close();
  }
}

/** The function as a JS function, whose arguments are positional, with `named()` for the named ones. */
export function bind<T = unknown>(
  source: string,
  fn: string,
  options?: OneShotOptions,
): (...args: unknown[]) => Promise<T> {
  return (...args) => call<T>(source, fn, args, options);
}

export function bindSync<T = unknown>(source: string, fn: string, options?: OneShotOptions): (...args: unknown[]) => T {
  return (...args) => callSync<T>(source, fn, args, options);
}

/** A session of one call, whose requests and replies are files, so that nothing has to happen while R runs. */
class OneShot {
  readonly folder: string;
  readonly command: Command;
  readonly stdio: ["ignore", ...number[]];
  readonly #printed: PrintedFiles;
  readonly #hearing: Hearing;
  readonly #setup: Setup;
  readonly #options: OneShotOptions;
  readonly #names: string[];

  constructor(source: string, fn: string, args: CallArguments, options: OneShotOptions) {
    if (typeof source !== "string" || typeof fn !== "string" || fn === "" || /^[\w.]+::[\w.]+$/.test(source))
      throw new InputError(
        `call takes a script or a package, then a function's name, as in call("stats", "median", [[1, 2]])`,
      );
    if (options.signal?.aborted) throw abortError(`${fn}()`, options.signal);
    const isPackage =
      /^[A-Za-z][A-Za-z0-9.]*$/.test(source) &&
      !/\.(r|slurp)$/i.test(source) &&
      !statOf(source)?.isFile() &&
      !readRegistration(source, { ...process.env, ...options.env });
    this.#setup = prepareSession({ ...options, scripts: isPackage ? [] : [source] }, "", isPackage ? [source] : []);
    [this.#options, this.#names, this.#hearing] = [{ ...options }, [source, `${fn}()`], new Hearing({ ...options })];
    const request: Request = {
      operation: "call",
      target: isPackage && !fn.includes("::") ? `${source}::${fn}` : fn,
      args,
      keeping: "never",
      sparse: options.sparse,
    };
    const { environment, load } = this.#setup;
    const live = this.#hearing.isLive;
    this.folder = createTempFolder();
    try {
      const channel = ["requests", "replies"].map((name) => join(this.folder, name));
      writeFileSync(
        channel[0],
        joinEncoded([load, request].map((step) => encodeRequest({ ...step, live }, this.folder).bytes)),
      );
      writeFileSync(channel[1], "");
      const records_pid = environment.engine.kind === "system";
      writeBoot(environment, this.folder, {
        mode: "session",
        channel: channel.map((path) => pathInR(environment.engine, path)),
        once: true,
        records_pid,
      });
      this.#printed = new PrintedFiles(this.folder);
    } catch (error) {
      removeScratch(this.folder);
      throw error;
    }
    this.command = bridgeCommand(environment, this.folder);
    this.stdio = ["ignore", ...this.#printed.fds];
    if (live) this.#hearing.follow(this.#printed, openLiveEvents(this.folder));
  }

  conclude(exit: Exit, stopped?: "timeout" | "abort"): unknown {
    const [options, hearing] = [this.#options, this.#hearing];
    const said = hearing.finish(this.#printed.take());
    if (stopped === "abort") throw abortError(this.#names[1], options.signal);
    if (stopped) throw new RTimeoutError(this.#names[1], options.timeoutMs ?? 0, failedResult(said, 124));
    const replies = readFileSync(join(this.folder, "replies"));
    let start = 0;
    const [, result] = this.#names.map((name) => {
      const next = readReply(replies, start, this.folder);
      if (!next) throw explainDeath(exit, said, name, this.#setup, this.folder);
      start = next.end;
      checkAnswer({ ...next.reply, ...hearing.finish(next.reply) }, name, this.#setup, options, hearing);
      return next.reply.value;
    });
    return valueFor(result, this.#names[1], options);
  }

  close(): void {
    this.#hearing.finish({});
    this.#printed.close();
    removeScratch(this.folder);
  }
}
