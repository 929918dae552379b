import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "wrapr-node";
import { FOLDER, here, rscript, run, wrapr } from "./measure.js";

const ROUNDS = 20;
const ALPHA = 0.1;
const DRUG = "contrast=condition,drug,control";

/** The params that a user would give, on sheets whose patients and batches are numbers. */
const EXPERIMENTS = {
  null: [DRUG],
  "paired-null": ["design=~ patient + condition", DRUG],
  paired: ["design=~ patient + condition", DRUG],
  batch: ["design=~ batch + condition", DRUG],
  interaction: ["design=~ genotype * condition", DRUG, "across=genotype,KO,WT"],
};
const COLUMNS = { deseq2: ["log2FoldChange", "padj"], edger: ["logFC", "FDR"], limma: ["logFC", "adj.P.Val"] };

/** How often the ready analyses are wrong on simulated experiments, beside the steps of each package's guide. */
export async function calibration() {
  console.log(`${"".padEnd(22)}${"false discovery rate".padEnd(32)}${"power".padEnd(18)}wrong signs`);
  console.log(`${"".padEnd(22)}${"wrapr".padEnd(17)}${"guide".padEnd(15)}${"wrapr    guide".padEnd(18)}wrapr`);
  for (const [name, params] of Object.entries(EXPERIMENTS)) {
    mkdirSync(join(FOLDER, name));
    run(["Rscript", "--vanilla", here("scripts/experiments.R"), name, String(ROUNDS)]);
    const rounds = Array.from({ length: ROUNDS }, (_, i) => `${i + 1}.csv`);
    const inputs = [...rounds.map((file) => `${name}/${file}`), "--meta-in", `${name}/sheet.csv`];
    for (const tool of Object.keys(COLUMNS)) {
      const flags = params.flatMap((param) => ["-p", param]);
      run(wrapr("batch", tool, ...inputs, ...flags, "--out-dir", `${name}/${tool}`));
      run(rscript("guides.R", tool, name, String(ROUNDS)));
      const [ours, theirs] = await Promise.all(
        [tool, `${tool}-guide`].map((folder) => score(name, folder, tool, rounds)),
      );
      const verdict = ours.fdr <= theirs.fdr ? "met" : "MISSED";
      const cells = [`${percent(ours.fdr)} (${percent(ours.error)})`.padEnd(17), percent(theirs.fdr).padEnd(15)];
      const powers = [ours, theirs].map(({ power }) => percent(power).padEnd(9));
      console.log(
        `${`${name}, ${tool}`.padEnd(22)}${cells.join("")}${powers.join("")}${`${ours.wrong} of ${ours.found}`.padEnd(14)}target <= guide: ${verdict}`,
      );
    }
  }
}

/** The rate is the mean share of false genes among a round's discoveries, with its standard error. */
async function score(name, folder, tool, rounds) {
  const shares = [];
  let [planted, found, wrong] = [0, 0, 0];
  for (const file of rounds) {
    const truth = readFileSync(join(FOLDER, name, `${file}.truth`), "utf8")
      .trim()
      .split("\n")
      .map(Number);
    const table = await readTable(join(FOLDER, name, folder, file));
    const [folds, fdrs] = COLUMNS[tool].map((column) => table.numbers(column));
    const hits = [...fdrs.keys()]
      .filter((row) => fdrs[row] < ALPHA)
      .map((row) => folds[row] * truth[Number(table.rowNames[row].slice(1)) - 1]);
    shares.push(hits.filter((agreement) => agreement === 0).length / Math.max(1, hits.length));
    planted += truth.filter(Boolean).length;
    found += hits.filter(Boolean).length;
    wrong += hits.filter((agreement) => agreement < 0).length;
  }
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const fdr = mean(shares);
  const error = Math.sqrt(mean(shares.map((share) => (share - fdr) ** 2)) / (shares.length - 1));
  return { fdr, error, power: found / planted, found, wrong };
}

function percent(share) {
  return Number.isNaN(share) ? "" : `${(100 * share).toFixed(1)}%`;
}
