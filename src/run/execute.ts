import { join } from "node:path";
import type { Running, Streams } from "../engine/process.js";
import { replaceFile } from "../files.js";
import type { Execution, Run } from "./in-progress.js";
import { listInputs, withChecksums } from "./inputs/provenance.js";
import { type Staged, serveRequests, stageInputs } from "./inputs/stage.js";
import { outputError } from "./outputs/commit.js";
import { launchR } from "./runners/bridge.js";
import { encodeTicket } from "./runners/ticket.js";

/** Stages the inputs and runs the script to its end. R starts up while the inputs are read. */
export async function execute(run: Run): Promise<Execution> {
  const { plan, folder, context, result } = run;
  const { environment, job } = plan;
  const streams: Streams = { stdout: run.stdout.sink, stderr: run.stderr.sink, inheritStdin: job.inheritStdin };
  // Bad input is told at once, without waiting for a warm R to load its packages.
  const unwanted = new AbortController();
  const launchContext = { ...context, signal: unwanted.signal };
  const launching =
    "engine" in environment && !job.interactive
      ? launchR(plan, environment, folder, streams, launchContext)
      : undefined;
  // A failure to start is met further down; until then it must not count as unhandled.
  launching?.then(({ done }) => done).catch(() => {});
  let running: (Running & { program?: string }) | undefined;
  const stop = (): void => {
    unwanted.abort();
    running?.stop();
  };
  context.signal.addEventListener("abort", stop);
  try {
    const staged = await prepare(run);
    const paths = [...staged.paths, ...Object.values(run.outputs).map((output) => output.staged)];
    const launched = await launching;
    context.signal.throwIfAborted();
    result.warm = launched?.warm ?? false;
    if ("engine" in environment)
      writeTicket(
        join(folder, launched?.ticket ?? "job.bin"),
        encodeTicket(plan, staged, paths, run.plotFolders.drawn),
      );
    if (launched) running = launched;
    else if ("engine" in environment)
      running = await (await import("./runners/prompt.js")).openPrompt(environment, folder);
    else running = (await import("./runners/interpreter.js")).startInterpreter(plan, folder, paths, streams);
    if (context.signal.aborted) stop();
    const stopServing = serveRequests(staged, folder, stop);
    return { exit: await running.done.finally(stopServing), staged, program: running.program };
  } catch (error) {
    unwanted.abort();
    running ??= await launching?.catch(() => undefined);
    stop();
    await running?.done.catch(() => {});
    throw error;
  }
}

async function prepare({ plan, folder, context, result }: Run): Promise<Staged> {
  const record = (inputs: Staged["inputs"]): void => {
    result.inputs = listInputs(plan, inputs).map((input, i) => ({ ...result.inputs[i], ...input }));
  };
  record({});
  if (plan.job.forReport) result.inputs = await withChecksums(result.inputs);
  const staged = await stageInputs(plan, folder, context);
  record(staged.inputs);
  const kept = plan.options.routputDir;
  if (kept !== undefined) await (await import("./keep.js")).keepInputs(plan, kept, staged, folder, context.signal);
  return staged;
}

function writeTicket(path: string, ticket: Buffer): void {
  try {
    replaceFile(path, ticket);
  } catch (error) {
    throw outputError(path, error);
  }
}
