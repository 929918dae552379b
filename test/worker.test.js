import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "./support/index.js";

const LIBRARY = new URL("../dist/index.js", import.meta.url);

// The main thread takes the descriptors that the worker has freed, and looks at them when that has ended.
const PROGRAM = `
import { fstatSync, openSync } from "node:fs";
import { once } from "node:events";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { RSession, runBatch, wrapr } from "${LIBRARY}";

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url));
  const [results] = await once(worker, "message");
  const fds = Array.from({ length: 40 }, () => openSync("c.csv"));
  worker.postMessage("go");
  await once(worker, "exit");
  console.log(...results, fds.filter((fd) => fstatSync(fd).isFile()).length);
} else {
  const R = await RSession.start();
  const sums = await Promise.all(Array.from({ length: 2000 }, (_, i) => R.call("sum", [i, 1])));
  await R.close();
  const { stdout } = await wrapr("cat(ncol(read_counts())); write_output(read_counts())", { counts: "in", outputFn: "out" });
  const jobs = [{ name: "a" }, { name: "b" }];
  const { success } = await runBatch("pseudocount", { jobs: jobs.map((job) => ({ ...job, counts: "c.csv" })), outDir: "o" });
  parentPort.postMessage([sums.at(-1), stdout, success]);
  await once(parentPort, "message");
}`;

needing("R linux", "in a worker thread", () => {
  test("sessions, runs and batches work, and no descriptor is closed twice", async () => {
    const space = workspace({ "main.mjs": PROGRAM, "c.csv": COUNTS });
    const run = await space.sh("mkfifo in out; cat c.csv > in & cat out > copy.csv & node main.mjs; wait");
    expect([run.stdout, run.stderr, space.read("copy.csv")]).toEqual(["2000 2 true 40\n", "", COUNTS]);
  });
});
