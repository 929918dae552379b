import { constants } from "node:os";
import { checkWorkingDirectory } from "../environment/non-utf8.js";
import { InputError, WraprError } from "../errors.js";
import { packageVersion } from "../files.js";
import { exitCodeOf } from "../run/result.js";
import { didYouMean, quote } from "../text.js";
import { type Invocation, parseCommand } from "./parse.js";
import { print, Terminal } from "./terminal.js";
import { COMMANDS } from "./usage.js";

/** A command's code is loaded only when it is used. Its `main` returns the exit code. */
const LOADERS: Record<string, () => Promise<{ main(invocation: Invocation): Promise<number> }>> = {
  init: () => import("./commands/init.js"),
  study: () => import("./commands/study.js"),
  run: () => import("./commands/run.js"),
  exec: () => import("./commands/exec.js"),
  shim: () => import("./commands/shim.js"),
  check: () => import("./commands/check.js"),
  inspect: () => import("./commands/inspect.js"),
  merge: () => import("./commands/merge.js"),
  call: () => import("./commands/call.js"),
  batch: () => import("./commands/batch.js"),
  server: () => import("./commands/server.js"),
  env: () => import("./commands/env.js"),
  register: () => import("./commands/register.js"),
  unregister: () => import("./commands/unregister.js"),
  list: () => import("./commands/list.js"),
  shell: () => import("./commands/shell.js"),
  completion: () => import("./commands/completion.js"),
};

/** Runs a command line, and sets the exit code. */
export async function main(argv: string[]): Promise<void> {
  // Node ends with 0 when nothing is left to wait for, even if the command has stalled.
  const onStall = (): void => {
    process.stderr.write("wrapr: the command stopped before it was done, which is a fault of wrapr\n");
    process.exitCode = 1;
  };
  process.once("beforeExit", onStall);
  try {
    process.exitCode = await dispatch(argv).finally(() => process.off("beforeExit", onStall));
  } catch (error) {
    if (!(error instanceof WraprError)) throw error;
    new Terminal({ shutUp: argv.includes("--shut-up") }).error(error.message);
    const signal = error.code === "ABORTED" ? constants.signals[error.cause as NodeJS.Signals] : undefined;
    process.exitCode = signal ? 128 + signal : exitCodeOf(error);
  }
  // After a timeout or a signal, a reader that has stalled must not keep this process waiting.
  if (Number(process.exitCode) === 124 || Number(process.exitCode) > 128) setTimeout(() => process.exit(), 200).unref();
}

async function dispatch(argv: string[]): Promise<number> {
  if (argv[0] === "--get-yargs-completions") return (await import("./commands/completion.js")).complete(argv.slice(1));
  // detk also takes its flags before the command.
  const at = argv[0]?.startsWith("-") ? argv.findIndex((arg) => Object.hasOwn(COMMANDS, arg)) : 0;
  const name = argv[at];
  if (name === undefined || name === "help") {
    if (argv.includes("--version")) return showVersion();
    const wantsHelp = name === "help" || argv.includes("--help") || argv.includes("-h");
    if (!wantsHelp && argv.length > 0) throw new InputError(`unknown flag ${argv[0]}; see wrapr --help`);
    await (await import("./help.js")).showHelp(name === "help" ? argv[1] : undefined);
    return wantsHelp ? 0 : 2;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new InputError(
      `unknown command ${quote(name)}${didYouMean(name, Object.keys(COMMANDS)) || "; see wrapr --help"}`,
    );
  }
  const invocation = parseCommand(name, COMMANDS[name], argv.toSpliced(at, 1));
  if (invocation.general.version) return showVersion();
  if (invocation.flags["report-dir"] !== undefined)
    new Terminal(invocation.general).notify(
      "--report-dir has no effect; wrapr run writes a report with --report",
      "note",
    );
  if (!["server", "inspect", "list", "unregister", "completion"].includes(name)) checkWorkingDirectory();
  if (!invocation.general.help) return (await LOADERS[name]()).main(invocation);
  await (await import("./help.js")).showHelp(
    name,
    COMMANDS[name].usage.startsWith("<script>") ? invocation.positionals[0] : undefined,
  );
  return 0;
}

function showVersion(): number {
  print([packageVersion()]);
  return 0;
}
