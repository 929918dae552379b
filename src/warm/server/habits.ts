import type { Wanted } from "../reached.js";
import type { WarmRequest } from "../socket.js";

const MOST = 10_000;

/** Which packages each script asked for when it last ran. */
export class Habits {
  readonly #known = new Map<string, Wanted[]>();

  of({ identities, named }: WarmRequest): Wanted[] {
    const known = identities.map((identity) => this.#known.get(identity)).find(Boolean);
    return known ?? named.map((name) => ({ name, library: null }));
  }

  /** A job that has failed may have stopped short, and shortens no list. */
  note({ identities }: WarmRequest, asked: Wanted[], succeeded: boolean): void {
    for (const identity of identities) {
      const earlier = this.#known.get(identity);
      if (!succeeded && asked.length <= (earlier?.length ?? 0)) continue;
      this.#known.delete(identity);
      this.#known.set(identity, asked);
    }
    for (const oldest of this.#known.keys()) {
      if (this.#known.size <= MOST) break;
      this.#known.delete(oldest);
    }
  }
}
