import { parseJson } from "../../script/json.js";
import type { CallArguments } from "../../session/arguments.js";
import { call, type OneShotOptions } from "../../session/call.js";
import { isPlainObject } from "../../values/to-r.js";
import { formatNumber } from "../../write/text/numbers.js";
import { type Invocation, optionsOf } from "../parse.js";
import { abortOnSignals, print, Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const [source, fn, json = "[]"] = invocation.positionals;
  const terminal = new Terminal(invocation.values);
  // Its errors name the line and column, which those of JSON.parse do not.
  parseJson(json, "the arguments");
  const parsed: unknown = JSON.parse(json);
  const args: CallArguments = Array.isArray(parsed) || isPlainObject(parsed) ? parsed : [parsed];
  const toStderr = terminal.sink("stderr");
  const pass = (text: string): void => void toStderr(Buffer.from(text));
  const value = await call(source, fn, args, {
    ...optionsOf<OneShotOptions>(invocation),
    signal: abortOnSignals().signal,
    onStdout: pass,
    onStderr: pass,
    onMessage: (message) => pass(`${message}\n`),
    onWarning: (warning) => pass(`Warning: ${warning}\n`),
    onNotice: (notice) => terminal.notify(notice, "note"),
  });
  print([JSON.stringify(value, spell)]);
  return 0;
}

/** JSON has no NaN or infinity, and its null is NA here, so these are R's words. */
function spell(_: string, value: unknown): unknown {
  if (value instanceof Uint8Array) return [...value];
  return typeof value === "number" && !Number.isFinite(value) ? formatNumber(value) : value;
}
