import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, race, report, rscript, run, show, wrapr } from "./measure.js";

const [FILES, GENES] = [1000, 60_000];

export async function merge() {
  mkdirSync(join(FOLDER, "samples"));
  const ids = Array.from({ length: GENES }, (_, i) => `ENSG${String(i).padStart(11, "0")}`);
  const levels = ids.map((_, i) => Math.exp((11 * ((i * 7919) % 1000)) / 1000 - 3.5));
  for (let j = 0; j < FILES; j++) {
    const lines = ids.map((id, i) => `${id}\t${Math.floor(levels[i] * (0.4 + (((i + 1) * (j + 31)) % 97) / 80))}\n`);
    writeFileSync(join(FOLDER, "samples", `s${String(j).padStart(4, "0")}.txt`), lines.join(""));
  }
  const [ours, peer] = race(
    [wrapr("merge", "samples", "-o", "a.csv"), rscript("fread-loop.R", "samples", "b.csv")],
    3,
    { warmUp: false },
  );
  run(["cmp", "a.csv", "b.csv"]);
  const matrix = (FILES * GENES * 4) / 2 ** 20;
  report(
    "1000 files of 60000 genes, time to fread",
    `${show(ours.seconds)} s against ${show(peer.seconds)} s`,
    ours.seconds / peer.seconds,
    ["<=", 1],
  );
  report(
    "memory to fread",
    `${show(ours.megabytes)} MB against ${show(peer.megabytes)} MB`,
    ours.megabytes / peer.megabytes,
  );
  report(
    "memory to the matrix's size",
    `${show(ours.megabytes)} MB against ${show(matrix)} MB`,
    ours.megabytes / matrix,
  );
}
