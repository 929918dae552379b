import { registry } from "../../setup/registry.js";
import { alignColumns } from "../../text.js";
import type { Invocation } from "../parse.js";
import { print, printJson } from "../terminal.js";

/** The ready scripts, by their step in a study. */
const STEPS = {
  "Check the counts": ["qc", "stats", "outliers"],
  "Filter and scale them": ["filter", "normalize", "transform", "vst", "pseudocount"],
  "Test genes": ["deseq2", "edger", "limma", "firth"],
  "Test gene sets": ["enrich"],
  Plot: ["heatmap"],
};

export async function main({ flags }: Invocation): Promise<number> {
  const { registered, ready } = registry.list();
  const own = registered.map(({ name, script = "", title = "", problem }) => [`  ${name}`, script, problem ?? title]);
  const width = Math.max(...ready.map(({ name }) => name.length));
  const steps = Object.entries(STEPS).flatMap(([step, names]) => [
    `\n${step}`,
    ...names
      .flatMap((name) => ready.filter((entry) => entry.name === name))
      .map(({ name, title, problem }) => `  ${name.padEnd(width)}  ${problem ?? title}`),
  ]);
  if (flags.json) printJson({ version: 1, registered, ready });
  else
    print([...(own.length > 0 ? ["Registered scripts:", ...alignColumns(own), ""] : []), "Ready scripts:", ...steps]);
  return 0;
}
