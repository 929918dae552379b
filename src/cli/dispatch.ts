import { InputError } from "../errors.js";
import { packageVersion } from "../files.js";
import { didYouMean, quote } from "../text.js";
import { tellFailure } from "./failure.js";
import { type Invocation, parseCommand } from "./parse.js";
import { print } from "./terminal.js";
import { COMMANDS } from "./usage.js";

/** A command's code is loaded only when it is used. Its `main` returns the exit code. */
const LOADERS: Record<string, () => Promise<{ main(invocation: Invocation): Promise<number> }>> = {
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

/** Runs a command line in this process, and gives its exit code. */
export function runCommandLine(words: string[]): Promise<number> {
  return dispatch(words).catch((error) => tellFailure(error, words));
}

async function dispatch(words: string[]): Promise<number> {
  if (words[0] === "--get-yargs-completions")
    return (await import("./commands/completion.js")).complete(words.slice(1));
  // detk also takes its flags before the command.
  const at = words[0]?.startsWith("-") ? words.findIndex((word) => Object.hasOwn(COMMANDS, word)) : 0;
  const name = words[at];
  if (name === undefined || name === "help") {
    if (words.includes("--version")) return showVersion();
    const asked = name === "help" || words.includes("--help") || words.includes("-h");
    if (!asked && words.length > 0) throw new InputError(`unknown flag ${words[0]}; see wrapr --help`);
    await (await import("./help.js")).showHelp(name === "help" ? words[1] : undefined);
    return asked ? 0 : 2;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new InputError(
      `unknown command ${quote(name)}${didYouMean(name, Object.keys(COMMANDS)) || "; see wrapr --help"}`,
    );
  }
  const invocation = parseCommand(name, COMMANDS[name], words.toSpliced(at, 1));
  if (invocation.values.version) return showVersion();
  if (!invocation.values.help) return (await LOADERS[name]()).main(invocation);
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
