import { constants } from "node:os";
import { WraprError } from "../errors.js";
import { exitCodeOf } from "../run/result.js";
import { Terminal } from "./terminal.js";

/** Says why a command has failed, and gives its exit code. A fault of wrapr's own is thrown on. */
export function tellFailure(error: unknown, words: string[]): number {
  if (!(error instanceof WraprError)) throw error;
  new Terminal({ shutUp: words.includes("--shut-up") }).error(error.message);
  const signal = error.code === "ABORTED" ? constants.signals[error.cause as NodeJS.Signals] : undefined;
  return signal ? 128 + signal : exitCodeOf(error);
}
