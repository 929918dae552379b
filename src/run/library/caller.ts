import { StringDecoder } from "node:string_decoder";
import type { Sink } from "../../engine/process.js";
import { whenStopped } from "../../engine/stop-signal.js";
import { RExecutionError, RTimeoutError } from "../../errors.js";
import type { Job, RunOptions } from "../job.js";
import type { RunResult } from "../result.js";
import { runJob } from "../run-job.js";

/** Half of V8's longest string. */
const KEPT_BYTES = 1 << 28;

export interface CallerOptions {
  /** False resolves a run in which R failed or timed out, with `error` set. Bad input always rejects. */
  raiseOnError?: boolean;
  onStdout?: (text: string) => void;
  onStderr?: (text: string) => void;
  /** Told of whatever was set aside, dropped or reordered; the same texts are in `notices`. */
  onNotice?: (notice: string) => void;
}

/** Runs a job for a program. `onResult` gets the result also when this rejects. */
export async function runForCaller(
  job: Pick<Job, "script" | "exec" | "readBack">,
  given: RunOptions & CallerOptions,
  onResult?: (result: RunResult) => void,
): Promise<RunResult> {
  const { raiseOnError = true, onStdout, onStderr, onNotice, signal, ...options } = given;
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
    ...job,
    options: { ...options, signal: controller.signal },
    onStdout: sinkFor(onStdout),
    onStderr: sinkFor(onStderr),
    notify: (text) => guarded(onNotice, text),
    keepBytes: KEPT_BYTES,
  }).finally(disarm);
  onResult?.(result);
  const { error } = result;
  if (thrown.length > 0) throw thrown[0];
  if (error && (raiseOnError || !(error instanceof RExecutionError || error instanceof RTimeoutError))) throw error;
  return result;
}
