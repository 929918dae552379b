import { spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const FOLDER = mkdtempSync(join(tmpdir(), "wrapr-bench-"));
export const wrapr = (...words) => [process.execPath, here("../bin/wrapr.js"), ...words];
export const rscript = (name, ...words) => ["Rscript", "--vanilla", here(`peers/${name}`), ...words];

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs a command in the benchmark's folder. GNU time gives the peak memory of its largest process. */
export function run(command) {
  const timed = process.platform === "linux" && existsSync("/usr/bin/time");
  const [file, ...args] = timed ? ["/usr/bin/time", "-f", "%M", "-o", "peak", ...command] : command;
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(file, args, { cwd: FOLDER, encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  return { seconds, stdout, megabytes: timed ? Number(readFileSync(join(FOLDER, "peak"), "utf8")) / 1024 : Number.NaN };
}

/** The medians of commands that take turns, after one round that is not counted. */
export function race(commands, rounds, { warmUp = true, beforeRound, pauseSeconds = 0 } = {}) {
  if (warmUp) commands.forEach(run);
  const results = Array.from({ length: rounds }, () => {
    beforeRound?.();
    return commands.map((command) => {
      // A virtual machine gives freed memory back to its host within seconds, and one that comes sooner gets it cheaply.
      if (pauseSeconds > 0) spawnSync("sleep", [String(pauseSeconds)]);
      return run(command);
    });
  });
  const middle = (i, key) => median(results.map((round) => round[i][key]));
  return commands.map((_, i) => ({ seconds: middle(i, "seconds"), megabytes: middle(i, "megabytes") }));
}

export function show(value) {
  return String(Number(value.toPrecision(3)));
}

/** One line of the results. A target is [sign, bound]. */
export function report(what, figures, ratio, target) {
  const met = target && (target[0] === "<=" ? ratio <= target[1] : ratio >= target[1]);
  const verdict = target ? `  target ${target.join(" ")}: ${met ? "met" : "MISSED"}` : "";
  console.log(`${what.padEnd(48)} ${figures.padEnd(34)} ${ratio === undefined ? "" : `${show(ratio)} x`}${verdict}`);
}

/** Simulated counts: each gene has its own level, and about a third of the cells are zero. */
export function simulate(name, rows, columns, { fractions = false, seed = 1, depth = 1 } = {}) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const fd = openSync(join(FOLDER, name), "w");
  writeFileSync(fd, `gene_id,${Array.from({ length: columns }, (_, j) => `${j % 2 ? "treated" : "control"}${j}`)}\n`);
  for (let i = 0; i < rows; i++) {
    const level = depth * Math.exp(11 * random() - 3.5);
    const cells = Array.from({ length: columns }, () => level * (0.4 + 1.2 * random()));
    writeFileSync(
      fd,
      `ENSG${String(i).padStart(11, "0")},${cells.map((cell) => (fractions ? cell.toFixed(3) : Math.floor(cell)))}\n`,
    );
  }
  closeSync(fd);
  return name;
}

/** Throws unless two outputs hold the same numbers, so that no figure is of unequal work. */
export async function checkSame(ours, theirs) {
  const { compareTables, readTable } = await import("wrapr-node");
  const [a, b] = await Promise.all([ours, theirs].map((name) => readTable(join(FOLDER, name))));
  if (!compareTables(a, b, { tolerance: 1e-12 }).equal) throw new Error(`${ours} and ${theirs} differ`);
}

/** The sheet for simulated counts. */
export function writeSamples(count) {
  const samples = Array.from({ length: count }, (_, j) => (j % 2 ? `treated${j},treated\n` : `control${j},control\n`));
  writeFileSync(join(FOLDER, "samples.csv"), `sample,condition\n${samples.join("")}`);
}

export function pair(ours, peer, key = "seconds") {
  const unit = key === "seconds" ? "s" : "MB";
  return `${show(ours[key])} ${unit} against ${show(peer[key])} ${unit}`;
}
