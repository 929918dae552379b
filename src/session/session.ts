import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { EnvironmentRecord } from "../engine/environment-record.js";
import { removeScratch } from "../engine/scratch.js";
import { pathInR } from "../environment/choose-r.js";
import { InputError } from "../errors.js";
import { collectPlots, type Plot, type PlotOptions, plotSettings } from "../plots/pages.js";
import { rRecord, stringsOf } from "../values/r-value.js";
import type { CallArguments } from "./arguments.js";
import { Client, closedError } from "./client.js";
import { RHandle } from "./handle.js";
import type { Keeping } from "./link/protocol.js";
import type { CallOptions, SessionOptions } from "./options.js";

/** Takes positional arguments, with `named()` for the named ones. */
export type RFunction = <T = unknown>(...args: unknown[]) => Promise<T>;

/** One R process that stays for many calls. They run one at a time, in the order in which they are made. */
export class RSession {
  readonly #client: Client;

  private constructor(client: Client) {
    this.#client = client;
  }

  static async start(options: SessionOptions = {}): Promise<RSession> {
    return new RSession(await Client.start(options));
  }

  /** The R, and the packages that were loaded at the start. */
  get environment(): EnvironmentRecord {
    return this.#client.environment;
  }

  /** True once it was closed, or R has ended. */
  get closed(): boolean {
    return this.#client.link.failure !== undefined;
  }

  /** Calls "name", "package::name", "script.R::name", or a function that is a handle. */
  call<T = unknown>(fn: string | RHandle, args: CallArguments = [], options?: CallOptions): Promise<T> {
    return this.#call(fn, args, "auto", options) as Promise<T>;
  }

  /** As `call`, but the result stays in R whatever it is. Given data in place of a function, it keeps that. */
  ref(fn: string | RHandle | object, args: CallArguments = [], options?: CallOptions): Promise<RHandle> {
    const callable = typeof fn === "string" || fn instanceof RHandle;
    return this.#call(callable ? fn : "base::identity", callable ? args : [fn], "always", options) as Promise<RHandle>;
  }

  /** Runs code, and gives its last value. `variables` are for this code alone; what it assigns besides stays. */
  async eval<T = unknown>(code: string, variables: object = {}, options?: CallOptions): Promise<T> {
    if (typeof code !== "string") throw new InputError("eval takes R code as a string");
    return this.#client.request({ operation: "eval", target: code, args: variables }, "eval()", options) as Promise<T>;
  }

  /** A package's exported functions. A name with dots is there with underscores too: `t_test` for `t.test`. */
  async import<T = Record<string, RFunction>>(name: string): Promise<T> {
    const { value } = await this.#client.ask({ operation: "exports", target: name }, `import("${name}")`);
    const exported = stringsOf(value);
    const entries = [...exported.map((fn) => [fn.replaceAll(".", "_"), fn]), ...exported.map((fn) => [fn, fn])];
    // An object with a function called "then" would be taken for a promise.
    const functions = entries.map(([key, fn]) => [
      key === "then" ? "then_" : key,
      (...args: unknown[]) => this.call(`${name}::${fn}`, args),
    ]);
    return Object.assign(Object.create(null), Object.fromEntries(functions));
  }

  /** The pages that code draws, or that a ggplot, a lattice plot or a grob makes. */
  async plot(
    what: string | RHandle,
    options: PlotOptions & CallOptions & { variables?: object } = {},
  ): Promise<Plot[]> {
    const { link, setup } = this.#client;
    if (typeof what !== "string" && !(what instanceof RHandle)) throw new InputError("plot takes R code or a handle");
    if (link.failure) throw link.failure;
    const settings = plotSettings(options);
    const folder = mkdtempSync(join(link.folder, "plots-"));
    try {
      const target = rRecord({
        ...settings,
        folder: pathInR(setup.environment.engine, folder),
        code: typeof what === "string" ? what : undefined,
      });
      await this.#client.ask(
        { operation: "plot", target, args: typeof what === "string" ? options.variables : [what] },
        "plot()",
        options,
      );
      return await collectPlots(folder, settings.format);
    } finally {
      removeScratch(folder);
    }
  }

  /** Waits for the calls that were made, and ends R. */
  close(): Promise<void> {
    return this.#client.link.close(closedError());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #call(fn: string | RHandle, args: CallArguments, keeping: Keeping, options?: CallOptions): Promise<unknown> {
    const target = typeof fn === "string" && fn !== "" ? fn : this.#client.handleOf(Object(fn), "the function");
    if (!target) throw new InputError("call takes a function's name or a handle, then the arguments");
    return this.#client.request(
      { operation: "call", target, args, keeping },
      typeof fn === "string" ? `${fn}()` : "the function",
      options,
    );
  }
}
