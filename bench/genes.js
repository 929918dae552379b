import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, here, pair, race, report, run, show, simulate, wrapr, writeSamples } from "./measure.js";

const [GENES, SETS] = [58_000, 5000];

/** What --genes and the param sets cost. */
export function genes() {
  run([process.execPath, here("scripts/gtf.js"), "genes.gtf", "few.csv"]);
  const [ours, peer] = race(
    [
      wrapr("run", "pseudocount", "few.csv", "a.csv", "--genes", "genes.gtf"),
      [
        "Rscript",
        "--vanilla",
        "-e",
        'x <- data.table::fread("genes.gtf", quote = "", nThread = parallel::detectCores())',
      ],
    ],
    3,
  );
  const size = `${show(statSync(join(FOLDER, "genes.gtf")).size / 1e9)} GB`;
  report(`a run with a GTF of ${size}, time to fread`, pair(ours, peer), ours.seconds / peer.seconds, ["<=", 1]);
  report("  memory, of 300 MB", `${show(ours.megabytes)} MB`, ours.megabytes / 300, ["<=", 1]);

  // At this depth a quarter of the genes are tested, as in a human study.
  simulate("counts.csv", GENES, 8, { depth: 0.1 });
  writeSamples(8);
  writeSets();
  const edger = (...flags) => wrapr("run", "edger", "counts.csv", "de.csv", "--meta-in", "samples.csv", ...flags);
  const [withSets, plain] = race([edger("-p", "sets=sets.gmt"), edger()], 5);
  report(`edger with ${SETS} sets, over edger`, pair(withSets, plain), withSets.seconds / plain.seconds, ["<=", 1.5]);
}

/** As in GO, most sets are small, and their genes are among the better expressed. */
function writeSets() {
  const rows = readFileSync(join(FOLDER, "counts.csv"), "utf8").trim().split("\n").slice(1);
  const genes = rows.map((row) => row.split(",")).flatMap(([id, count]) => (Number(count) >= 5 ? id : []));
  const lines = Array.from({ length: SETS }, (_, i) => {
    const length = Math.round(20 * 25 ** ((i / SETS) ** 2));
    const members = Array.from({ length }, (_, j) => genes[(i * 7919 + j * 104_729) % genes.length]);
    return `set${i}\t\t${members.join("\t")}\n`;
  });
  writeFileSync(join(FOLDER, "sets.gmt"), lines.join(""));
}
