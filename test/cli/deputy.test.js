import { readdirSync, statSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { COUNTS, EXAMPLE, eventually, isRunning, needing, rscript, workspace } from "../support/index.js";

const SLOW = 'cat(Sys.getpid()); write_output(read_counts()); while (!file.exists("go")) Sys.sleep(0.02)';

/** A workspace whose server has a deputy that listens. */
async function open(files, env) {
  const home = `${workspace().dir}/${"deep".repeat(30)} er`;
  const all = { "s.R": "cat('ran')", "slow.R": SLOW, "c.csv": COUNTS, ...files };
  const space = workspace(all, { WRAPR_HOME: home, WRAPR_WARM: "1", ...env });
  onTestFinished(() => space.wrapr("server stop"));
  const status = async () => JSON.parse((await space.wrapr("server status --json")).stdout).servers[0];
  const listens = () => readdirSync(`${home}/run`).some((name) => name.endsWith(".deputy"));
  const summon = async () => {
    await space.wrapr("run s.R");
    await eventually(listens).toBe(true);
    return (await status()).deputy;
  };
  const begin = async (env) => {
    const child = space.wrapr("run slow.R c.csv o.csv", { env });
    const r = Number(await new Promise((resolve) => child.stdout.once("data", resolve)));
    return { child, r };
  };
  const { pid } = await summon();
  return { ...space, pid, status, listens, summon, begin, jobs: async () => (await status()).deputy.jobs };
}

needing("R linux", "the warm server's deputy", () => {
  test("says, writes and returns what the command itself does", async () => {
    const space = await open({
      "fails.R": 'cat("out"); message("err"); warning("odd")\nstop("no good")',
      "loud.R": 'for (i in 1:3000) cat(strrep("é", 500), i, "\\n"); quit(status = 3)',
      "bad.csv": "gene,a,b\ng1,1,2\ng2,3,4x\n",
    });
    const lines = [
      `run pseudocount ${EXAMPLE.counts} --meta-in ${EXAMPLE.samples} -p pseudocount=0.5`,
      "run pseudocount c.csv o.tsv; cat o.tsv; rm o.tsv",
      "run pseudocount c.csv o.xlsx && wrapr merge o.xlsx",
      "run pseudocount c.csv >/dev/full",
      "run fails.R",
      "run fails.R 2>&1 --shut-up",
      "run loud.R | (sleep 0.3; cat)",
      "run loud.R",
      "run pseudocount bad.csv o.csv",
      "run pseudocount c.csv -p pseudocont=1",
      "run s.R c.csv o.csv --json c.csv",
    ];
    const outcomes = async (env) => {
      const all = [];
      for (const line of lines) {
        const { stdout, stderr, exitCode } = await space.sh(`wrapr ${line}`, { env });
        all.push({ line, stdout, stderr, exitCode });
      }
      return all;
    };
    await space.sh("wrapr run s.R; wrapr run s.R");
    const own = await outcomes({ WRAPR_WARM_DEPUTY: "0" });
    const before = await space.jobs();
    expect(await outcomes({})).toEqual(own);
    expect(own.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0, 1, 1, 1, 0, 3, 2, 2, 2]);
    expect(await space.jobs()).toBeGreaterThanOrEqual(before + 8);
    expect(space.leftovers()).toEqual([]);
  });

  test("takes each caller's folder, variables and mask, and keeps none of them", async () => {
    const code = 'cat(basename(getwd()), Sys.getenv("GIVEN", "none")); write_output(read_counts())';
    const space = await open({ "env.R": code, "sub/c.csv": "gene,a,b\nh1,5,6\nh2,7,8\n" });
    const first = await space.sh("cd sub; umask 077; GIVEN='a b' wrapr run ../env.R c.csv o.csv");
    const second = await space.sh("umask 022; wrapr run env.R c.csv o.csv");
    expect([first.stdout, second.stdout, await space.jobs()]).toEqual(["sub a b", "work none", 2]);
    expect([space.read("sub/o.csv"), space.read("o.csv")]).toEqual([space.read("sub/c.csv"), COUNTS]);
    expect(["sub/o.csv", "o.csv"].map((name) => statSync(space.path(name)).mode & 0o777)).toEqual([0o600, 0o644]);
  });

  test("leaves to the command whatever needs its descriptors, or its Node", async () => {
    const space = await open({
      "stdin.R": 'cat(readLines("stdin"))',
      "s.sh": "cat",
      "params.R": "cat(params$x)",
      "same.R": "write_output(read_counts())",
    });
    const cases = {
      "wrapr run same.R - < c.csv": COUNTS,
      "wrapr run same.R /dev/stdin < c.csv": COUNTS,
      "wrapr run same.R <(cat c.csv)": COUNTS,
      "wrapr run same.R /proc/self/fd/7 7< c.csv": COUNTS,
      "ln -s /dev/fd/0 in.csv; wrapr run same.R in.csv < c.csv": COUNTS,
      "wrapr run same.R c.csv /dev/fd/5 5>&1": COUNTS,
      "ln -s /dev/stdout out.csv; wrapr run same.R c.csv out.csv | cat": COUNTS,
      "mkfifo p.R; echo 'cat(1)' > p.R & wrapr run p.R": "1",
      "echo '{\"x\": 4}' | wrapr run params.R --params-in -": "4",
      "echo said | wrapr run -q stdin.R": "said",
      "echo said | wrapr run s.sh": "said\n",
      "NODE_OPTIONS=--max-old-space-size=900 wrapr run s.R": "ran",
    };
    for (const [line, stdout] of Object.entries(cases))
      expect({ line, ...(await space.sh(line)) }).toMatchObject({ line, stdout, exitCode: 0 });
    expect((await space.status()).deputy).toMatchObject({ pid: space.pid, jobs: 0 });
  });

  test("leaves to the command a conda environment that runs scripts to activate", async () => {
    const space = await open({ "e/conda-meta/history": "", "e/etc/conda/activate.d/a.sh": "printf x >> activated" });
    space.write("e/bin/Rscript", `#!/bin/sh\nexec ${rscript("cat(R.home('bin'))")}/Rscript "$@"`, 0o755);
    const { stdout } = await space.wrapr("run s.R --conda ./e");
    expect([stdout, space.read("activated"), await space.jobs()]).toEqual(["ran", "x", 0]);
  });

  test("gives a job that has to run cold an empty input", async () => {
    const space = await open({ "cat.R": 'system("cat"); cat("ran")' }, { WRAPR_WARM_PARENTS: "1" });
    const { child } = await space.begin({ WRAPR_WARM_DEPUTY: "0" });
    const cold = await space.wrapr("run cat.R --timeout 60", { input: "unseen" });
    space.write("go", "");
    await child;
    expect(cold).toMatchObject({ exitCode: 0, stdout: "ran", stderr: expect.stringContaining("running cold") });
  });

  test("ends after a run whose folder it cannot remove, so that the watchdog does", async () => {
    const code = 'd <- tempfile(); dir.create(d); file.create(file.path(d, "f")); invisible(Sys.chmod(d, "500"))';
    const space = await open({ "locked.R": code });
    // Root may remove anything, unless it gives up that right.
    const asUser = process.getuid() === 0 ? "setpriv --bounding-set=-dac_override " : "";
    const run = (script) => space.sh(`${asUser}"${process.execPath}" "$WRAPR" run ${script}`);
    await space.wrapr("server stop");
    await run("s.R");
    await eventually(space.listens).toBe(true);
    const { pid } = (await space.status()).deputy;
    expect((await run("locked.R")).exitCode).toBe(0);
    await eventually(() => [isRunning(pid), space.leftovers()]).toEqual([false, []]);
  });

  test("while it is busy, other commands run by themselves", async () => {
    const space = await open();
    const { child } = await space.begin();
    const others = await Promise.all([1, 2, 3].map(() => space.wrapr("run s.R", { all: true })));
    space.write("go", "");
    expect([others.map(({ all }) => all), (await child).exitCode]).toEqual([["ran", "ran", "ran"], 0]);
    expect([space.read("o.csv"), await space.jobs()]).toEqual([COUNTS, 1]);
  });

  test("of commands that come at once, each is run exactly once", async () => {
    const space = await open({ "log.R": 'cat(paste0(params$n, "\\n"), file = "log", append = TRUE)' });
    const numbers = Array.from({ length: 12 }, (_, i) => String(10 + i));
    await space.sh(`for n in ${numbers.join(" ")}; do wrapr run log.R -p n=$n & done; wait`);
    expect(space.read("log").trim().split("\n").sort()).toEqual(numbers);
    expect(await space.jobs()).toBeGreaterThan(0);
  });

  test.each([
    ["SIGINT", { exitCode: 130 }],
    ["SIGTERM", { exitCode: 143 }],
    ["SIGKILL", { signal: "SIGKILL" }],
  ])("%s to the command ends its run and leaves nothing, and another deputy follows", async (signal, end) => {
    const space = await open();
    const { child, r } = await space.begin();
    child.kill(signal);
    expect(await child).toMatchObject(end);
    await eventually(() => [isRunning(r), isRunning(space.pid), space.leftovers()]).toEqual([false, false, []]);
    expect(space.has("o.csv")).toBe(false);
    expect((await space.summon()).pid).not.toBe(space.pid);
  });

  test("a reader that leaves ends the run", async () => {
    const space = await open({ "yes.R": 'repeat cat("y\\n")' });
    expect((await space.sh("set -o pipefail; wrapr run yes.R | head -1; echo $?")).stdout).toBe("y\n141\n");
    await eventually(() => isRunning(space.pid)).toBe(false);
  });

  test("a run whose deputy is killed fails, and is not run again", async () => {
    const space = await open();
    const { child, r } = await space.begin();
    process.kill(space.pid, "SIGKILL");
    expect(await child).toMatchObject({
      exitCode: 1,
      stdout: `${r}`,
      stderr: expect.stringContaining("not run again"),
    });
    await eventually(() => [isRunning(r), space.leftovers()]).toEqual([false, []]);
    expect(space.has("o.csv")).toBe(false);
  });

  test("one that does not answer is passed over, and does not run the job when it wakes", async () => {
    const space = await open({ "log.R": 'cat("x", file = "log", append = TRUE)' });
    process.kill(space.pid, "SIGSTOP");
    const passedOver = await space.wrapr("run log.R", { all: true }).finally(() => process.kill(space.pid, "SIGCONT"));
    expect(passedOver).toMatchObject({ exitCode: 0, all: "" });
    await eventually(async () => (await space.wrapr("run s.R")) && space.jobs()).toBeGreaterThan(0);
    expect(space.read("log")).toBe("x");
  });

  test("it finishes its run when the server is stopped, and ends with a server that is killed", async () => {
    const space = await open();
    const { child } = await space.begin();
    await space.wrapr("server stop");
    space.write("go", "");
    expect([(await child).exitCode, space.read("o.csv")]).toEqual([0, COUNTS]);
    await eventually(() => isRunning(space.pid)).toBe(false);
    const { pid } = await space.summon();
    process.kill((await space.status()).pid, "SIGKILL");
    await eventually(() => [isRunning(pid), space.listens()]).toEqual([false, false]);
  });

  test("it draws progress on the caller's terminal", async () => {
    const space = await open({ "bar.R": 'write_progress(1, 4, "fitting"); Sys.sleep(1)' });
    const { stdout } = await space.sh(`script -qec '"${process.execPath}" "$WRAPR" run bar.R' /dev/null`);
    expect([stdout, await space.jobs()]).toEqual([expect.stringMatching(/\[#+-+\] .*1\/4 bar.R: fitting/), 1]);
  });

  test("failed runs leave it no open files", async () => {
    const space = await open({ "bad.csv": "gene,a,b\ng1,1,2\ng2,3,4x\n", "bad.csv.gz": Buffer.from([31, 139, 8, 0]) });
    const descriptors = async () => {
      await space.sh("for name in c.csv bad.csv bad.csv.gz; do wrapr run pseudocount $name o.csv.gz; done");
      await eventually(space.listens).toBe(true);
      return readdirSync(`/proc/${space.pid}/fd`).length;
    };
    const first = await descriptors();
    for (let round = 0; round < 3; round++) await descriptors();
    await eventually(() => readdirSync(`/proc/${space.pid}/fd`).length).toBeLessThanOrEqual(first);
  });
});
