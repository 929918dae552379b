import { isStandardInput } from "../../read/bytes/chunks.js";
import type { Job, RunOptions } from "../../run/job.js";
import { descriptorOf } from "../../run/outputs/destination.js";
import { checkSideFiles } from "../../run/outputs/side-files.js";
import { runJob } from "../../run/run-job.js";
import { conclude, KEPT_BYTES } from "../outcome.js";
import { type Invocation, optionsOf } from "../parse.js";
import { abortOnSignals } from "../stopping.js";
import { print, Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const [script, counts, out] = invocation.positionals;
  const { param, json, report, dryRun } = invocation.values as {
    param?: string[];
    json?: string;
    report?: string;
    dryRun?: boolean;
  };
  const terminal = new Terminal(invocation.values);
  const controller = abortOnSignals();
  const given = optionsOf<RunOptions>(invocation, "param", "json", "report", "dryRun");
  const outputFn = out ?? (counts !== undefined || given.captureTable ? "-" : undefined);
  const options = { ...given, counts, outputFn, plots: given.plots ?? report !== undefined, signal: controller.signal };
  const places = [outputFn, options.metadataOutFn, options.paramsOutFn, json, report];
  const stdoutIsTaken = places.some((path) => descriptorOf(path) === 1);
  // When all that a run makes is what it prints, it is over once nobody reads that.
  const onClosed =
    places.every((path) => path === undefined) && !given.plots ? () => controller.abort("SIGPIPE") : undefined;
  const job: Job = {
    script: { given: script },
    options,
    assignments: param,
    onStdout: stdoutIsTaken ? terminal.sink("stderr") : terminal.sink("stdout", onClosed),
    onStderr: terminal.sink("stderr"),
    notify: terminal.notify,
    onDetail: invocation.values.verbose ? (text) => terminal.detail(text) : undefined,
    onProgress: terminal.onRead,
    onScriptProgress: terminal.onProgress,
    onStart: ({ done }) => terminal.follow(script, done),
    keepBytes: KEPT_BYTES,
    isAlone: true,
    forReport: report !== undefined,
    optionalOutputs: out === undefined ? ["table"] : [],
    inheritStdin: ![counts, given.metadata, given.lengths, given.params].some(
      (path) => typeof path === "string" && isStandardInput(path),
    ),
  };
  checkSideFiles(
    [json, report],
    [script, counts, given.metadata, given.lengths, given.params, outputFn, given.metadataOutFn, given.paramsOutFn],
  );
  if (dryRun) {
    print(await (await import("../../run/dry-run.js")).describeJob(job, terminal.notify));
    return 0;
  }
  const result = await runJob(job);
  await conclude(result, invocation, terminal, controller.signal.reason !== "SIGPIPE");
  return result.retcode;
}
