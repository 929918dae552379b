import { spawn } from "node:child_process";
import { closeSync, constants, fstatSync, openSync, readlinkSync, symlinkSync } from "node:fs";
import { readProc } from "../../engine/kill.js";
import { makeFifos } from "../../engine/pipes.js";
import { WraprError } from "../../errors.js";

export interface LentStdin {
  /** Where in a file its reader stands. */
  offset: number;
  release(): void;
}

/** Lets a warm R on Linux open this process's standard input as `path`. */
export function lendStdin(path: string): LentStdin {
  const own = `/proc/${process.pid}/fd/0`;
  if (canReopen(own)) {
    symlinkSync(own, path);
    const [, offset = 0] = /^pos:\s*(\d+)/.exec(readProc(process.pid, "fdinfo/0")) ?? [];
    return { offset: fstatSync(0).isFile() ? Number(offset) : 0, release: () => {} };
  }
  const problem = makeFifos([path]);
  if (problem !== undefined) throw new WraprError("WARM_SERVER", `cannot hand over standard input: ${problem}`);
  const pump = spawn("/bin/sh", ["-c", 'exec cat > "$0"', path], {
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    stdio: ["inherit", "ignore", "ignore"],
  });
  return { offset: 0, release: () => pump.on("error", () => {}).kill("SIGKILL") };
}

/** A socket cannot be opened, nor another user's pipe, and a named pipe would wait for a writer that has gone. */
function canReopen(own: string): boolean {
  try {
    if (fstatSync(0).isFIFO() && !readlinkSync(own).startsWith("pipe:")) return false;
    closeSync(openSync(own, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY));
    return true;
  } catch {
    return false;
  }
}
