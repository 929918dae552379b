import { conditionFrom, readEvents } from "../engine/events.js";
import { explainCondition, explainExit, type Subject, statusOf } from "../engine/explain.js";
import type { Exit } from "../engine/process.js";
import type { FailedResult, RExecutionError } from "../errors.js";
import { placeIn } from "../script/script.js";
import { didYouMean } from "../text.js";
import { fieldsOf, stringsOf } from "../values/r-value.js";
import type { Printed } from "./link/printed.js";
import type { Reply } from "./link/protocol.js";
import type { OutputOptions } from "./options.js";
import type { Setup } from "./setup.js";

export type Answer = Reply & Printed;

export function deliverOutput(
  { stdout, stderr, warnings, messages }: Pick<Answer, "stdout" | "stderr" | "warnings" | "messages">,
  options: OutputOptions,
): void {
  if (stdout) options.onStdout?.(stdout);
  if (stderr) options.onStderr?.(stderr);
  for (const message of messages) options.onMessage?.(message.replace(/\n$/, ""));
  for (const warning of warnings) options.onWarning?.(warning);
}

/** Messages are in `stderr`, where a script's would be. */
export function failedResult(answer: Printed & Partial<Reply>, retcode: number): FailedResult {
  return {
    stdout: answer.stdout,
    stderr: answer.stderr + (answer.messages ?? []).join(""),
    warnings: answer.warnings ?? [],
    retcode,
    success: false,
  };
}

/** The error of a call that R has answered with one. */
export function explainAnswer(answer: Answer, name: string, setup: Setup): RExecutionError {
  const condition = conditionFrom(answer.value);
  const { unknown, known } = fieldsOf(answer.value);
  if (unknown) condition.message += didYouMean(stringsOf(unknown)[0], stringsOf(known));
  const status = condition.classes.includes("wraprRequirementError") ? 127 : 1;
  return explainCondition(condition, subjectOf(name, setup), setup.environment, failedResult(answer, status));
}

/** The error of every call that was pending when R ended. */
export function explainDeath(
  exit: Exit,
  printed: Printed,
  name: string,
  setup: Setup,
  folder: string,
): RExecutionError {
  const result = failedResult(printed, statusOf(exit) || 1);
  const { error } = readEvents(folder);
  if (error && !exit.signal) return explainCondition(error, subjectOf(name, setup), setup.environment, result);
  return explainExit(exit, exit.signal ? name : `${name} failed: R`, "R", result);
}

function subjectOf(name: string, { scripts }: Setup): Subject {
  return {
    name,
    locate({ file, line }) {
      const script = scripts.find(({ pathInR }) => pathInR === file);
      return script && line !== undefined ? placeIn(script, line, script.lines) : undefined;
    },
  };
}
