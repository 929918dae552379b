import { resolve } from "node:path";
import { resolveSurroundings } from "../../environment/resolve.js";
import { unlessSlow } from "../../environment/slow-work.js";
import { statOf } from "../../files.js";
import type { RunOptions } from "../../run/job.js";
import { linksFrom } from "../../run/outputs/destination.js";
import { openScript } from "../../run/plan.js";
import { isWarmByDefault, namesStdin } from "../../run/runners/ahead.js";
import { runsInR } from "../../script/script.js";
import type { Invocation } from "../parse.js";

/** Beside reading more, the start of Node counts for little, and the deputy would keep the memory. */
const LARGEST_FILE = 16 << 20;
/** What is found here depends on the process that asks. */
const OF_ONE_PROCESS = /^\/(proc\/|dev\/(?!null$|shm\/))/;

/** Whether this run comes out the same in another process: it is warm, and needs none of its caller's descriptors. */
export function isSuitable({ positionals: [script, counts, out], values }: Invocation): boolean {
  if (values.help || values.version || values.dryRun || values.report !== undefined) return false;
  if (!(values.warm ?? isWarmByDefault(process.env))) return false;
  if (counts !== undefined && !statOf(counts)?.isFile()) return false;
  const params = ((values.param ?? []) as string[]).map((text) => text.slice(text.indexOf("=") + 1));
  const texts = [script, counts, out === "-" ? [] : out, params, ...Object.values(values)].flat();
  if (!texts.every((text) => typeof text !== "string" || isOrdinary(text))) return false;
  const { script: opened, options } = openScript({ given: script }, values as RunOptions);
  if (!runsInR(opened) || namesStdin(opened)) return false;
  // The caller's Ctrl-C would not reach the scripts that activate a conda environment.
  return unlessSlow(() => resolveSurroundings(options, opened.folder, () => {})) !== undefined;
}

/** Any text may be a path. */
function isOrdinary(text: string): boolean {
  if (text === "-" || leadsIntoProcess(resolve(text))) return false;
  const stats = statOf(text);
  return !stats || stats.isDirectory() || text === "/dev/null" || (stats.isFile() && stats.size <= LARGEST_FILE);
}

function leadsIntoProcess(path: string): boolean {
  try {
    if (OF_ONE_PROCESS.test(path)) return true;
    for (const hop of linksFrom(path)) if (OF_ONE_PROCESS.test(hop)) return true;
  } catch {
    // It leads nowhere.
  }
  return false;
}
