import { renameSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { studySpace } from "../study/support.js";
import { eventually, needing, ROOT, rscript, WRAPR, workspace } from "../support/index.js";

const SCRIPT = `name <- basename(out.fn); cat(name, "", file = "ran", append = TRUE)
while (file.exists(paste0("hold-", name))) Sys.sleep(0.1)
write_output(runif(1)); write_params(as.list(Sys.getenv(c("SLURM_ARRAY_JOB_ID", "SLURM_CPUS_PER_TASK", "SLURM_MEM_PER_NODE", "SLURM_JOB_NAME"))))`;

needing("R slurmctld munged ip namespaces", "a batch on real Slurm", () => {
  let cluster;
  let inside;
  beforeAll(async () => {
    const home = workspace();
    cluster = home.exec("unshare", ["-n", "bash", `${ROOT}/test/batch/cluster.sh`], { stdin: "pipe" });
    await vi.waitUntil(() => home.has("slurmd.log"), 60_000);
    inside = (space, ...words) =>
      space.exec("nsenter", ["-n", "-t", String(cluster.pid), ...words], {
        env: { SLURM_CONF: home.path("slurm.conf"), ...space.variables },
      });
    await vi.waitUntil(async () => (await inside(home, "sinfo", "-h", "-o", "%T")).stdout === "idle\n", 60_000);
  });
  afterAll(() => {
    cluster.stdin.end();
    return cluster;
  });

  function open(names, files) {
    const space = {
      ...workspace({ "s.R": SCRIPT, "jobs.csv": `name\n${names.join("\n")}\n`, ...files }),
      variables: {},
    };
    const words = ["batch", "s.R", "--jobs-file", "jobs.csv", "--seed", "3"];
    const slurm = (...flags) =>
      inside(space, process.execPath, WRAPR, ...words, "--out-dir", "o %j 'x'", "--executor", "slurm", ...flags);
    return { ...space, words, slurm, queue: async () => (await inside(space, "squeue", "-h", "-o", "%i")).stdout };
  }

  test("runs a script with its own arguments", async () => {
    const space = open(["a", "b"], {
      "s.R": 'a <- commandArgs(TRUE); cat(a[1], nzchar(Sys.getenv("SLURM_JOB_ID")), file = a[2])',
    });
    expect((await space.slurm("--args", "'job {name}' {out}")).exitCode).toBe(0);
    expect(space.read("o %j 'x'/b.csv")).toBe("job b TRUE");
    expect((await space.slurm("--args", "'job {name}' {out}")).stdout).toContain("2 skipped");
  });

  test("runs a study's steps as tasks, and picks them up after a kill", async () => {
    const study = "counts: counts.tsv\nsamples: samples.csv\ncomparisons: []\ntransform: log\nsteps: [job.R]\n";
    const space = {
      ...studySpace(study, {
        "job.R": `hold <- Sys.getenv("WRAPR_HOLD"); cat("ran\\n", file = paste0(hold, ".log"), append = TRUE)
          while (file.exists(hold)) Sys.sleep(0.1)
          write_output(cbind(cpus = Sys.getenv("SLURM_CPUS_PER_TASK"), rows = nrow(read_results("samples"))))`,
        hold: "",
      }),
    };
    space.variables = { WRAPR_HOLD: space.path("hold") };
    const words = [process.execPath, WRAPR, "study", "study.yaml", "--executor", "slurm", "--cpus", "2"];
    const killed = inside(space, ...words);
    await eventually(() => space.has("hold.log")).toBe(true);
    killed.kill("SIGKILL");
    expect((await killed).stderr).toContain("submitted 3 jobs in 3 tasks");
    rmSync(space.path("hold"));
    expect(await inside(space, ...words)).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining("picking up Slurm job"),
    });
    expect([space.read("results/tables/job.csv"), space.read("hold.log")]).toEqual(["cpus,rows\n2,6\n", "ran\n"]);
    await space.study("-o", "local");
    expect(space.read("results/tables/normalized.csv")).toBe(space.read("local/tables/normalized.csv"));
  }, 120_000);

  test("keeps to MaxArraySize, passes resources on, and gives the results of a local run", async () => {
    const names = ["a", "b", "c", "d", "e"];
    const space = open(names);
    const run = await space.slurm(
      ..."--jobs-per-task 2 --partition short --time 5 --memory 500M --cpus 2 --sbatch-arg=--job-name=mine".split(" "),
    );
    expect(run).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(/5 jobs in 3 tasks as Slurm job \d+, \d+\n$/),
    });
    expect(space.json("o %j 'x'/e.params.json")).toMatchObject({
      SLURM_CPUS_PER_TASK: "2",
      SLURM_MEM_PER_NODE: "500",
      SLURM_JOB_NAME: "mine",
    });
    await space.wrapr([...space.words, "--out-dir", "local"]);
    expect(names.map((name) => space.read(`o %j 'x'/${name}.csv`))).toEqual(
      names.map((name) => space.read(`local/${name}.csv`)),
    );
    expect((await space.slurm()).stdout).toContain("5 skipped");
    expect((await space.slurm("--force", "--partition", "none")).stderr).toMatch(
      /sbatch did not take the batch.*invalid partition/is,
    );
  });

  test("detaches, is picked up, and reports a task that Slurm killed", async () => {
    const space = open(["a", "b"], { "hold-b.csv": "" });
    expect(await space.slurm("--detach")).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("2 pending") });
    await eventually(() => space.has("ran") && space.read("ran")).toBe("a.csv b.csv ");
    expect((await space.slurm("--detach")).stdout).toContain("1 ok, 1 pending");
    await inside(space, "scancel", (await space.queue()).trim());
    expect(await space.slurm()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/picking up[\s\S]*b: Slurm task \d+_0 ended \(CANCELLED\)/),
    });
    rmSync(space.path("hold-b.csv"));
    expect([(await space.slurm()).exitCode, space.read("ran")]).toEqual([0, "a.csv b.csv b.csv "]);
  });

  const OUT = "o %j 'x'";

  test("under --export=NONE runs the R that was planned, or fails", async () => {
    const space = open(["a"], {
      "s.R": 'write_params(as.list(Sys.getenv(c("OWN_R", "R_LIBS", "SECRET"))))',
      "lib/.keep": "",
    });
    const own = () =>
      space.write("bin/Rscript", `#!/bin/sh\nOWN_R=yes exec ${rscript("cat(R.home('bin'))")}/Rscript "$@"`, 0o755);
    own();
    Object.assign(space.variables, {
      PATH: `${space.path("bin")}:${process.env.PATH}`,
      R_LIBS: space.path("lib"),
      SECRET: "s",
    });
    expect(await space.slurm("--sbatch-arg=--export=NONE")).toMatchObject({ exitCode: 0 });
    expect(space.json(`${OUT}/a.params.json`)).toEqual({ OWN_R: "yes", R_LIBS: space.path("lib"), SECRET: "" });
    await space.slurm("--force", "--detach", "--sbatch-arg=--hold");
    rmSync(space.path("bin/Rscript"));
    await inside(space, "scontrol", "release", (await space.queue()).split("_")[0]);
    await eventually(space.queue).toBe("");
    own();
    expect(await space.slurm()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/planned for \S+bin\/Rscript, but this node would use/),
    });
  });

  test("a requeued task goes on where it was", async () => {
    const space = open(["a", "b"], { "hold-b.csv": "" });
    const run = space.slurm();
    await eventually(() => space.has("ran") && space.read("ran")).toBe("a.csv b.csv ");
    const task = (await space.queue()).trim();
    await inside(space, "scontrol", "requeue", task);
    await eventually(async () => (await inside(space, "squeue", "-h", "-o", "%T")).stdout).toBe("PENDING\n");
    rmSync(space.path("hold-b.csv"));
    await sleep(2000);
    await inside(space, "scontrol", "update", `JobId=${task}`, "StartTime=now");
    expect([await run, space.read("ran")]).toMatchObject([{ exitCode: 0 }, "a.csv b.csv b.csv "]);
  });

  test("waits for files that show late", async () => {
    const space = open(["a"], { "hold-a.csv": "" });
    await space.slurm("--detach");
    rmSync(space.path("hold-a.csv"));
    await eventually(space.queue).toBe("");
    const late = [`${OUT}/.wrapr-batch/jobs/a.json`, `${OUT}/a.csv`].map(space.path);
    for (const path of late) renameSync(path, `${path}.unseen`);
    const run = space.slurm();
    for (const path of late) await sleep(3000).then(() => renameSync(`${path}.unseen`, path));
    expect([await run, space.read("ran")]).toMatchObject([
      { exitCode: 0, stdout: expect.stringContaining("1 ok") },
      "a.csv ",
    ]);
  });

  // Several clusters need an accounting database, so here Slurm's commands are wrapped to play a second one.
  test("asks the cluster that sbatch has named", async () => {
    const space = open(["a"], { "hold-a.csv": "" });
    const real = 'PATH=$(echo "$PATH" | cut -d: -f2-) exec $(basename "$0") "$@"';
    space.write("bin/sbatch", `#!/bin/sh\necho "$(${real});far"`, 0o755);
    for (const name of ["squeue", "scancel"])
      space.write(
        `bin/${name}`,
        `#!/bin/sh\n[ "$1" = --clusters=far ] || exit 0\nshift; echo "CLUSTER: far"; ${real}`,
        0o755,
      );
    space.variables.PATH = `${space.path("bin")}:${process.env.PATH}`;
    await space.slurm("--detach");
    await eventually(() => space.has("ran")).toBe(true);
    expect((await space.slurm("--detach")).stdout).toContain("1 pending");
    const child = space.slurm();
    await new Promise((resolve) => child.stderr.once("data", resolve));
    child.kill("SIGINT");
    await child;
    delete space.variables.PATH;
    await eventually(space.queue).toBe("");
  });

  test("Ctrl-C cancels it, and defaults for squeue and scancel hide nothing", async () => {
    const space = open(["a"], { "hold-a.csv": "" });
    Object.assign(space.variables, { SQUEUE_PARTITION: "other", SQUEUE_NAMES: "other", SCANCEL_PARTITION: "other" });
    await space.slurm("--detach");
    expect((await space.slurm("--detach")).stdout).toContain("1 pending");
    const child = space.slurm();
    await new Promise((resolve) => child.stderr.once("data", resolve));
    await eventually(() => space.has("ran")).toBe(true);
    child.kill("SIGINT");
    expect((await child).exitCode).toBe(130);
    for (const name of Object.keys(space.variables)) delete space.variables[name];
    await eventually(space.queue).toBe("");
  });
});
