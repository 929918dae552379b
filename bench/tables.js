import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkSame, FOLDER, here, pair, race, report, rscript, run, show, simulate, wrapr } from "./measure.js";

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
    report(`read.csv, ${rows} x ${columns}, against Rscript`, pair(ours, peer), ours.seconds / peer.seconds, [
      "<=",
      bound,
    ]);
  }
  const churn = here("scripts/churn.R");
  const [ours, peer] = race([wrapr("run", churn), ["Rscript", "--vanilla", churn]], 7);
  report("a script that churns objects, against Rscript", pair(ours, peer), ours.seconds / peer.seconds, ["<=", 1.15]);
  report("  peak memory of one process", pair(ours, peer, "megabytes"), ours.megabytes / peer.megabytes, ["<=", 1.15]);
}

const ON_INTEGERS = { 1: "add-to-integers.R", "1L": "add-whole.R" };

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
    const others = hasTarget ? Object.entries(ON_INTEGERS) : [];
    const [ours, peer, tuned, ...onIntegers] = race(
      [
        wrapr("run", "pseudocount", counts, "a.csv"),
        ...peers,
        ...others.map(([, script]) => wrapr("run", here(`scripts/${script}`), counts, `${script}.csv`)),
      ],
      hasTarget ? 21 : 7,
    );
    for (const other of ["b.csv", "c.csv"]) await checkSame("a.csv", other);
    compare(`${name}, against tuned data.table`, ours, tuned, hasTarget && ["<=", 1]);
    compare("  against its defaults", ours, peer);
    for (const [i, [added, script]] of others.entries()) {
      await checkSame(`${script}.csv`, "c.csv");
      compare(`  read_counts() + ${added}, against tuned data.table`, onIntegers[i], tuned);
    }
  }
}

function compare(what, ours, peer, target) {
  report(what, pair(ours, peer), ours.seconds / peer.seconds, target);
  report("    peak memory of one process", pair(ours, peer, "megabytes"), ours.megabytes / peer.megabytes, target);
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
