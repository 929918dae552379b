import type { Request } from "./link/protocol.js";
import type { CallOptions } from "./options.js";

/** @internal What a handle asks of the session that holds its object. */
export interface HandleOwner {
  request(request: Request, name: string, options?: CallOptions): Promise<unknown>;
  release(handle: RHandle): Promise<void>;
}

/** An object that stays in R. It is released by hand, or once JS has collected the handle. */
export class RHandle {
  /** The object's classes in R. */
  readonly classes: readonly string[];
  readonly #owner: HandleOwner;
  readonly #id: number;
  #released = false;

  private constructor(owner: HandleOwner, id: number, classes: string[]) {
    [this.#owner, this.#id, this.classes] = [owner, id, classes];
  }

  /** @internal */
  static of(owner: HandleOwner, id: number, classes: string[]): RHandle {
    return new RHandle(owner, id, classes);
  }

  /** @internal */
  get owner(): HandleOwner {
    return this.#owner;
  }

  /** @internal */
  get id(): number {
    return this.#id;
  }

  get released(): boolean {
    return this.#released;
  }

  /** A list's element, an environment's variable or an S4 object's slot. A position counts from 0. */
  get<T = unknown>(name: string | number, options?: CallOptions): Promise<T> {
    return this.#ask("part", [this, name], `get(${JSON.stringify(name)})`, options);
  }

  /** The object itself, if it is plain data that `ref` has kept. */
  value<T = unknown>(options?: CallOptions): Promise<T> {
    return this.#ask("fetch", [this], "value()", options);
  }

  /** What R prints for the object. */
  print(options?: CallOptions): Promise<string> {
    return this.#ask("print", [this], "print()", { ...options, scalars: true });
  }

  /** R's `+` with each term in turn, as for a ggplot's layers. Terms may be promises. */
  async plus(...terms: unknown[]): Promise<RHandle> {
    const args = [this, ...(await Promise.all(terms))];
    return this.#owner.request(
      { operation: "plus", target: null, args, keeping: "always" },
      "plus()",
    ) as Promise<RHandle>;
  }

  async release(): Promise<void> {
    if (this.#released) return;
    this.#released = true;
    await this.#owner.release(this);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }

  #ask<T>(operation: string, args: unknown[], name: string, options?: CallOptions): Promise<T> {
    return this.#owner.request({ operation, target: null, args }, name, options) as Promise<T>;
  }
}
