import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkSame, FOLDER, here, race, report, rscript, run, show, simulate, wrapr } from "./measure.js";

const pair = (ours, peer, key, unit) => `${show(ours[key])} ${unit} against ${show(peer[key])} ${unit}`;

/** A script written for detk, against Rscript doing the same. */
export async function runs() {
  for (const [rows, columns, rounds, bound] of [
    [20, 4, 31, 1.6],
    [60_000, 24, 21, 1.15],
  ]) {
    const counts = simulate("counts.csv", rows, columns);
    const [ours, peer] = race(
      [wrapr("run", here("scripts/read-csv.R"), counts, "a.csv"), rscript("read-csv.R", counts, "b.csv")],
      rounds,
    );
    await checkSame("a.csv", "b.csv");
    report(
      `read.csv, ${rows} x ${columns}, against Rscript`,
      pair(ours, peer, "seconds", "s"),
      ours.seconds / peer.seconds,
      ["<=", bound],
    );
  }
}

/** The helpers, against data.table. */
export async function tables() {
  const cases = [
    ["60000 x 240", () => simulate("counts.csv", 60_000, 240), true],
    ["60000 x 240, gzipped", () => run(["gzip", "-f", "counts.csv"]) && "counts.csv.gz"],
    ["60000 x 24", () => simulate("counts.csv", 60_000, 24)],
    ["60000 x 240, fractions", () => simulate("counts.csv", 60_000, 240, { fractions: true })],
  ];
  for (const [name, make, hasTarget] of cases) {
    const counts = make();
    const tuning = ["env", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1"];
    const peers = [
      rscript("data-table.R", counts, "b.csv"),
      [...tuning, ...rscript("data-table-tuned.R", counts, "c.csv")],
    ];
    const [ours, peer, tuned] = race([wrapr("run", "pseudocount", counts, "a.csv"), ...peers], hasTarget ? 11 : 5);
    await checkSame("a.csv", "b.csv");
    report(
      `${name}, against data.table`,
      pair(ours, peer, "seconds", "s"),
      ours.seconds / peer.seconds,
      hasTarget && ["<=", 0.8],
    );
    report(
      "  peak memory of one process",
      pair(ours, peer, "megabytes", "MB"),
      ours.megabytes / peer.megabytes,
      hasTarget && ["<=", 1],
    );
    report("  against data.table, tuned", pair(ours, tuned, "seconds", "s"), ours.seconds / tuned.seconds);
    report("  peak memory of one process", pair(ours, tuned, "megabytes", "MB"), ours.megabytes / tuned.megabytes);
  }
}

/** Time and memory as the matrix grows, as multiples of the first size's. */
export function scaling() {
  let first;
  for (const columns of [240, 600, 1200, 2400]) {
    // At this depth the largest file is past V8's longest string, of 537 MB.
    const counts = simulate("counts.csv", 60_000, columns, { depth: 30 });
    const [result] = race([wrapr("run", "pseudocount", counts, "a.csv")], 3, { warmUp: false });
    first ??= result;
    const megabytes = `${show(result.megabytes)} MB (${show(result.megabytes / first.megabytes)} x)`;
    report(
      `60000 x ${columns} (${columns / 240} x the cells, ${show(statSync(join(FOLDER, counts)).size / 1e6)} MB)`,
      `${show(result.seconds)} s, ${megabytes}`,
      result.seconds / first.seconds,
    );
  }
  for (const name of ["counts.csv", "a.csv"]) rmSync(join(FOLDER, name));
}
