import { join } from "node:path";
import { RSession, readCounts, readTable, runBatch, WrapR, writeTable } from "wrapr-node";
import { FOLDER, median, report, run, show, simulate } from "./measure.js";

/** The longest time for which a timer had to wait while the work went on. */
async function longestStall(work) {
  let [last, longest] = [performance.now(), 0];
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work().finally(() => clearInterval(timer));
  tick();
  return longest;
}

/** How long the library's calls keep a service's event loop from its other requests. */
export async function loop() {
  const at = (name) => join(FOLDER, name);
  const counts = at(simulate("counts.csv", 60_000, 240));
  const fractions = at(simulate("fractions.csv", 60_000, 240, { fractions: true }));
  run(["gzip", "-k", "-f", "-1", "counts.csv"]);
  const [table, narrow] = await Promise.all(
    [counts, at(simulate("narrow.csv", 60_000, 24))].map((path) => readCounts(path)),
  );
  const numbers = Array.from({ length: 3e6 }, (_, i) => i / 2);
  const R = await RSession.start();
  const script = (options) => new WrapR("pseudocount", options).execute();
  const calls = {
    "WrapR, file to Table": () => script({ counts }),
    "WrapR, file to file": () => script({ counts, outputFn: at("a.csv") }),
    "WrapR, fractions": () => script({ counts: fractions, outputFn: at("a.csv") }),
    "WrapR, gzip to gzip": () => script({ counts: `${counts}.gz`, outputFn: at("a.csv.gz") }),
    "WrapR, Table to .rds": () => script({ counts: table, outputFn: at("a.rds") }),
    runBatch: () => runBatch("pseudocount", { counts: [counts, fractions], outDir: at("batch"), force: true }),
    readCounts: () => readCounts(counts),
    "readCounts, transposed": () => readCounts(counts, { transpose: true, onNotice() {} }),
    readTable: () => readTable(fractions),
    writeTable: () => writeTable(table, at("a.csv")),
    "writeTable, .xlsx of 60000 x 24": () => writeTable(narrow, at("a.xlsx")),
    "readCounts, that .xlsx": () => readCounts(at("a.xlsx")),
    "RSession, a Table there and back": () => R.call("identity", [table]),
    "RSession, 1 million doubles back": () => R.eval("runif(1e6)"),
    "RSession, 14 million doubles back": () => R.eval("runif(14.4e6)"),
    "RSession, 3 million plain numbers there": () => R.call("length", [numbers]),
  };
  for (const [what, work] of Object.entries(calls)) {
    const stalls = [];
    for (let round = 0; round < 3; round++) stalls.push(await longestStall(work));
    report(what, `stalls for ${show(median(stalls))} ms`, median(stalls) / 100, ["<=", 1]);
  }
  await R.close();
}
