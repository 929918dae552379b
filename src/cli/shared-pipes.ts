import { constants, fstatSync, openSync } from "node:fs";
import { Socket } from "node:net";

const opened = new Map<string, Socket | undefined>();

/**
 * process.stdout makes a pipe non-blocking, also for the other programs of a workflow that write to it. Linux lets a
 * process open the pipe anew, for itself alone.
 */
export function openSharedPipe(name: "stdout" | "stderr"): Socket | undefined {
  if (!opened.has(name)) opened.set(name, reopen(name === "stdout" ? 1 : 2));
  return opened.get(name);
}

function reopen(fd: number): Socket | undefined {
  try {
    if (process.platform !== "linux" || !fstatSync(fd).isFIFO()) return undefined;
    return new Socket({
      fd: openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NONBLOCK),
      readable: false,
    });
  } catch {
    return undefined;
  }
}
