import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { call, RSession } from "wrapr-node";
import { here, median, report, rscript, run, show } from "./measure.js";

const ADD = here("scripts/add.R");

/** The median time of one, in milliseconds. */
async function each(count, action) {
  const times = [];
  for (let i = 0; i < count; i++) {
    const start = performance.now();
    await action(i);
    times.push(performance.now() - start);
  }
  return median(times);
}

/** These two are in no Debian package, and go into a folder of the benchmark's own. */
function installPeers() {
  const cwd = here(".peers");
  mkdirSync(`${cwd}/library`, { recursive: true });
  writeFileSync(`${cwd}/package.json`, "{}");
  if (!existsSync(`${cwd}/node_modules/r-integration`))
    execFileSync("npm", ["install", "--ignore-scripts", "r-integration"], { cwd });
  if (!existsSync(`${cwd}/library/mirai`))
    execFileSync("Rscript", ["-e", 'install.packages("mirai", lib = "library")'], { cwd });
}

export async function calls() {
  installPeers();
  const R = await RSession.start({ scripts: [ADD] });
  const together = () => Promise.all(Array.from({ length: 10_000 }, (_, i) => R.call("add", [i, 1])));
  const [single, pipelined] = [await each(5000, (i) => R.call("add", [i, 1])), (await each(5, together)) / 10_000];
  const peers = JSON.parse(run(["env", `R_LIBS=${here(".peers/library")}`, ...rscript("calls.R")]).stdout);
  const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import rpy2"]).status === 0);
  if (!python) throw new Error("this section needs Python with rpy2");
  const rpy2 = Number(run([python, here("peers/calls.py")]).stdout);
  const integration = createRequire(here(".peers/"))("r-integration");
  const fresh = await each(5, () => integration.callMethod(ADD, "add", { a: 2, b: 3 }));
  const against = (what, ours, peer, target) =>
    report(what, `${show(ours)} ms against ${show(peer)} ms`, peer / ours, target);
  against("a call, faster than callr's r_session by", single, peers.callr, [">=", 80]);
  against("a call, faster than mirai by", single, peers.mirai);
  against("a call, faster than rpy2 by", single, rpy2);
  against("a call, faster than r-integration by", single, fresh);
  against("10,000 calls together, faster than rpy2 by", pipelined, rpy2, [">=", 1]);
  against("a one-shot call, faster than r-integration by", await each(5, () => call(ADD, "add", [2, 3])), fresh);

  const doubles = Float64Array.from({ length: 1e7 }, (_, i) => i / 7);
  const bulk = await each(7, () => R.call("identity", [doubles], { typed: true }));
  report(
    "10 million doubles, against writeBin and readBin",
    `${show(bulk)} ms against ${show(peers.file)} ms`,
    bulk / peers.file,
    ["<=", 3],
  );

  for (let done = 10_000; done <= 100_000; done += 10_000) {
    await together();
    if (done !== 10_000 && done !== 100_000) continue;
    globalThis.gc();
    report(
      `memory after ${done} more calls`,
      `JS heap ${show(process.memoryUsage().heapUsed / 1e6)} MB, R ${show(await R.eval("sum(gc()[, 2])"))} MB`,
    );
  }
  await R.close();
}
