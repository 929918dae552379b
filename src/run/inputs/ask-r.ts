import { existsSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { bridgeCommand, writeBootFile } from "../../engine/bridge-command.js";
import { readEvents } from "../../engine/events.js";
import { startWithOutput } from "../../engine/process.js";
import { createTempFolder, removeScratch } from "../../engine/scratch.js";
import type { ProcessEnvironment } from "../../environment/process-environment.js";
import { type Environment, resolveEnvironment } from "../../environment/resolve.js";
import { InputError } from "../../errors.js";
import type { ReadContext } from "../../read/options.js";
import { onTimeoutOrAbort } from "../../stop-signal.js";
import { decodeFile } from "../../values/decode.js";
import type { Field, RValue } from "../../values/r-value.js";

/** The job's own R, or for a job without one the R that wrapr would find. */
export async function environmentWithR(
  given: Environment | ProcessEnvironment | undefined,
  { notify }: ReadContext,
): Promise<Environment> {
  return given && "engine" in given ? given : resolveEnvironment({ project: false }, undefined, notify);
}

/** Starts an R that reads `file` as the fields of `request` say (see bridge/data), and gives what it has found. */
export async function askR(
  environment: Environment,
  file: string,
  request: Record<string, Field>,
  context: ReadContext,
  stdin?: AsyncGenerator<Buffer>,
): Promise<RValue> {
  const folder = createTempFolder();
  try {
    writeBootFile(environment, folder, { mode: "data", ...request });
    const { child, done, stop, stdout, stderr } = startWithOutput(bridgeCommand(environment, folder), folder, "pipe");
    let tail = "";
    for (const stream of [stdout, stderr])
      stream.on("data", (chunk) => {
        tail = `${tail}${chunk}`.slice(-300);
      });
    const disarm = onTimeoutOrAbort({ signal: context.signal }, stop);
    const fed = child.stdin && pipeline(stdin ?? [], child.stdin).catch((error) => error);
    const exit = await done.finally(disarm);
    for (const stream of [stdout, stderr]) stream.destroy();
    context.signal?.throwIfAborted();
    const failure = await fed;
    if (failure instanceof InputError) throw failure;
    const dataFile = join(folder, "data.bin");
    if (exit.code !== 0 || !existsSync(dataFile))
      throw new InputError(
        readEvents(folder).error?.message ??
          `R ended with ${exit.signal ?? `status ${exit.code}`} as it opened this file: ${tail.trim()}`,
        { file },
      );
    return decodeFile(dataFile, (decoder) => decoder.readValueIfComplete()) ?? null;
  } finally {
    removeScratch(folder);
  }
}
