import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createScratch } from "../../engine/scratch.js";
import { InputError, reasonOf } from "../../errors.js";
import type { Plot } from "../../plots/pages.js";
import { type Move, outputError } from "./commit.js";

function fileName(index: number, format: string): string {
  return `plot-${String(index + 1).padStart(3, "0")}.${format}`;
}

/** Makes the folder of --plots, and a hidden one in it. */
export function openPlotFolder(folder: string, scratchFolders: string[]): string {
  try {
    mkdirSync(folder, { recursive: true });
    scratchFolders.push(createScratch(resolve(folder)));
    return scratchFolders[scratchFolders.length - 1];
  } catch (error) {
    throw new InputError(`cannot write plots in ${folder}: ${reasonOf(error)}`);
  }
}

export function stagePlots(plots: Plot[], hidden: string, folder: string): Move[] {
  let numbered = 0;
  return plots.map(({ data, format, name }) => {
    const file = name === undefined ? fileName(numbered++, format) : `${name}.${format}`;
    const move = { from: join(hidden, file), to: resolve(folder, file) };
    try {
      writeFileSync(move.from, data);
    } catch (error) {
      throw outputError(move.to, error);
    }
    return move;
  });
}

/** The further pages of an earlier, longer run would pass for this one's, unless all of its own have names. */
export function removeLaterPlots(folder: string, plots: Plot[], format: string): void {
  const count = plots.filter(({ name }) => name === undefined).length;
  if (count === 0 && plots.length > 0) return;
  for (let i = count; existsSync(join(folder, fileName(i, format))); i++) rmSync(join(folder, fileName(i, format)));
}
