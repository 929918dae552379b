import { spawnSync } from "node:child_process";
import { checkSame, pair, race, report, simulate, wrapr, writeSamples } from "./measure.js";

const RULE = "nonzero(condition) > 0.5 and mean(all) > 10";

/** The ready scripts beside de_toolkit's commands, which must be on PATH. */
export async function toolkit() {
  if (spawnSync("detk-norm", ["--version"]).error) return console.log("left out: detk-norm is not on PATH");
  simulate("counts.csv", 60_000, 240);
  writeSamples(240);
  const ours = (script, ...flags) => wrapr("run", script, "counts.csv", "a.csv", ...flags);
  const detk = (...words) => [...words, "--no-report", "-o", "b.csv"];
  const cases = {
    filter: [
      ours("filter", "--meta-in", "samples.csv", "-p", `keep=${RULE}`),
      detk("detk-filter", RULE, "counts.csv", "samples.csv"),
    ],
    normalize: [ours("normalize", "-p", "method=median_of_ratios"), detk("detk-norm", "deseq2", "counts.csv")],
    // stats does the work of both of these, and more.
    "stats, against colzero": [ours("stats"), detk("detk-stats", "colzero", "counts.csv")],
    "stats, against entropy": [ours("stats"), detk("detk-stats", "entropy", "counts.csv")],
  };
  for (const [name, commands] of Object.entries(cases)) {
    const [own, peer] = race(commands, 3);
    if (!name.startsWith("stats")) await checkSame("a.csv", "b.csv");
    report(`${name}, faster by`, pair(own, peer), peer.seconds / own.seconds, [">=", 3]);
    report("  memory", pair(own, peer, "megabytes"), own.megabytes / peer.megabytes, ["<=", 1]);
  }
}
