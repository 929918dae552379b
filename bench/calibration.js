import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { readTable } from "wrapr-node";
import { FOLDER, here, rscript, run, wrapr } from "./measure.js";
import { setCalibration } from "./set-calibration.js";

const ROUNDS = 20;
/** Each round of these has hundreds of hits, so fewer are enough. */
const FEWER_ROUNDS = { pseudobulk: 6, mean: 6, log: 6, curve: 6, spiked: 6, blocking: 6 };
const ALPHA = 0.1;
const DRUG = "contrast=condition,drug,control";

/** The params that a user would give, on sheets whose patients and batches are numbers. */
const EXPERIMENTS = {
  null: [DRUG],
  "paired-null": ["design=~ patient + condition", DRUG],
  paired: ["design=~ patient + condition", DRUG],
  batch: ["design=~ batch + condition", DRUG],
  interaction: ["design=~ genotype * condition", DRUG, "across=genotype,KO,WT"],
  depth: [DRUG],
  repeated: [DRUG],
  "sparse-null": ["design=~ patient + condition", DRUG],
  sparse: [DRUG],
  mixed: ["design=~ condition + (1 | ind)", DRUG],
  pseudobulk: ["split_by=type", DRUG],
  mean: ["contrast=condition,drug,control+sham"],
  log: ["design=~ log2(dose)"],
  curve: ["design=~ ns(dose, 3)", "reduced=~ 1", "contrast=dose,32,1"],
  spiked: ["control_genes=g89??", DRUG],
  blocking: [`contrasts=${here("scripts/contrasts.yaml")}`],
};
const FLAGS = {
  // What the warning about repeated subjects advises. The guides' steps take the samples as they are.
  repeated: ["--sum-by", "ind"],
  pseudobulk: ["--where", "type!=doublet", "--sum-by", "ind,type", "--min-cells", "3"],
};
const LIMIT_TABLES = 400;
const COLUMNS = { deseq2: ["log2FoldChange", "padj"], edger: ["logFC", "FDR"], limma: ["logFC", "adj.P.Val"] };

/** How often the ready analyses are wrong on simulated experiments, beside the steps of each package's guide. */
export async function calibration() {
  console.log(`${"".padEnd(22)}${"false discovery rate".padEnd(32)}${"power".padEnd(18)}wrong signs`);
  console.log(`${"".padEnd(22)}${"wrapr".padEnd(17)}${"guide".padEnd(15)}${"wrapr    guide".padEnd(18)}wrapr`);
  for (const [name, params] of Object.entries(EXPERIMENTS)) {
    if (process.env.EXPERIMENTS?.split(",").includes(name) === false) continue;
    const count = FEWER_ROUNDS[name] ?? ROUNDS;
    mkdirSync(join(FOLDER, name));
    run(["Rscript", "--vanilla", here("scripts/experiments.R"), name, String(count)]);
    const rounds = Array.from({ length: count }, (_, i) => `${i + 1}.csv`);
    const inputs = [...rounds.map((file) => `${name}/${file}`), "--meta-in", `${name}/sheet.csv`];
    for (const tool of name === "mixed" ? ["limma"] : Object.keys(COLUMNS)) {
      const flags = [...params.flatMap((param) => ["-p", param]), ...(FLAGS[name] ?? [])];
      const batch = (...more) => wrapr("batch", tool, ...inputs, ...flags, ...more, "--out-dir", `${name}/${tool}`);
      const refused = countRefusals(batch(), join(FOLDER, name, tool), rounds);
      // The refusals advise this.
      if (refused > 0 && tool === "limma") run(batch("-p", "rarefy=true"));
      run(rscript("guides.R", tool, name, String(count)));
      const theirs = await score(name, `${tool}-guide`, tool, rounds);
      const label = `${name}, ${tool}`.padEnd(22);
      if (refused > 0) console.log(`${label}${`${refused} refused`.padEnd(17)}${percent(theirs.fdr)}`);
      if (refused > 0 && tool !== "limma") continue;
      const ours = await score(name, tool, tool, rounds);
      const verdict = ours.fdr <= theirs.fdr ? "met" : "MISSED";
      const cells = [`${percent(ours.fdr)} (${percent(ours.error)})`.padEnd(17), percent(theirs.fdr).padEnd(15)];
      const powers = [ours, theirs].map(({ power }) => percent(power).padEnd(9));
      console.log(
        `${refused > 0 ? "  rarefied".padEnd(22) : label}${cells.join("")}${powers.join("")}${`${ours.wrong} of ${ours.found}`.padEnd(14)}target <= guide: ${verdict}`,
      );
    }
  }
  await setCalibration();
}

/** How often each tool is wrong on tables without an effect, by whether wrapr accepts or refuses them. */
export function limits() {
  console.log(run(["Rscript", "--vanilla", here("scripts/limits.R"), here("../bridge"), String(LIMIT_TABLES)]).stdout);
}

/** How often the check of labels finds a swap, and how often it is wrong. REAL_STUDIES names a folder of studies. */
export function swaps() {
  const real = process.env.REAL_STUDIES ? [resolve(process.env.REAL_STUDIES)] : [];
  console.log(run(["Rscript", "--vanilla", here("scripts/swaps.R"), here("../bridge"), ...real]).stdout);
}

/** Runs a batch, whose jobs may fail only by a refusal. */
function countRefusals(batch, folder, rounds) {
  try {
    run(batch);
  } catch (error) {
    if (!error.message.includes("false hits")) throw error;
  }
  return rounds.filter((file) => !existsSync(join(folder, file))).length;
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
    // Of the types of cell, only T has an effect.
    const types = table.columnNames.includes("type") ? table.column("type") : [];
    const hits = [...fdrs.keys()]
      .filter((row) => fdrs[row] < ALPHA)
      .map((row) =>
        types[row] === "B" ? 0 : folds[row] * truth[Number.parseInt(table.rowNames[row].slice(1), 10) - 1],
      );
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
