// npm run bench [-- section ...]: wrapr beside its peers, in one run. See docs/benchmarks.md.
import { rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { batch } from "./batch.js";
import { calibration, limits, swaps } from "./calibration.js";
import { calls } from "./calls.js";
import { deseq2 } from "./deseq2.js";
import { genes } from "./genes.js";
import { loop } from "./loop.js";
import { FOLDER, run, wrapr } from "./measure.js";
import { merge } from "./merge.js";
import { pseudobulk } from "./pseudobulk.js";
import { reports } from "./reports.js";
import { sequences } from "./sequences.js";
import { largeStudy, study } from "./study.js";
import { runs, scaling, tables } from "./tables.js";
import { toolkit } from "./toolkit.js";
import { warm, workflow } from "./warm.js";

const SECTIONS = {
  runs,
  tables,
  scaling,
  loop,
  merge,
  pseudobulk,
  calls,
  warm,
  sequences,
  deseq2,
  genes,
  toolkit,
  workflow,
  batch,
  reports,
  study,
  "large-study": largeStudy,
  calibration,
  limits,
  swaps,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);

// Node reads this file of certificates at every start, which is no part of wrapr's time.
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.WRAPR_WARM;
process.env.WRAPR_HOME = join(FOLDER, "home");

try {
  const version = run(["Rscript", "-e", "cat(R.version.string)"]).stdout;
  console.log(`${availableParallelism()} x ${cpus()[0].model}; Node ${process.version}; ${version}`);
  for (const name of wanted) {
    if (!SECTIONS[name]) throw new Error(`the sections are ${Object.keys(SECTIONS).join(", ")}`);
    console.log(`\n${name}`);
    await SECTIONS[name]();
  }
} finally {
  run(wrapr("server", "stop"));
  rmSync(FOLDER, { recursive: true });
}
