import { wasCutShort } from "./stopping.js";

/** Runs a command line, and sets the exit code. A warm run that the deputy takes loads nothing else of wrapr. */
export async function main(words: string[]): Promise<void> {
  const mayBeWarm = words[0] === "run" && (words.includes("--warm") || process.env.WRAPR_WARM);
  const handed = mayBeWarm ? await (await import("./deputy/hand-over.js")).handOver(words) : undefined;
  const code = handed ?? (await (await import("./dispatch.js")).runCommandLine(words));
  process.exitCode = code;
  // After a timeout or a signal, a reader that has stalled must not keep this process waiting.
  if (wasCutShort(code)) setTimeout(() => process.exit(), 200).unref();
}
