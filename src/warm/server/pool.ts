import { reasonOf } from "../../errors.js";
import { keyOf, type RunRequest } from "./key.js";
import { Parent, type WarmJob } from "./parent.js";

/** How long a job waits while every parent is busy, before it is told to run cold. */
const PATIENCE_MS = 5000;

export interface Waiter extends WarmJob {
  assigned(parent: Parent): void;
  refuse(reason: string): void;
}

/** Hands jobs to parents, and starts and ends parents within a bound. */
export class Pool {
  readonly parents = new Set<Parent>();
  readonly #waiting = new Map<Waiter, string>();
  /** With those that are retired and have not ended yet. */
  readonly #alive = new Set<Parent>();
  readonly #most: number;
  readonly #trustMs: number;
  readonly #timer = setInterval(() => this.#loseHope(), 500).unref();
  #lastProgress = Date.now();

  /** For `trustMs` after a look at a parent's packages, they count as unchanged. */
  constructor(most: number, trustMs = 0) {
    [this.#most, this.#trustMs] = [most, trustMs];
  }

  add(waiter: Waiter): void {
    if (this.#waiting.size === 0) this.#lastProgress = Date.now();
    this.#waiting.set(waiter, keyOf(waiter.request));
    this.#dispatch();
  }

  fill(request: RunRequest): void {
    while (this.parents.size < this.#most && this.#start(request));
  }

  remove(waiter: Waiter): void {
    this.#waiting.delete(waiter);
  }

  /** Ends the parents, and settles when they and their folders are gone. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    for (const parent of this.parents) this.#retire(parent);
    await Promise.all([...this.#alive].map(({ ended }) => ended));
  }

  #dispatch(): void {
    const claimed = new Set<Parent>();
    for (const [waiter, key] of this.#waiting) {
      const mine = [...this.parents].filter((parent) => parent.key === key);
      for (const parent of mine) if (parent.state === "idle" && parent.isStale(this.#trustMs)) this.#retire(parent);
      const idle = mine.find(({ state }) => state === "idle");
      if (idle) {
        this.#waiting.delete(waiter);
        waiter.assigned(idle);
        idle.run(waiter);
        // An R that serves only once has its successor started ahead.
        if (!idle.forks && this.#waiting.size === 0 && this.parents.size < this.#most) this.#start(waiter.request);
        continue;
      }
      const coming =
        mine.find((parent) => parent.state === "starting" && !claimed.has(parent)) ??
        (this.#makeRoom() ? this.#start(waiter.request) : undefined);
      if (coming) claimed.add(coming);
    }
  }

  #makeRoom(): boolean {
    if (this.parents.size < this.#most) return true;
    const [oldest] = [...this.parents].filter(({ state }) => state === "idle").sort((a, b) => a.lastUsed - b.lastUsed);
    if (oldest) this.#retire(oldest);
    return oldest !== undefined;
  }

  #retire(parent: Parent): void {
    parent.retire();
    this.parents.delete(parent);
  }

  #start(request: RunRequest): Parent | undefined {
    try {
      const parent = new Parent(request, (changed, failedToStart) => this.#onChange(changed, failedToStart));
      this.parents.add(parent);
      this.#alive.add(parent);
      void parent.ended.then(() => this.#alive.delete(parent));
      return parent;
    } catch (error) {
      this.#refuse(`it cannot start R: ${reasonOf(error)}`, keyOf(request));
      return undefined;
    }
  }

  #onChange(parent: Parent, failedToStart?: boolean): void {
    this.#lastProgress = Date.now();
    if (parent.state === "gone") this.parents.delete(parent);
    if (failedToStart) this.#refuse("its R ended while starting", parent.key);
    this.#dispatch();
  }

  /** Waiting without end could deadlock, where a script itself runs wrapr warm. */
  #loseHope(): void {
    const starting = [...this.parents].some(({ state }) => state === "starting");
    if (!starting && Date.now() - this.#lastProgress > PATIENCE_MS)
      this.#refuse(`all of its ${this.#most} R processes are busy`);
  }

  #refuse(reason: string, key?: string): void {
    for (const [waiter, wanted] of this.#waiting) {
      if (key !== undefined && key !== wanted) continue;
      this.#waiting.delete(waiter);
      waiter.refuse(reason);
    }
  }
}
