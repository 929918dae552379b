import { expect, test } from "vitest";
import { execR, InputError, RExecutionError } from "wrapr-node";
import { eventually, installPackage, isRunning, needing, WRAPR } from "../support/index.js";
import { firstWord, open } from "./support.js";

for (const flag of ["--no-warm", "--warm"]) {
  needing("R linux", `exec ${flag}`, () => {
    test("shows the user's line after R's own message", async () => {
      const space = open({ "s.R": 'f <- function(x) {\n  log(x)\n}\nf("a")\n1\n', "bad.R": "1\nx y\n2\n" });
      const { stderr, exitCode } = await space.wrapr(`exec ${flag} s.R`);
      expect(exitCode).toBe(1);
      expect(stderr).toMatch(
        /^Error in log\(x\).*Execution halted\nwrapr: s.R failed at line 2: non-numeric.*\n {2}2 \| log\(x\)\n/s,
      );
      expect((await space.wrapr(`exec ${flag} bad.R`)).stderr).toContain("2 | x y");
      expect((await space.wrapr(`exec ${flag} -e 1 -e stop() -e 3`)).stderr).toContain("2 | stop()");
      expect(await space.wrapr(`exec ${flag} -e quit(status=3)`)).toMatchObject({ stderr: "", exitCode: 3 });
    });

    test("takes a seed and a library, and saves plots, a result and a report", async () => {
      const space = open({ "s.R": 'cat(runif(1), tiny::hello()); plot(1); plot(2); warning("w")' });
      installPackage(space, space.path("lib"), "tiny");
      const { stdout } = await space.wrapr(
        `exec ${flag} --seed 1 --lib lib --plots p --json r.json --report r.html s.R`,
      );
      expect([stdout, space.list("p"), space.has("Rplots.pdf")]).toEqual([
        "0.2655087 hello from tiny",
        ["plot-001.png", "plot-002.png"],
        false,
      ]);
      expect(space.json("r.json")).toMatchObject({
        stdout,
        warnings: ["w"],
        warm: flag === "--warm",
        environment: { packages: { tiny: "1.0" } },
      });
      expect(space.read("r.html")).toContain("data:image/png");
    });

    test("runs in a project, whose profile is read once", async () => {
      const space = open({
        "p/.Rprofile": 'cat("profile ")\n',
        "p/.Renviron": "X=1\n",
        "s.R": 'cat(basename(getwd()), Sys.getenv("X"))',
      });
      expect((await space.wrapr(`exec ${flag} --project p s.R`)).stdout).toBe("profile p 1");
    });

    test("a timeout ends the script and what it has started, and leaves no folder", async () => {
      const space = open({ "s.R": 'system("sleep 60 & echo $!"); Sys.sleep(60)' });
      await space.wrapr(`exec ${flag} -e 1`);
      const { exitCode, stdout } = await space.wrapr(`exec ${flag} --timeout 4 s.R`);
      expect([exitCode, space.leftovers()]).toEqual([124, []]);
      await eventually(() => isRunning(stdout)).toBe(false);
    });

    test("an interrupt reaches the script, and SIGTERM ends wrapr as it ends R", async () => {
      const space = open({ "s.R": 'tryCatch({ cat("up"); Sys.sleep(60) }, interrupt = function(i) quit(status = 9))' });
      const outcomes = [];
      for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
        const child = space.wrapr(`exec ${flag} s.R`);
        await firstWord(child);
        process.kill(child.pid, name);
        const { exitCode, signal, stderr } = await child;
        outcomes.push([exitCode ?? signal, stderr]);
      }
      expect(outcomes).toEqual([
        [9, ""],
        ["SIGTERM", ""],
        ["SIGHUP", ""],
      ]);
    });

    test("SIGTERM ends it though its reader has stalled, and the pipe stays as the others expect it", async () => {
      const space = open({
        "s.R": 'cat("a"); Sys.sleep(0.3); invisible(file.create("up")); repeat cat(strrep("a", 1e4))',
      });
      const { stdout } = await space.sh(`mkfifo p; exec 7<>p; "${process.execPath}" "$WRAPR" exec ${flag} s.R >&7 &
        until [ -e up ]; do sleep 0.05; done; sleep 1; grep flags /proc/$$/fdinfo/7; kill $!; wait $!; echo $?`);
      const [, flags, status] = stdout.trim().split(/\s+/);
      expect([Number.parseInt(flags, 8) & 0o4000, status]).toEqual([0, "143"]);
    });

    test("R stops and goes on with wrapr, and does not outlive it", async () => {
      const space = open({ "s.R": "cat(Sys.getpid()); Sys.sleep(60)" });
      const child = space.wrapr(`exec ${flag} s.R`);
      const pid = await firstWord(child);
      for (const [name, state] of [
        ["SIGTSTP", /^T/],
        ["SIGCONT", /^[SR]/],
      ]) {
        process.kill(child.pid, name);
        for (const id of [pid, child.pid])
          await eventually(async () => (await space.sh(`ps -o stat= -p ${id}`)).stdout).toMatch(state);
      }
      process.kill(child.pid, "SIGKILL");
      await eventually(() => isRunning(pid)).toBe(false);
    });

    test("under nohup, the script outlives its terminal", async () => {
      const space = open({ "s.R": 'file.create("up"); while (!file.exists("go")) Sys.sleep(0.05); cat("done")' });
      space.write(
        "line",
        `nohup ${process.execPath} ${WRAPR} exec ${flag} s.R >log 2>&1 </dev/null &\nuntil [ -e up ]; do sleep 0.05; done; kill -HUP $!; sleep 0.5; touch go; wait $!`,
      );
      const { exitCode } = await space.sh("script -qec 'bash line' /dev/null");
      expect([exitCode, space.read("log")]).toEqual([0, "[1] TRUE\ndone"]);
    });

    test("what the script leaves running lives on, and prints into no other job", async () => {
      const later = "until [ -e go ]; do sleep 0.05; done; echo stray; touch done";
      const space = open({ "s.R": `system("(${later}) &")`, "next.R": 'invisible(file.create("go")); Sys.sleep(1)' });
      await space.sh(`wrapr exec ${flag} s.R > log 2>&1; sleep 1.5`);
      expect((await space.wrapr(`exec ${flag} next.R`)).stdout).toBe("");
      await eventually(() => space.has("done")).toBe(true);
    });
  });
}

needing("R", "exec", () => {
  test.each([
    ["exec", "missing <script"],
    ["exec --vanilla", "missing <script"],
    ["exec -e", "-e needs R code"],
    ["exec absent.R", "absent.R: cannot read it"],
    ["exec --wram s.R", "did you mean --warm"],
    ["exec --json s.R s.R", "s.R"],
  ])("refuses wrapr %s", async (words, message) => {
    const { exitCode, stderr } = await open({ "s.R": "1" }).wrapr(words);
    expect([exitCode, stderr.replaceAll('"', "")]).toEqual([2, expect.stringContaining(message)]);
  });

  test("says so when R starts without the bridge that was to set the seed", async () => {
    const { stderr, stdout } = await open({ ".Renviron": "R_TESTS=''\n" }).wrapr("exec --seed 1 -e 1");
    expect([stdout, stderr]).toEqual(["[1] 1\n", expect.stringContaining("no seed was set")]);
  });

  test.each([false, true])("execR runs a script from Node, with warm: %s", async (warm) => {
    const space = open({
      "s.R":
        'cat(commandArgs(TRUE), readLines("stdin"), basename(getwd()))\nif (length(commandArgs(TRUE)) == 0) stop("none")',
    });
    const options = { warm, cwd: space.dir, env: { WRAPR_HOME: space.home }, rOptions: ["--vanilla"] };
    const result = await execR(space.path("s.R"), ["a b", "--c"], { ...options, stdin: "d\n" });
    expect(result).toMatchObject({ success: true, retcode: 0, stdout: "a b --c d work", warm });
    await expect(execR(space.path("s.R"), [], options)).rejects.toThrow(RExecutionError);
    const failed = await execR(space.path("s.R"), [], { ...options, raiseOnError: false });
    expect(failed).toMatchObject({ retcode: 1, error: { line: 2, rMessage: "none" } });
    for (const bad of [[[1]], [{ warm }], [[], { counts: "c.csv" }], [[], { rOptions: ["x.R"] }]])
      await expect(execR(space.path("s.R"), ...bad)).rejects.toThrow(InputError);
  });
});
