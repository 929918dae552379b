import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "wrapr-node";
import { FOLDER, here, run, wrapr } from "./measure.js";

const ROUNDS = 20;
const ALPHA = 0.1;
const EXPERIMENTS = ["sets-null", "sets-planted", "sets-many", "sets-many-planted"];

/** How often the tests of gene sets are wrong, where the genes of a set move together. */
export async function setCalibration() {
  const hasFgsea = run(["Rscript", "-e", 'cat(nzchar(system.file(package = "fgsea")))']).stdout === "TRUE";
  const methods = ["camera", "ora", ...(hasFgsea ? ["gsea"] : [])];
  console.log(`${"".padEnd(36)}false sets a round    false discovery rate    power`);
  for (const name of EXPERIMENTS) {
    if (process.env.EXPERIMENTS?.split(",").includes(name) === false) continue;
    mkdirSync(join(FOLDER, name));
    run(["Rscript", "--vanilla", here("scripts/sets.R"), name, String(ROUNDS)]);
    const rounds = Array.from({ length: ROUNDS }, (_, i) => i + 1);
    const batch = (script, from, to, ...flags) => {
      const inputs = rounds.map((round) => join(name, from, `${round}.csv`));
      run(wrapr("batch", script, ...inputs, "-p", `sets=${name}/sets.gmt`, "--out-dir", join(name, to), ...flags));
    };
    batch("edger", "", "edger", "--meta-in", `${name}/sheet.csv`);
    const show = (label, file, column) => showScore(name, label, rounds, file, column);
    await show("sets", (round) => `edger/${round}.sets.csv`, "FDR");
    await show("fry alone", (round) => `edger/${round}.sets.csv`, "fry_FDR");
    for (const method of methods) {
      batch("enrich", "edger", method, "-p", `method=${method}`);
      await show(`enrich ${method}`, (round) => `${method}/${round}.csv`, "FDR");
    }
  }
}

/** A planted set counts as found only in its own direction. */
async function showScore(name, label, rounds, fileOf, column) {
  const totals = { wrong: 0, rate: 0, found: 0, planted: 0 };
  for (const round of rounds) {
    const truth = readFileSync(join(FOLDER, name, `${round}.csv.truth`), "utf8")
      .trim()
      .split("\n")
      .map(Number);
    const table = await readTable(join(FOLDER, name, fileOf(round)));
    const [fdrs, directions] = [table.numbers(column), table.column("direction")];
    const hits = [...fdrs.keys()].filter((row) => fdrs[row] < ALPHA);
    const isRight = (row) => truth[Number(table.rowNames[row].slice(3)) - 1] === (directions[row] === "up" ? 1 : -1);
    const found = hits.filter(isRight).length;
    totals.wrong += hits.length - found;
    totals.rate += (hits.length - found) / Math.max(1, hits.length);
    totals.found += found;
    totals.planted += truth.filter(Boolean).length;
  }
  const percent = (share) => (Number.isNaN(share) ? "" : `${(100 * share).toFixed(0)}%`);
  const cells = [(totals.wrong / ROUNDS).toFixed(1).padEnd(22), percent(totals.rate / ROUNDS).padEnd(24)];
  console.log(`${`${name}, ${label}`.padEnd(36)}${cells.join("")}${percent(totals.found / totals.planted)}`);
}
