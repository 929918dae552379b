import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, here, median, pair, report, rscript, run, show, wrapr } from "./measure.js";

const COMPARISONS = { dextreated: "dex, treated, control", cellB: "cell, B, A", cellC: "cell, C, A" };
const STUDY = wrapr("study", "study.yaml", "-q");

function writeStudy(method, { title = "A study", sets = "sets.gmt" } = {}) {
  const comparisons = Object.entries(COMPARISONS).map(
    ([name, contrast]) => `  - {name: ${name}, contrast: [${contrast}]}`,
  );
  const inputs = ["counts: counts.csv", "samples: samples.csv", "genes: genes.csv", `sets: ${sets}`];
  const lines = [
    `title: ${title}`,
    ...inputs,
    `method: ${method}`,
    "design: ~ cell + dex",
    "comparisons:",
    ...comparisons,
  ];
  writeFileSync(join(FOLDER, "study.yaml"), `${lines.join("\n")}\n`);
}

function firstRun(method, ...flags) {
  rmSync(join(FOLDER, "results"), { recursive: true, force: true });
  writeStudy(method);
  return run([...STUDY, ...flags]);
}

function rerun(method, changes) {
  writeStudy(method, changes);
  return run(STUDY);
}

/** Throws unless each comparison has the same p-values on both sides, so that no figure is of unequal work. */
function checkSameGenes(column) {
  const read = (path, name) => {
    const [header, ...rows] = readFileSync(join(FOLDER, path), "utf8").replaceAll('"', "").trim().split("\n");
    const at = header.split(",").indexOf(name);
    return rows.map((row) => Number(row.split(",")[at]));
  };
  const theirs = Object.keys(COMPARISONS).flatMap((name) => read(`peer/${name}.csv`, "pvalue"));
  const agrees = (p, i) => Object.is(p, theirs[i]) || Math.abs(p - theirs[i]) < 1e-4;
  if (!read("results/tables/genes.csv", column).every(agrees)) throw new Error("the study and its peer differ");
}

function medians(rounds) {
  const middle = (name, key) => median(rounds.map((round) => round[name][key]));
  return Object.fromEntries(
    Object.keys(rounds[0]).map((name) => [
      name,
      { seconds: middle(name, "seconds"), megabytes: middle(name, "megabytes") },
    ]),
  );
}

function reportTime(what, ours, peer, target) {
  report(what, pair(ours, peer), ours.seconds / peer.seconds, target && ["<=", target]);
}

/** A study of the size of airway, with three comparisons and 50 sets. */
export function study() {
  run(["Rscript", "--vanilla", here("scripts/study-data.R"), "58000", "8"]);
  const ofEach = (step) => Object.keys(COMPARISONS).map((name) => [step, name]);
  const steps = [["qc"], ["normalized"], ["transformed"], ...["fit", "sets", "figures"].flatMap(ofEach)];
  const rounds = Array.from({ length: Number(process.env.ROUNDS ?? 3) }, () => ({
    oneCore: firstRun("deseq2", "-j", "1"),
    script: run(rscript("study.R", "deseq2", "all")),
    first: firstRun("deseq2"),
    unchanged: rerun("deseq2"),
    title: rerun("deseq2", { title: "Another" }),
    sets: rerun("deseq2", { sets: "other-sets.gmt" }),
    steps: { seconds: steps.reduce((sum, step) => sum + run(rscript("study.R", "deseq2", ...step)).seconds, 0) },
  }));
  checkSameGenes("pvalue");
  const { first, oneCore, script, steps: apart, unchanged, title, sets } = medians(rounds);
  reportTime("a study, over one R script", first, script, 1);
  reportTime("  with -j 1", oneCore, script);
  reportTime("  over one Rscript for each step", first, apart, 1 / 3);
  reportTime("unchanged, over the first run", unchanged, first, 0.1);
  reportTime("a new title", title, first);
  reportTime("new sets", sets, first);
}

export function largeStudy() {
  run(["Rscript", "--vanilla", here("scripts/study-data.R"), "58000", "500"]);
  const [first, script] = [firstRun("limma"), run(rscript("study.R", "limma", "all"))];
  checkSameGenes("P.Value");
  reportTime("500 samples with limma, over one R script", first, script);
  report("  its peak memory", pair(first, script, "megabytes"), first.megabytes / script.megabytes);
  report("  its report", `${show(statSync(join(FOLDER, "results/report.html")).size / 1e6)} MB`);
  reportTime("  unchanged, over the first run", rerun("limma"), first, 0.1);
  reportTime("  a new title", rerun("limma", { title: "Another" }), first);
}
