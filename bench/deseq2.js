import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkSame, FOLDER, here, pair, race, report, rscript, run, simulate, wrapr, writeSamples } from "./measure.js";

/** The counts of Bioconductor's package pasilla, or those that PASILLA names, or else simulated ones of that shape. */
function writeCounts() {
  const path =
    process.env.PASILLA ||
    run(["Rscript", "-e", 'cat(system.file("extdata", "pasilla_gene_counts.tsv", package = "pasilla"))']).stdout;
  if (!path) {
    simulate("counts.csv", 15_000, 7);
    writeSamples(7);
    return "simulated counts, for want of pasilla";
  }
  const text = readFileSync(path, "utf8").replaceAll("\t", ",");
  const [, ...samples] = text.slice(0, text.indexOf("\n")).trim().split(",");
  writeFileSync(join(FOLDER, "counts.csv"), text);
  const rows = samples.map((name) => `${name},${name.replace(/\d+$/, "")}\n`);
  writeFileSync(join(FOLDER, "samples.csv"), `sample,condition\n${rows.join("")}`);
  return "pasilla";
}

export async function deseq2() {
  console.log(`on ${writeCounts()}`);
  const analysis = (out, ...flags) => wrapr("run", ...flags, "deseq2", "counts.csv", out, "--meta-in", "samples.csv");
  const [cold, plain, warm] = race(
    [analysis("cold.csv"), rscript("deseq2.R", "counts.csv", "samples.csv", "b.csv"), analysis("warm.csv", "--warm")],
    5,
    { pauseSeconds: 3 },
  );
  await checkSame("cold.csv", "b.csv");
  run(["cmp", "cold.csv", "warm.csv"]);
  report("a whole analysis, cold, over Rscript", pair(cold, plain), cold.seconds / plain.seconds, ["<=", 0.65]);
  report("  peak memory", pair(cold, plain, "megabytes"), cold.megabytes / plain.megabytes, ["<=", 1]);
  report("a whole analysis, warm, over Rscript", pair(warm, plain), warm.seconds / plain.seconds, ["<=", 0.4]);
  const [sizes, peer] = race(
    [
      wrapr("run", "--warm", here("scripts/size-factors.R"), "counts.csv", "a.csv"),
      rscript("size-factors.R", "counts.csv", "b.csv"),
    ],
    5,
  );
  await checkSame("a.csv", "b.csv");
  report("size factors, warm, faster than Rscript by", pair(sizes, peer), peer.seconds / sizes.seconds, [">=", 25]);
}
