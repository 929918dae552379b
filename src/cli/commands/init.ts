import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { InputError, reasonOf, systemCode } from "../../errors.js";
import { tryStat } from "../../files.js";
import { checkEffects, missingInputs } from "../../options/effects.js";
import { namedFiles } from "../../options/named-files.js";
import { INIT, INPUTS } from "../../options/table.js";
import { isStandardInput } from "../../read/bytes/chunks.js";
import { readersInR } from "../../run/inputs/r-data.js";
import { draftStudy } from "../../study/init/draft.js";
import { formatDraft } from "../../study/init/template.js";
import { shellLine } from "../../text.js";
import { type Invocation, optionsOf } from "../parse.js";
import { print, Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const { positionals, general } = invocation;
  const { out: file = "study.yaml" } = optionsOf(invocation, INIT);
  const options = { ...optionsOf(invocation, INPUTS), counts: positionals.length > 1 ? positionals : positionals[0] };
  const refuse = (): never => {
    throw new InputError("this is there already, and wrapr init replaces no file; name another with -o", { file });
  };
  if (file !== "-" && tryStat(file)) refuse();
  if (namedFiles(options, INPUTS).some(({ path }) => isStandardInput(path)))
    throw new InputError("a study file names its inputs, so they cannot come from standard input");
  const terminal = new Terminal(general);
  checkEffects(options, missingInputs(options), terminal.notify);
  const context = {
    notify: terminal.notify,
    onProgress: terminal.onRead,
    ...readersInR(),
    otherInputs: [resolve(file)],
  };
  const draft = await draftStudy(file, options, context).finally(() => terminal.clear());
  if (file === "-") {
    print(formatDraft(draft));
    return 0;
  }
  try {
    writeFileSync(file, formatDraft(draft), { flag: "wx" });
  } catch (error) {
    if (systemCode(error) === "EEXIST") refuse();
    throw new InputError(`cannot write it: ${reasonOf(error)}`, { file });
  }
  const { guess } = draft;
  const guessed = guess
    ? `with a guess: the design ${guess.design}, and ${guess.contrasts.map(([column, a, b]) => `${column} ${a} vs ${b}`).join(", ")}`
    : `without a comparison, since ${draft.groupings.length > 0 || options.metadata ? "the sheet shows no groups with replicates" : `there is no sample sheet; --meta-in names one${/\.(rda|rdata|xlsx)$/i.test(positionals[0]) ? ", which may be this same file" : ""}`}`;
  terminal.notify(
    `wrote ${file}, ${guessed}\n  read and correct it, and then run: ${shellLine(["wrapr", "study", file])}`,
    "note",
  );
  return 0;
}
