import { InputError } from "../../errors.js";
import type { RunOptions } from "../../run/job.js";
import { runJob } from "../../run/run-job.js";
import { reopenRun } from "../../run/runners/prompt.js";
import { type Invocation, optionsOf } from "../parse.js";
import { abortOnSignals } from "../stopping.js";
import { Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const [counts, outputFn] = invocation.positionals;
  const { from, lisp, param } = invocation.values as { from?: string; lisp?: boolean; param?: string[] };
  const terminal = new Terminal(invocation.values);
  const options = { ...optionsOf<RunOptions>(invocation, "from", "lisp", "param"), counts, outputFn };
  if (
    from !== undefined &&
    (lisp || [counts, options.metadata, options.lengths, options.sumBy, options.params, param].some(Boolean))
  ) {
    throw new InputError("--from brings its own inputs, and opens R's prompt");
  }
  if (lisp) return (await import("../lisp-prompt.js")).runLispPrompt(options, param, terminal);
  // Ctrl-C is for R, which has the terminal.
  process.on("SIGINT", () => {});
  const { signal } = abortOnSignals(["SIGTERM", "SIGHUP"]);
  if (from !== undefined) return reopenRun(from, { ...options, signal }, terminal.notify);
  const job = {
    script: { code: "" },
    options: { ...options, signal },
    assignments: param,
    notify: terminal.notify,
    onProgress: terminal.onRead,
  };
  const { error, retcode } = await runJob({ ...job, keepBytes: 1, interactive: true });
  if (error) terminal.error(error.message.replace("<code>", "R"));
  return retcode;
}
