import type { Client } from "./client.js";
import type { CallOptions } from "./options.js";

/** An object that stays in R. It is released by hand, or once JS has collected the handle. */
export class RHandle {
  /** The object's classes in R. */
  readonly classes: readonly string[];
  readonly #client: Client;
  readonly #id: number;
  #released = false;

  private constructor(client: Client, id: number, classes: string[]) {
    [this.#client, this.#id, this.classes] = [client, id, classes];
  }

  /** @internal */
  static of(client: Client, id: number, classes: string[]): RHandle {
    return new RHandle(client, id, classes);
  }

  /** @internal */
  get client(): Client {
    return this.#client;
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
    return this.#client.request(
      { operation: "plus", target: null, args, keeping: "always" },
      "plus()",
    ) as Promise<RHandle>;
  }

  async release(): Promise<void> {
    if (this.#released) return;
    this.#released = true;
    await this.#client.release(this);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }

  #ask<T>(operation: string, args: unknown[], name: string, options?: CallOptions): Promise<T> {
    return this.#client.request({ operation, target: null, args }, name, options) as Promise<T>;
  }
}
