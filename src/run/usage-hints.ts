import { existsSync } from "node:fs";
import type { Events } from "../engine/events.js";
import { fileStamp } from "../files.js";
import { codeOf, runsInR } from "../script/script.js";
import { shellLine } from "../text.js";
import type { Run } from "./in-progress.js";
import type { Staged } from "./inputs/stage.js";
import { isFromHelper } from "./outputs/finish.js";
import type { Plan } from "./plan.js";

const INPUTS = ["counts.fn, its first", "metadata.fn, its second", "params.fn, its third"];
/** The entries of optparse, argparse, argparser, getopt and docopt. */
const PARSERS = /(^|[:$])(parse_(known_|intermixed_)?args2?|getopt|docopt)$/;
const OWN_NAMES = /\b(out|counts)\.fn\b|read_counts|write_output/;

/** Warns of a script that took an input's path for its output, as one does that was written for Rscript. */
export function warnOfWrittenInput({ plan, outputs, context }: Run, { paths, stamps }: Staged): void {
  const written = INPUTS.find((_, i) => i < paths.length && fileStamp(paths[i]) !== stamps[i]);
  if (!written) return;
  const problem = `${plan.script.name} wrote to ${written} argument, which is a copy of an input and is not kept`;
  if (existsSync(outputs.table.staged) || isFromHelper(outputs.table)) context.notify(problem, "note");
  else
    context.notify(
      `${problem}, and nothing to out.fn${runsInR(plan.script) ? `\n  ${suggestExec(plan)}` : ""}`,
      "warning",
    );
}

export function warnOfUnusedLengths({ plan: { script, options, job }, context }: Run, { readLengths }: Events): void {
  if (options.lengths && runsInR(script) && !job.interactive && !job.study && !readLengths)
    context.notify(`--lengths has no effect: ${script.name} does not read them`, "warning");
}

/** What to add to the error of a script that was not written for the six paths, if this is one. */
export function usageHint({ plan, stdout, stderr }: Run, { error, quitFrom = [] }: Events): string | undefined {
  const code = codeOf(plan.script);
  if (/\bsnakemake(@|::)/.test(code) && error?.message.includes("snakemake"))
    return "this script is written for Snakemake; wrapr shim lets Snakemake run it warm";
  const parserFailed = [...(error?.calls ?? []), ...quitFrom].some((call) => PARSERS.test(call));
  const printed = `${stdout.text().slice(-4000)} ${stderr.text().slice(-4000)}`;
  const showsUsage =
    code.includes("commandArgs") && !OWN_NAMES.test(code) && /\busage\b|\barg(ument)?s\b/i.test(printed);
  return parserFailed || showsUsage ? `its arguments were wrapr's six paths; ${suggestExec(plan)}` : undefined;
}

function suggestExec({ script, job }: Plan): string {
  const name = script.path ? shellLine([script.name]) : "SCRIPT";
  const advice = job.inBatch ? "--args, as in --args '{counts} {out}', or wrapr exec" : `wrapr exec ${name} ARGUMENTS`;
  return `to give a script its own arguments, use ${advice}`;
}
