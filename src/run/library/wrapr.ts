import type { EnvironmentRecord } from "../../engine/environment-record.js";
import { InputError, type WraprError } from "../../errors.js";
import type { Plot } from "../../plots/pages.js";
import type { Table } from "../../table/table.js";
import type { RunOptions, ScriptSource } from "../job.js";
import { type CallerOptions, runForCaller } from "./caller.js";

export interface WrapROptions extends RunOptions, CallerOptions {}

/** One run of a script. Its fields are filled by `execute()`. */
export class WrapR {
  output: Table | null = null;
  metadataOut: Table | null = null;
  paramsOut: unknown = null;
  stdout = "";
  stderr = "";
  /** As the command's exit code; null before the run. */
  retcode: number | null = null;
  success = false;
  warnings: string[] = [];
  notices: string[] = [];
  error: WraprError | null = null;
  plots: Plot[] = [];
  environment: EnvironmentRecord | null = null;
  #source: ScriptSource;
  readonly #options: WrapROptions;

  /** `script` is a path, or the name of a registered or ready script. */
  constructor(script: string, options: WrapROptions = {}) {
    if (typeof script !== "string") throw new InputError("WrapR takes a script's path, then the options");
    this.#source = { given: script };
    this.#options = options;
  }

  /** @internal */
  static of(source: ScriptSource, options: WrapROptions): WrapR {
    const run = new WrapR("", options);
    run.#source = source;
    return run;
  }

  async execute(): Promise<this> {
    await runForCaller({ script: this.#source, readBack: true }, this.#options, (result) => {
      // Each public field has the name of a part of the result.
      for (const [key, value] of Object.entries(result)) if (Object.hasOwn(this, key)) Reflect.set(this, key, value);
    });
    return this;
  }
}

/** Runs R code from a string. */
export async function wrapr(code: string, options: WrapROptions = {}): Promise<WrapR> {
  return WrapR.of({ code }, options).execute();
}
