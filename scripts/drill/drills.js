import assert from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { table } from "./lane.js";

const [EARLIER, EXPECTED] = [table(1), table(5)];
const SESSION = fileURLToPath(new URL("session.js", import.meta.url));
const JOBS = ["c0", "c1", "c2"];

function start(lane, flags, out = "out/c0.csv") {
  return lane.wrapr("run", lane.pick(["helpers.R", "plain.R"]), "c0.csv", out, "-p", "add=5", ...flags);
}

function startBatch(lane, script) {
  return lane.wrapr(
    "batch",
    script,
    ...JOBS.map((name) => `${name}.csv`),
    "--out-dir",
    "out",
    "-j",
    "2",
    "-p",
    "add=5",
  );
}

/** A successful run must leave the new output; a failed one, the complete old or new one. Returns whether it failed. */
async function checkRun(lane, run, names = ["c0"]) {
  const { status, stderr } = await run.ended;
  for (const name of names) {
    const output = lane.read(`out/${name}.csv`);
    assert.ok(
      output === EXPECTED || (status !== 0 && output === EARLIER),
      `status ${status} with a wrong or partial ${name}.csv: ${stderr}`,
    );
  }
  return status !== 0;
}

/** Signals one of the targets at a random moment. */
async function killOne(lane, { child }, targets, withinMs) {
  const target = lane.pick(targets);
  const signal =
    target === "command"
      ? lane.pick(["SIGKILL", "SIGTERM", "SIGINT"])
      : target === "R"
        ? lane.pick(["SIGKILL", "SIGSEGV", "SIGTERM"])
        : "SIGKILL";
  await lane.pause(withinMs);
  if (target === "all") {
    // Kills everything, as a scheduler does, so that only the next run can clean up.
    lane.signal([...lane.pidsOf("watchdog"), ...lane.processes().map(({ pid }) => pid)], signal);
  } else if (target === "command") child.kill(signal);
  else lane.signal(lane.pidsOf(target).slice(0, 1), signal);
}

async function killRun(lane, flags, targets, withinMs) {
  const run = start(lane, flags);
  await killOne(lane, run, targets, withinMs);
  return checkRun(lane, run);
}

/** After any fault, the same command must finish the batch. */
async function faultBatch(lane, fault) {
  const script = lane.pick(["helpers.R", "plain.R"]);
  const failed = await fault(() => startBatch(lane, script));
  assert.equal(
    await checkRun(lane, startBatch(lane, script), JOBS),
    false,
    "the batch did not finish when it was run again",
  );
  return failed;
}

async function onFullDisk(lane, begin, names) {
  const disk = lane.pick(["out", "tmp"]);
  const free = lane.fill(disk, Math.round(lane.random() * 250_000));
  return checkRun(lane, begin(), names).finally(free);
}

/** A script run by exec or the shim prints its whole table, or fails. */
async function checkPrinted(lane, run) {
  const { status, stdout, stderr } = await run.ended;
  // Its R has the caller's TMPDIR, where a killed Rscript leaves its folder too.
  if (status !== 0) await lane.removeWhenIdle(/^Rtmp/);
  assert.ok(
    status !== 0 || stdout === `working\n${EXPECTED}`,
    `status ${status} with ${stdout.length} bytes printed: ${stderr}`,
  );
  return status !== 0;
}

/** Injects a kill, a full disk or a size limit. `check` returns whether the command failed. */
async function randomFault(lane, begin, check, targets, withinMs) {
  const kind = lane.pick(["kill", "full disk", "size limit"]);
  const bytes = Math.round(lane.random() * 300_000);
  if (kind === "size limit") return check(lane.limited(bytes, begin));
  if (kind === "full disk") {
    const free = lane.fill(lane.pick(["out", "tmp"]), bytes);
    return check(begin()).finally(free);
  }
  const run = begin();
  await killOne(lane, run, targets, withinMs);
  return check(run);
}

/** An output in another format, and a report, are whole or absent. */
async function checkFormats(lane, run, name) {
  const { status, stderr } = await run.ended;
  const [path, report] = [name, "r.html"].map((file) => join(lane.root, "out", file));
  assert.ok(status !== 0 || (existsSync(path) && existsSync(report)), `status 0 without its files: ${stderr}`);
  if (existsSync(report)) assert.ok(lane.read("out/r.html").endsWith("</html>\n"), "a partial report");
  if (existsSync(path))
    assert.equal(
      (await lane.wrapr("merge", "-q", path).ended).stdout.replace(/^\w*/, "gene"),
      EXPECTED,
      `a wrong ${name}`,
    );
  return status !== 0;
}

/**
 * A study is changed, and meets a fault as it runs again. Its report must not pass for that of other tables than those
 * beside it, the same command must finish it, and a file of the user's stays.
 */
async function faultStudy(lane) {
  const script = lane.pick(["helpers.R", "plain.R"]);
  const begin = (add) => {
    const steps = `steps: [{script: ${script}, name: sums, params: {add: ${add}}}]`;
    const lines = [
      `title: Plus ${add}`,
      "counts: c0.csv",
      "comparisons: []",
      "transform: false",
      "figures: false",
      steps,
    ];
    writeFileSync(join(lane.root, "study.yaml"), lines.join("\n"));
    return lane.wrapr("study", "study.yaml", "-o", "out/study");
  };
  const check = async (run) => {
    const { status, stderr } = await run.ended;
    const read = (name) =>
      existsSync(join(lane.root, "out/study", name)) ? lane.read(`out/study/${name}`) : undefined;
    const [report, sums] = [read("report.html"), read("tables/sums.csv")];
    const claimed = /<h1>Plus (\d)/.exec(report ?? "")?.[1];
    assert.ok(sums === undefined || sums === EARLIER || sums === EXPECTED, "a partial table");
    assert.ok(!report || report.endsWith("</html>\n"), "a partial report");
    assert.ok(
      !report || sums === table(Number(claimed)) || (!sums && report.includes("This study is incomplete")),
      "a report of other tables",
    );
    assert.ok(status !== 0 || (claimed === "5" && sums === EXPECTED), `status 0 without the new results: ${stderr}`);
    assert.equal(read("tables/mine.csv"), "mine", "a file of the user's was touched");
    return status !== 0;
  };
  assert.equal((await begin(1).ended).status, 0, "the first run failed");
  writeFileSync(join(lane.root, "out/study/tables/mine.csv"), "mine");
  const failed = await randomFault(lane, () => begin(5), check, ["R", "command", "command", "all"], 2500);
  assert.equal(await check(begin(5)), false, "the study did not finish when it was run again");
  const strays = readdirSync(join(lane.root, "out/study"), { recursive: true }).filter((name) =>
    /\.edited|\.wrapr-(?!study|batch)/.test(name),
  );
  assert.deepEqual(strays, [], "the study left files behind");
  return failed;
}

const MODES = [[], ["--warm"]];

/** Each returns whether its fault cut the work short. main.js relies on "crowd" being last. */
export const DRILLS = {
  "kill, cold": (lane) => killRun(lane, [], ["R", "R", "command", "command", "all"], 700),
  "kill, warm": (lane) => killRun(lane, ["--warm"], ["R", "command", "command"], 450),
  "kill the server": (lane) => killRun(lane, ["--warm"], ["server", "fork server", "waiting fork"], 450),
  "kill, batch": (lane) =>
    faultBatch(lane, async (begin) => {
      const run = begin();
      await killOne(lane, run, ["R", "R", "command", "all"], 1500);
      return checkRun(lane, run, JOBS);
    }),
  "full disk": (lane) => onFullDisk(lane, () => start(lane, lane.pick(MODES))),
  "full disk, batch": (lane) => faultBatch(lane, (begin) => onFullDisk(lane, begin, JOBS)),
  "size limit": (lane) =>
    checkRun(
      lane,
      lane.limited(Math.round(lane.random() * 250_000), () => start(lane, [])),
    ),
  async exec(lane) {
    const run = lane.wrapr("exec", ...lane.pick(MODES), "own.R", "c0.csv");
    await killOne(lane, run, ["R", "command"], 700);
    return checkPrinted(lane, run);
  },
  async shim(lane) {
    const run = lane.start(join(lane.root, "shim", "Rscript"), ["own.R", "c0.csv"]);
    await killOne(lane, run, ["R", "command", "server", "fork server"], 500);
    return checkPrinted(lane, run);
  },
  merge: (lane) =>
    randomFault(
      lane,
      () => lane.wrapr("merge", "samples", "-o", "out/c0.csv"),
      (run) => checkRun(lane, run),
      ["command", "all"],
      250,
    ),
  "formats and report"(lane) {
    const name = `o.${lane.pick(["xlsx", "rds", "tsv.gz"])}`;
    const begin = () =>
      lane.wrapr("run", "helpers.R", "c0.csv", `out/${name}`, "-p", "add=5", "--report", "out/r.html");
    return randomFault(lane, begin, (run) => checkFormats(lane, run, name), ["R", "command", "all"], 1200);
  },
  study: faultStudy,
  async "closed pipe"(lane) {
    const [out, stream] = [lane.pick(["-", "out/c0.csv"]), lane.pick(["stdout", "stderr"])];
    const run = start(lane, lane.pick(MODES), out);
    await lane.pause(500);
    run.child[stream].destroy();
    const { status, stdout } = await run.ended;
    assert.equal(status, 0, "a reader that left was taken for a failure");
    assert.ok(
      out === "-"
        ? EXPECTED.startsWith(stdout) && (stream === "stdout" || stdout === EXPECTED)
        : lane.read(out) === EXPECTED,
      "wrong output",
    );
    return out === "-" && stdout !== EXPECTED;
  },
  async "kill, session"(lane) {
    const run = lane.node([SESSION, lane.pick(["session", "pool"])]);
    await killOne(lane, run, ["R", "R", "command"], 1200);
    const { status, stdout, stderr } = await run.ended;
    assert.ok(
      status === null || (status === 0 && /^\d+ rejected\n$/.test(stdout)),
      `the session ended with ${status}: ${stderr}`,
    );
    return stdout !== "0 rejected\n";
  },
  async crowd(lane) {
    const flags = lane.pick(MODES);
    const runs = Array.from({ length: 50 }, (_, i) => {
      writeFileSync(join(lane.root, `out/${i}.csv`), EARLIER);
      return lane.wrapr("run", "helpers.R", "c0.csv", `out/${i}.csv`, "-p", "add=5", ...flags);
    });
    await killOne(lane, runs[0], ["command"], 3000);
    const failed = await Promise.all(runs.map((run, i) => checkRun(lane, run, [i])));
    assert.ok(!failed.slice(1).includes(true), "a job failed that was left alone");
    return failed[0];
  },
};
