/** A thread takes about a tenth of a second to start and get up to speed, so it pays only for work this long. */
const WORTH_MS = 450;
/** Code runs slowly at first, so the pace says nothing before this. */
const SETTLED_MS = 50;

/** Judges from the pieces so far how long the rest will take. */
export class Pace {
  #spent = 0;
  #settled?: { spent: number; share: number };
  readonly #progress: () => number;

  constructor(progress: () => number) {
    this.#progress = progress;
  }

  isLong(lastMs: number): boolean {
    this.#spent += lastMs;
    if (this.#spent < SETTLED_MS) return false;
    const share = this.#progress();
    if (!Number.isFinite(share)) return this.#spent > WORTH_MS;
    this.#settled ??= { spent: this.#spent, share };
    const since = this.#spent - this.#settled.spent;
    return since > SETTLED_MS / 2 && (since / (share - this.#settled.share)) * (1 - share) > WORTH_MS;
  }
}

/** The share of the pieces that the main thread keeps, evenly spread. It also reads, writes and collects. */
export class Portion {
  #share?: number;
  #credit = 0;

  isDue(others: number): boolean {
    this.#share ??= 0.85 / (others + 1);
    this.#credit += this.#share;
    if (this.#credit < 1) return false;
    this.#credit--;
    return true;
  }

  /** A wait for another thread shows that this one has time to spare. */
  adjust(waitedMs: number): void {
    this.#share = Math.min(0.7, Math.max(0, (this.#share ?? 0) + (waitedMs > 1 ? 0.02 : -0.01)));
  }
}
