import type { Worker } from "node:worker_threads";
import { Pace, Portion } from "./pace.js";
import { mostThreads, startWorker } from "./start.js";

/** Only what is written to takes memory. */
const ARENA_BYTES = 1 << 24;

type Values = Uint8Array | Int32Array | Float64Array;

/** Copies an array to where both threads see it. A Buffer comes back as a plain array. */
export type Share = <T extends Values>(values: T) => T extends Uint8Array ? Uint8Array : T;

/** Work that a thread can do on one piece of a table. */
export interface Labour<Input> {
  /** A file of dist/ that calls serveLabour(). */
  program: string;
  /** Whether an input is too small to count. */
  isSlight?(input: Input): boolean;
  /** The input's source may overwrite it with the next. */
  copy(input: Input, share: Share): Input;
}

interface Arena {
  buffer: SharedArrayBuffer;
  used: number;
}

/** Of all tables that this process is at. */
let running = 0;

/**
 * Gives each input in order, with what a thread has made of it, which the next overwrites. An input without that is
 * the caller's own work: all of a small table, a fair share of a large one, and whatever a thread fails at.
 * `progress` is the share of the inputs that have come, if that is known.
 */
export async function* shareOut<Input, Output>(
  labour: Labour<Input>,
  inputs: Iterable<Input> | AsyncIterable<Input>,
  progress: () => number,
): AsyncGenerator<[Input, Output?]> {
  const queue: { input: Input; arena: Arena; output?: Promise<Output | undefined> }[] = [];
  const spare: SharedArrayBuffer[] = [];
  const pace = new Pace(progress);
  let threads: Thread<Input, Output>[] | undefined;
  const portion = new Portion();
  async function* drain(left: number): AsyncGenerator<[Input, Output?]> {
    for (const { input, arena, output } of queue.splice(0, queue.length - left)) {
      const asked = performance.now();
      const made = await output;
      if (output) portion.adjust(performance.now() - asked);
      yield [input, made];
      spare.push(arena.buffer);
    }
  }
  const failures: unknown[] = [];
  try {
    for await (const given of untilFailure(inputs, failures)) {
      const [thread] = (threads ?? []).filter(({ isReady }) => isReady).sort((a, b) => a.load - b.load);
      if (!thread && queue.length === 0) {
        const started = performance.now();
        yield [given];
        if (!threads && pace.isLong(performance.now() - started)) threads = startThreads(labour.program);
        continue;
      }
      const arena = { buffer: spare.pop() ?? new SharedArrayBuffer(ARENA_BYTES), used: 0 };
      const input = labour.copy(given, sharerOf(arena));
      const others = threads?.length ?? 0;
      const isOwn = labour.isSlight?.(input) || portion.isDue(others);
      queue.push({ input, arena, output: isOwn ? undefined : thread?.ask(input, arena) });
      yield* drain(Math.min(queue.length, 4 * (others + 1)));
    }
    yield* drain(0);
    if (failures.length > 0) throw failures[0];
  } finally {
    for (const thread of threads ?? []) thread.end();
  }
}

/** Holds a failure back, so that a fault in an earlier piece is told first, as it is without threads. */
async function* untilFailure<T>(items: Iterable<T> | AsyncIterable<T>, failures: unknown[]): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    failures.push(error);
  }
}

function startThreads<Input, Output>(program: string): Thread<Input, Output>[] {
  const workers = Array.from({ length: mostThreads() - 1 - running }, () => startWorker(program));
  return workers.flatMap((worker) => (worker ? new Thread<Input, Output>(worker) : []));
}

class Thread<Input, Output> {
  isReady = false;
  readonly #worker: Worker;
  readonly #waiting: ((output?: Output) => void)[] = [];

  constructor(worker: Worker) {
    this.#worker = worker;
    running++;
    const giveUp = (): void => {
      this.isReady = false;
      for (const answer of this.#waiting.splice(0)) answer();
    };
    this.#worker.on("error", giveUp).on("exit", giveUp);
    this.#worker.once("message", () => {
      this.isReady = true;
      this.#worker.on("message", (output?: Output) => this.#waiting.shift()?.(output));
    });
  }

  get load(): number {
    return this.#waiting.length;
  }

  ask(input: Input, arena: Arena): Promise<Output | undefined> | undefined {
    try {
      this.#worker.postMessage([input, arena]);
    } catch {
      // A cell may hold what cannot be sent.
      return undefined;
    }
    return new Promise((answer) => this.#waiting.push(answer));
  }

  end(): void {
    running--;
    void this.#worker.terminate();
  }
}

/** A thread's side of shareOut(). */
export function serveLabour<Input, Output>(work: (input: Input, share: Share) => Output): void {
  const { parentPort } = process.getBuiltinModule("node:worker_threads");
  parentPort?.on("message", ([input, arena]: [Input, Arena]) => parentPort.postMessage(work(input, sharerOf(arena))));
  parentPort?.postMessage("ready");
}

/** What does not fit is copied plainly, and then once more as it is sent. */
function sharerOf(arena: Arena): Share {
  return ((values: Values): Values => {
    const Kind = values instanceof Uint8Array ? Uint8Array : values instanceof Int32Array ? Int32Array : Float64Array;
    const fits = arena.used + values.byteLength <= arena.buffer.byteLength;
    const copy = fits
      ? new Kind(arena.buffer as unknown as ArrayBuffer, arena.used, values.length)
      : new Kind(values.length);
    if (fits) arena.used += Math.ceil(values.byteLength / 8) * 8;
    copy.set(values);
    return copy;
  }) as Share;
}
