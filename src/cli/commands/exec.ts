import type { Sink } from "../../engine/process.js";
import { InputError, RExecutionError } from "../../errors.js";
import type { RunOptions } from "../../run/job.js";
import { descriptorOf } from "../../run/outputs/destination.js";
import { checkSideFiles } from "../../run/outputs/side-files.js";
import { runJob } from "../../run/run-job.js";
import { conclude, KEPT_BYTES } from "../outcome.js";
import { type Invocation, optionsOf } from "../parse.js";
import { readRscriptWords } from "../rscript-words.js";
import { openSharedPipe } from "../shared-pipes.js";
import { SignalRelay } from "../signal-relay.js";
import { Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const { json, report, verbose } = invocation.values as { json?: string; report?: string; verbose?: boolean };
  const { script, ...exec } = readRscriptWords(invocation.positionals);
  // Node has replaced the bytes, and the script would get another word than it was given.
  if (invocation.positionals.some((word) => word.includes("\ufffd")))
    throw new InputError("an argument is not valid UTF-8; Rscript itself can pass it on");
  checkSideFiles([json, report], ["given" in script ? script.given : undefined]);
  const terminal = new Terminal(invocation.values, openSharedPipe);
  const relay = new SignalRelay();
  const given = optionsOf<RunOptions>(invocation, "json", "report");
  // Rscript fails with status 1 once nobody reads it, and runs its on.exit() code. An interrupt does the same.
  const sinkTo = (name: "stdout" | "stderr"): Sink => relay.untilEnded(terminal.sink(name, () => relay.pass("SIGINT")));
  const result = await runJob({
    script,
    exec: { ...exec, direct: json === undefined && report === undefined },
    options: { ...given, plots: given.plots ?? report !== undefined, signal: relay.unstarted },
    onStdout: sinkTo([json, report].some((path) => descriptorOf(path) === 1) ? "stderr" : "stdout"),
    onStderr: sinkTo("stderr"),
    onStart: (running) => relay.connect(running),
    notify: terminal.notify,
    onDetail: verbose ? (text) => terminal.detail(text) : undefined,
    keepBytes: KEPT_BYTES,
    isAlone: true,
    forReport: report !== undefined,
    inheritStdin: true,
  });
  relay.disconnect();
  const { error } = result;
  const ofR = error instanceof RExecutionError ? error : undefined;
  // Rscript says nothing of a status that the script has chosen, or of a signal that the caller has sent.
  const silent =
    error?.code === "ABORTED" || (ofR && ofR.rMessage === undefined && (!ofR.signal || relay.hasPassed(ofR.signal)));
  await conclude(result, invocation, terminal, !silent);
  if (error?.code === "ABORTED" || ofR?.signal) relay.endBy(ofR?.signal ?? relay.unstarted.reason);
  return result.retcode;
}
