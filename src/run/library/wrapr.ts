import { StringDecoder } from "node:string_decoder";
import type { EnvironmentRecord } from "../../engine/environment-record.js";
import type { Sink } from "../../engine/process.js";
import { whenStopped } from "../../engine/stop-signal.js";
import { InputError, RExecutionError, RTimeoutError, type WraprError } from "../../errors.js";
import type { Plot } from "../../plots/pages.js";
import type { Table } from "../../table/table.js";
import type { RunOptions, ScriptSource } from "../job.js";
import { runJob } from "../run-job.js";

/** Half of V8's longest string. */
const KEPT_BYTES = 1 << 28;

export interface WrapROptions extends RunOptions {
  /** False resolves a run in which R failed or timed out, with `error` set. Bad input always rejects. */
  raiseOnError?: boolean;
  onStdout?: (text: string) => void;
  onStderr?: (text: string) => void;
  /** Told of whatever was set aside, dropped or reordered; the same texts are in `notices`. */
  onNotice?: (notice: string) => void;
}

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
    const { raiseOnError = true, onStdout, onStderr, onNotice, signal, ...options } = this.#options;
    // A callback that throws ends the run, and its error is the one to report.
    const controller = new AbortController();
    const thrown: unknown[] = [];
    const guarded = (callback: ((text: string) => void) | undefined, text: string): undefined => {
      try {
        if (text && thrown.length === 0) callback?.(text);
      } catch (error) {
        thrown.push(error);
        controller.abort();
      }
    };
    const sinkFor = (callback?: (text: string) => void): Sink | undefined => {
      const decoder = new StringDecoder();
      return callback && ((chunk) => guarded(callback, decoder.write(chunk)));
    };
    const disarm = whenStopped({ signal }, () => controller.abort(signal?.reason));
    const result = await runJob({
      script: this.#source,
      options: { ...options, signal: controller.signal },
      onStdout: sinkFor(onStdout),
      onStderr: sinkFor(onStderr),
      notify: (text) => guarded(onNotice, text),
      keepBytes: KEPT_BYTES,
      readBack: true,
    }).finally(disarm);
    // Each public field has the name of a part of the result.
    for (const [key, value] of Object.entries(result)) if (Object.hasOwn(this, key)) Reflect.set(this, key, value);
    const { error } = result;
    if (thrown.length > 0) throw thrown[0];
    if (error && (raiseOnError || !(error instanceof RExecutionError || error instanceof RTimeoutError))) throw error;
    return this;
  }
}

/** Runs R code from a string. */
export async function wrapr(code: string, options: WrapROptions = {}): Promise<WrapR> {
  return WrapR.of({ code }, options).execute();
}
