import { availableParallelism } from "node:os";
import { whenStopped } from "../engine/stop-signal.js";
import { abortError, InputError, WraprError } from "../errors.js";
import { isPlainObject } from "../values/to-r.js";
import type { CallArguments } from "./arguments.js";
import { Client, closedError } from "./client.js";
import type { CallOptions, SessionOptions } from "./options.js";
import { randomStreams } from "./random-streams.js";
import { prepareSession, type Setup } from "./setup.js";

export interface PoolOptions extends SessionOptions {
  /** How many R processes. By default, one for each processor. */
  size?: number;
  /** How many calls may wait; one more is rejected. By default 10,000. */
  maxQueue?: number;
}

/** Several R processes that share calls. With `seed`, each task has its own random stream, by the order of the calls. */
export class RPool {
  readonly size: number;
  readonly #options: PoolOptions;
  readonly #setup: Setup;
  /** A worker that has died stays here until its next task replaces it. */
  readonly #idle: Client[];
  readonly #waiting = new Set<(worker: Client) => void>();
  readonly #tasks = new Set<Promise<unknown>>();
  readonly #streams?: Generator<Int32Array, never>;
  #closed = false;

  private constructor(options: PoolOptions, setup: Setup, workers: Client[]) {
    [this.size, this.#options, this.#setup, this.#idle] = [workers.length, options, setup, workers];
    this.#streams = options.seed === undefined ? undefined : randomStreams(options.seed);
  }

  static async start(options: PoolOptions = {}): Promise<RPool> {
    const { size = availableParallelism(), maxQueue = 0 } = options;
    if (!Number.isInteger(size) || size < 1 || !(maxQueue >= 0))
      throw new InputError("a pool's size is a whole number from 1, and its maxQueue from 0");
    const setup = prepareSession(options, "size maxQueue");
    const starts = await Promise.allSettled(Array.from({ length: size }, () => Client.start(options, setup)));
    const workers = starts.flatMap((start) => (start.status === "fulfilled" ? start.value : []));
    const pool = new RPool(options, setup, workers);
    const failed = starts.find((start) => start.status === "rejected");
    if (!failed) return pool;
    await pool.close();
    throw failed.reason;
  }

  async call<T = unknown>(fn: string, args: CallArguments = [], options: CallOptions = {}): Promise<T> {
    const { maxQueue = 10_000 } = this.#options;
    if (this.#idle.length === 0 && this.#waiting.size >= maxQueue) {
      throw new WraprError(
        "QUEUE_FULL",
        `${maxQueue} calls are waiting already; await some, raise maxQueue, or use map()`,
      );
    }
    return this.#track(() => this.#run(fn, args, options, this.#streams?.next().value)) as Promise<T>;
  }

  /**
   * One call for each item, with the results in order. An array or a plain object is the call's arguments; any other
   * item is its only argument. The first failure rejects, and items that have not started are left.
   */
  async map<T = unknown>(fn: string, items: Iterable<unknown>, options: CallOptions = {}): Promise<T[]> {
    const tasks = Array.from(items, (item) => ({
      args: Array.isArray(item) || isPlainObject(item) ? item : [item],
      stream: this.#streams?.next().value,
    }));
    const results: T[] = [];
    const failures: unknown[] = [];
    let next = 0;
    const feed = async (): Promise<void> => {
      for (let i = next++; i < tasks.length && failures.length === 0; i = next++) {
        results[i] = (await this.#run(fn, tasks[i].args, options, tasks[i].stream).catch((error) =>
          failures.push(error),
        )) as T;
      }
    };
    await this.#track(() => Promise.all(Array.from({ length: this.size }, feed)));
    if (failures.length > 0) throw failures[0];
    return results;
  }

  /** Waits for the calls that were made, and ends every R. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#tasks);
    await Promise.all(this.#idle.map(({ link }) => link.close(closedError())));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #track<T>(start: () => Promise<T>): Promise<T> {
    if (this.#closed) throw new WraprError("SESSION_CLOSED", "the pool is closed");
    const task = start();
    this.#tasks.add(task);
    return task.finally(() => this.#tasks.delete(task));
  }

  async #run(fn: string, args: CallArguments, options: CallOptions, own?: Int32Array): Promise<unknown> {
    let worker = this.#idle.pop() ?? (await this.#nextWorker(fn, options.signal));
    try {
      if (worker.link.failure) worker = await Client.start(this.#options, this.#setup);
      const stream = options.seed === undefined ? own : undefined;
      return await worker.request(
        { operation: "call", target: fn, args, keeping: "never", stream },
        `${fn}()`,
        options,
      );
    } finally {
      const [first] = this.#waiting;
      if (first) first(worker);
      else this.#idle.push(worker);
    }
  }

  #nextWorker(fn: string, signal?: AbortSignal): Promise<Client> {
    return new Promise((resolve, reject) => {
      const take = (worker: Client): void => {
        this.#waiting.delete(take);
        disarm();
        resolve(worker);
      };
      this.#waiting.add(take);
      const disarm = whenStopped({ signal }, () => {
        this.#waiting.delete(take);
        reject(abortError(`${fn}()`, signal));
      });
    });
  }
}
