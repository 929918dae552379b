import { resolve } from "node:path";
import { InputError } from "../../errors.js";
import { checkEffects, missingInputs, NO_TEXT_OUTPUT } from "../../options/effects.js";
import { namedFiles } from "../../options/named-files.js";
import { MERGING, READING } from "../../options/table.js";
import { loadInputs } from "../../read/inputs.js";
import { delimiterFrom } from "../../read/options.js";
import { readersInR } from "../../run/inputs/r-data.js";
import { resolveTarget } from "../../run/outputs/destination.js";
import { checkOverwrites } from "../../run/outputs/overwrites.js";
import { type Counts, countsFrame } from "../../table/counts.js";
import type { Frame } from "../../table/table.js";
import { formatOfName } from "../../write/formats/by-name.js";
import { writeFrame } from "../../write/write-table.js";
import { type Invocation, optionsOf } from "../parse.js";
import { Terminal } from "../terminal.js";

export async function main(invocation: Invocation): Promise<number> {
  const writing = optionsOf(invocation, MERGING);
  const { out = "-", metadataOutFn, outDelim, escapeFormulas, annotate } = writing;
  const options = { ...optionsOf(invocation, READING), counts: invocation.positionals };
  const style = {
    delim: outDelim === undefined ? undefined : delimiterFrom(outDelim),
    escapeFormulas,
  };
  const targets = [out, metadataOutFn ?? []].flat();
  const streams = targets.map((path) => resolveTarget(path).stream);
  if (streams[0] === 1 && streams[1] === 1) throw new InputError("only one output can go to standard output");
  await checkOverwrites([...namedFiles(options, READING), ...namedFiles(writing, MERGING)]);
  const terminal = new Terminal(invocation.general);
  const textOutput = formatOfName(out).start && NO_TEXT_OUTPUT;
  checkEffects({ ...options, ...writing }, { ...missingInputs(options), textOutput }, terminal.notify);
  const context = {
    notify: terminal.notify,
    onProgress: terminal.onRead,
    ...readersInR(),
    otherInputs: targets.map((path) => resolve(path)),
  };
  const inputs = await loadInputs(options, context).finally(() => terminal.clear());
  if (metadataOutFn !== undefined && !inputs.metadata)
    throw new InputError("--meta-out needs a sample sheet; add --meta-in");
  if (inputs.counts?.lengths)
    terminal.notify(
      "the matrix lacks the lengths that these files hold; for an analysis, give wrapr run the files",
      "note",
    );
  const write = async (frame: Frame, target: number, isMatrix: boolean): Promise<void> => {
    const path = targets[target];
    if (streams[target] !== 1) return writeFrame(frame, path, { ...style, isMatrix });
    const sink = terminal.sink("stdout");
    for await (const chunk of formatOfName(path).encode([frame], { ...style, isMatrix }))
      await sink(Buffer.from(chunk));
  };
  await write(countsFrame(inputs.counts as Counts, annotate), 0, !annotate);
  if (metadataOutFn !== undefined && inputs.metadata)
    await write(inputs.metadata[formatOfName(metadataOutFn).start ? "typed" : "written"], 1, false);
  return 0;
}
