import { STUDY_SLURM } from "../../options/table.js";
import { STUDY_RUNNING, type StudyOptions, type StudyResult } from "../../study/options.js";
import type { StudyListener } from "../../study/progress.js";
import { runOrVerify } from "../../study/run-study.js";
import { alignColumns, plural } from "../../text.js";
import { abortOnSignals } from "../abort.js";
import { type Invocation, optionsOf } from "../parse.js";
import { print, Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const { general, positionals } = invocation;
  const terminal = new Terminal(general);
  const running = new Set<string>();
  const show = (text: string): void => terminal.onProgress({ text });
  const showRunning = (): void => show([...running].join(", "));
  const onStep: StudyOptions["onStep"] = ({ name, status, durationMs, error }, finished, total) => {
    const line = `[${finished}/${total}] ${name}`;
    if (error) terminal.error(`${line}: ${status === "failed" ? "failed\n  " : ""}${error}`);
    else terminal.notify(`${line}: ${status === "ok" ? `${(durationMs / 1000).toFixed(1)} s` : "up to date"}`, "note");
  };
  const listener: StudyListener = {
    notify: terminal.notify,
    onRead: terminal.onRead,
    onStart(name) {
      running.add(name);
      showRunning();
    },
    onEnd(name) {
      running.delete(name);
      showRunning();
    },
    onWriting: () => show("writing the results"),
  };
  const options: StudyOptions = {
    ...optionsOf(invocation, STUDY_RUNNING),
    slurm: optionsOf(invocation, STUDY_SLURM),
    signal: abortOnSignals().signal,
    onStep,
  };
  const done = runOrVerify(positionals[0], options, listener);
  terminal.trackProgress("", done);
  const result = await done;
  const isShown = !general.shutUp && (!general.quiet || !result.success);
  if (isShown) print(options.verify ? describeDifferences(result, positionals[0]) : describe(result));
  if (result.success) return 0;
  const failures = result.steps.filter(({ status }) => status === "failed");
  const lacksPackages =
    options.keepGoing &&
    !options.verify &&
    failures.every(({ error }) => /^package \S+ is not installed/.test(error ?? ""));
  return lacksPackages ? 127 : 1;
}

function describe({ comparisons, steps, warnings, report }: StudyResult): string[] {
  const rows = comparisons.map(({ name, tested, up, down }) => [name, tested, up, down].map(String));
  const failed = steps.filter(({ status }) => status === "failed").length;
  const problems = [
    failed > 0 && `${plural(failed, "step")} failed`,
    warnings.length > 0 && plural(warnings.length, "warning"),
  ].filter(Boolean);
  return [
    ...(rows.length > 0 ? alignColumns([["comparison", "genes tested", "up", "down"], ...rows]) : []),
    `The report is ${report}${problems.length > 0 ? ` (${problems.join(", ")})` : ""}`,
  ];
}

function describeDifferences({ differences }: StudyResult, folder: string): string[] {
  if (differences.length > 0) return [...differences, `${folder}: ${plural(differences.length, "difference")}`];
  return [`${folder}: no difference. Its files are as they were written, and the same versions give the same tables.`];
}
