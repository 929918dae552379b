import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { COUNTS, eventually, isRunning, needing, workspace } from "../support/index.js";

const PLUS_ONE =
  "x <- read.csv(counts.fn, row.names = 1, check.names = FALSE)\nwrite.csv(x + 1, out.fn, quote = FALSE)\n";
const PLUS_ONE_OUTPUT = ",a,b\ng1,2,3\ng2,31,41\n";

/** What every way of running a script must do alike. `flags` picks the way. */
export function contract(flags) {
  const embedded = flags.includes("embedded");
  const open = (files, env) => {
    const space = workspace({ "c.csv": COUNTS, ...files }, env);
    const run = (words, options) =>
      space.wrapr(["run", ...flags, ...(Array.isArray(words) ? words : words.split(" "))], options);
    return {
      ...space,
      run,
      sh: (line, options) => space.sh(line.replaceAll("wrapr run", `wrapr run ${flags.join(" ")}`), options),
    };
  };

  describe("what a script sees", () => {
    test("detk's variables, with the sheet in the order of the counts", async () => {
      const space = open({
        "c.tsv.gz": gzipSync(COUNTS.replaceAll(",", "\t")),
        "m.tsv": "id\tdose\nb\t007\na\t010\n",
        "p.json": '{"n": 2, "names": ["x", "y"]}',
        "s.R": `
          stopifnot(identical(args, c(counts.fn, metadata.fn, params.fn, out.fn, metadata.out.fn, params.out.fn)))
          stopifnot(identical(args, commandArgs(trailingOnly = TRUE)), identical(params, list(n = 3L, names = c("x", "y"))))
          file.copy(counts.fn, out.fn) -> copied
          file.copy(metadata.fn, metadata.out.fn) -> copied
          write_json(list(p = 1e-12, third = 1 / 3, wd = getwd()), params.out.fn)`,
      });
      const run = await space.run(
        "--meta-in=m.tsv --meta-out m2.csv --params-in p.json --params-out=p2.json -p n=3 -q --json r.json --no-report --report-dir x s.R c.tsv.gz o.csv",
      );
      expect(run).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
      expect(space.read("o.csv")).toBe(COUNTS);
      expect(space.read("m2.csv")).toBe("id,dose\na,010\nb,007\n");
      expect(space.json("p2.json")).toEqual({ p: [1e-12], third: [1 / 3], wd: [space.dir] });
      expect(space.json("r.json")).toMatchObject({
        version: 1,
        success: true,
        retcode: 0,
        warm: flags.includes("--warm"),
        paramsOut: { p: 1e-12 },
        environment: { engine: embedded ? "embedded" : "system" },
      });
      expect(space.leftovers()).toEqual([]);
    });

    test("the top level behaves as under Rscript", async () => {
      const space = open({
        "s.R": `1:3
          invisible(4)
          if (sys.nframe() == 0) cat("main", interactive(), file.size(c(counts.fn, metadata.fn, params.fn)), length(params), "\\n")
          print.thing <- function(x) cat("a thing\\n")
          structure(1, class = "thing")
          read_counts <- function() "mine"
          read_counts()
          basename(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE)))
          rm(list = ls()); closeAllConnections()
          message("only a message"); warning("only a warning")
          cat(Sys.getenv("GREETING"))\nquit(status = 3)\nthis is never read`,
      });
      const run = await space.run("s.R --json r.json", { env: { GREETING: "no line feed" } });
      expect(run.stdout).toBe('[1] 1 2 3\nmain FALSE 0 0 0 0 \na thing\n[1] "mine"\n[1] "s.R"\nno line feed');
      expect(run.stderr).toMatch(/only a message\nWarning message:\nonly a warning/);
      expect(run.exitCode).toBe(3);
      expect(space.json("r.json")).toMatchObject({ success: false, retcode: 3, warnings: ["only a warning"] });
    });

    const TOP_LEVEL = [
      ["the last value", "x <- 5\nprint(.Last.value)"],
      ["an echo", "options(echo = TRUE)\nx <- 1 # one\nif (x)\n  x"],
      ["its own next lines as input", "readLines(stdin(), 1)\nsome text\nx <- scan()\n1 2\n\nx"],
      ["a function without its source", "f <- function(x) {x   + 1} # comment\nf"],
      [
        "clean-up after an error",
        'f <- function() {\n  on.exit(cat("left\\n"))\n  tryCatch(stop("x"), finally = cat("finally\\n"))\n}\nf()',
      ],
      ["a task callback", "invisible(addTaskCallback(function(code, ...) is.character(print(deparse(code)))))\ny <- 2"],
      [
        "connections",
        `closeAllConnections(); as.integer(file("a"))\n${"# more\n".repeat(2000)}length(getAllConnections())`,
      ],
      ["an abort", 'cat("a")\ninvokeRestart("abort")'],
    ];
    test.each(embedded ? TOP_LEVEL.slice(0, 2) : TOP_LEVEL)("R's own top level gives %s", async (_, code) => {
      const space = open({ "s.R": code });
      const { stdout, exitCode } = await space.exec("Rscript", ["--vanilla", "s.R"]);
      expect([await space.run("s.R"), stdout]).toMatchObject([{ stdout, exitCode }, expect.stringMatching(/./)]);
    });

    test("the helpers carry exact values, also when they are called in a roundabout way", async () => {
      const rows = "NA,x,0.1,3000000000\n007,NA,1e-300,100000\n";
      const space = open({
        "c.csv": `gene,symbol,1-A,é\n${rows}`,
        "m.csv": "id,lot,dose\né,007,2.5\n1-A,010,\n",
        "s.R": `x <- get(paste0("read_", "counts"))()
          stopifnot(identical(dimnames(x), list(c("NA", "007"), c("1-A", "é"))), identical(read_features()$symbol, c("x", NA)))
          stopifnot(identical(read_metadata(), data.frame(lot = c("010", "007"), dose = c(NA, 2.5), row.names = c("1-A", "é"))))
          x[1, 1] <- x[1, 1] + 0.2
          write_output(x); write_metadata(read_metadata()); write_params(list(n = c(a = 1), none = NULL, text = "a\\"\\n"))`,
      });
      const run = await space.run("s.R c.csv o.tsv.gz --meta-in m.csv --meta-out m2.csv --params-out p.json -q");
      expect(run).toMatchObject({ exitCode: 0, stderr: "" });
      const output = gunzipSync(readFileSync(space.path("o.tsv.gz"))).toString();
      expect(output).toBe('gene\t1-A\té\n"NA"\t0.30000000000000004\t3000000000\n007\t1e-300\t100000\n');
      expect(space.read("m2.csv")).toBe("id,lot,dose\n1-A,010,NA\né,007,2.5\n");
      expect(space.json("p.json")).toEqual({ n: { a: 1 }, none: null, text: 'a"\n' });
    });

    test("awkward paths and text work under LANG=C", async () => {
      const [folder, text] = [`a b/é "q" 'r' $(x) 100%`, '"); stop("ran'];
      const space = open(
        { [`${folder}/s é.R`]: `cat(nchar("β"), params$text, "")\n${PLUS_ONE}`, [`${folder}/c.csv`]: "gene,é\nβ,1\n" },
        { LANG: "C", LC_ALL: "C" },
      );
      const run = await space.run([`${folder}/s é.R`, `${folder}/c.csv`, `${folder}/o ü.csv`, "-p", `text=${text}`], {
        env: { TMPDIR: space.path(folder) },
      });
      expect(run).toMatchObject({ exitCode: 0, stdout: `1 ${text} `, stderr: "" });
      expect(space.read(`${folder}/o ü.csv`)).toBe(",é\nβ,2\n");
      expect(space.list(folder)).toEqual(["c.csv", "o ü.csv", "s é.R"]);
    });

    test("a table goes down a pipe, and what R prints then goes to standard error", async () => {
      const run = await open({ "s.R": `print("hello")\n${PLUS_ONE}` }).run("s.R - -d tab", { input: COUNTS });
      expect(run).toMatchObject({
        exitCode: 0,
        stdout: PLUS_ONE_OUTPUT.replaceAll(",", "\t"),
        stderr: '[1] "hello"\n',
      });
    });

    test("a seed repeats random numbers, and plots are captured without blank pages", async () => {
      const space = open({
        "s.R":
          "cat(runif(1)); par(mar = rep(2, 4)); plot(1:3); plot.new(); grid::grid.newpage(); grid::grid.circle(); png('own.png'); plot(1)",
      });
      const run = await space.run("s.R --seed 42 --plots p");
      expect(run).toMatchObject({ exitCode: 0, stdout: "0.914806" });
      expect(space.list("p")).toEqual(["plot-001.png", "plot-002.png"]);
      expect(statSync(space.path("own.png")).size).toBeGreaterThan(1000);
    });
  });

  describe("failures", () => {
    test("an error names the user's line and calls, and leaves the earlier output whole", async () => {
      const space = open({
        "o.csv": "earlier",
        "s.R":
          'inner <- function(x) {\n  x + "a"\n}\nouter <- function() inner(1)\nwriteLines("half", out.fn)\nouter()\n',
      });
      const run = await space.run("s.R c.csv o.csv --json r.json");
      expect(run.exitCode).toBe(1);
      expect(run.stderr).toContain(
        'wrapr: s.R failed at line 2: non-numeric argument to binary operator\n  2 | x + "a"\n  calls: outer > inner\n',
      );
      expect(run.stderr).not.toMatch(/\.wrapr|bridge|\bat .*\.c?js/);
      expect(space.json("r.json").error).toMatchObject({
        code: "R_EXECUTION",
        file: "s.R",
        line: 2,
        calls: ["outer", "inner"],
        classes: ["simpleError", "error", "condition"],
      });
      expect(space.read("o.csv")).toBe("earlier");
      expect(space.leftovers()).toEqual([]);
    });

    test("a syntax error is found before anything runs", async () => {
      const run = await open({ "s.R": 'cat("ran")\nx <- c(1,, 2))\n' }).run("s.R");
      expect(run).toMatchObject({
        exitCode: 1,
        stdout: "",
        stderr: "wrapr: s.R has a syntax error at line 2: unexpected ')'\n  2 | x <- c(1,, 2))\n",
      });
    });

    test("a missing package is named, with the way to install it", async () => {
      const run = await open({ "s.R": "x <- 1\nlibrary(zinbwave)\n" }).run("s.R");
      expect(run.exitCode).toBe(1);
      expect(run.stderr).toMatch(
        /line 2: there is no package called .zinbwave.[\s\S]*libraries searched: \/[\s\S]*BiocManager::install\("zinbwave"\)/,
      );
    });

    test("declared packages are reported together, before the script runs", async () => {
      const run = await open({ "s.R": "#' @requires absentOne, stats (>= 99), absentTwo\ncat('ran')" }).run("s.R");
      expect(run).toMatchObject({ exitCode: 127, stdout: "" });
      expect(run.stderr).toMatch(
        /absentOne is not installed\n {2}stats \(>= 99\) is needed, but [\d.]+ is installed\n {2}package absentTwo/,
      );
    });

    test("a timeout is exit 124", async () => {
      const space = open({ "s.R": 'writeLines("half", out.fn); repeat {}' });
      expect(await space.run("s.R c.csv o.csv --timeout 1.5")).toMatchObject({
        exitCode: 124,
        stderr: "wrapr: s.R timed out after 1.5 s\n",
      });
      expect([...space.leftovers(), ...space.list()]).toEqual(["c.csv", "s.R"]);
    });

    test("output streams live, temp files are private, and Ctrl-C is exit 130", async () => {
      const space = open({ "s.R": 'cat("started\\n"); repeat {}' });
      const child = space.run("s.R c.csv o.csv");
      await new Promise((resolve) => child.stdout.once("data", resolve));
      expect(readdirSync(space.tmp).map((name) => statSync(`${space.tmp}/${name}`).mode & 0o777)).toEqual([0o700]);
      child.kill("SIGINT");
      expect((await child).exitCode).toBe(130);
      expect(space.leftovers()).toEqual([]);
    });
  });

  describe("outputs", () => {
    test("the output may be the input, through a link, and its siblings come along", async () => {
      const space = open({
        "figures/old.txt": "old",
        "s.R": `${PLUS_ONE}writeLines("x", paste0(out.fn, ".log"))\nd <- file.path(dirname(out.fn), "figures"); dir.create(d); writeLines("y", file.path(d, "new.txt"))`,
      });
      symlinkSync("c.csv", space.path("link.csv"));
      chmodSync(space.path("c.csv"), 0o640);
      expect((await space.run("s.R c.csv link.csv")).exitCode).toBe(0);
      expect([space.read("c.csv"), space.read("link.csv.log"), ...space.list("figures")]).toEqual([
        PLUS_ONE_OUTPUT,
        "x\n",
        "new.txt",
        "old.txt",
      ]);
      expect([lstatSync(space.path("link.csv")).isSymbolicLink(), statSync(space.path("c.csv")).mode & 0o777]).toEqual([
        true,
        0o640,
      ]);
    });

    test("the counts may be a pipe and the output a FIFO", async () => {
      const run = await open({ "s.R": PLUS_ONE }).sh("mkfifo out; wrapr run s.R <(cat c.csv) out & cat out; wait $!");
      expect(run).toMatchObject({ exitCode: 0, stdout: PLUS_ONE_OUTPUT, stderr: "" });
    });

    test("a script that only prints ends when its reader does", async () => {
      const space = open({ "s.R": 'repeat cat("line\\n")' });
      expect(await space.sh("wrapr run s.R | head -1")).toMatchObject({ stdout: "line\n", stderr: "" });
      expect(space.leftovers()).toEqual([]);
    });
  });

  if (embedded) return;

  describe("processes", () => {
    const FAMILY =
      'system("sleep 300 & echo $! > child; setsid sleep 300 & echo $! > daemon"); writeLines(format(Sys.getpid()), "r"); cat("up"); Sys.sleep(300)';

    test.each([
      ["SIGTERM", 143, ["r", "child", "daemon"]],
      ["SIGKILL", undefined, ["r", "child"]],
    ])("%s ends R and all that it started", async (signal, exitCode, family) => {
      const space = open({ "s.R": FAMILY });
      const child = space.run("s.R c.csv o.csv");
      await new Promise((resolve) => child.stdout.once("data", resolve));
      child.kill(signal);
      expect((await child).exitCode).toBe(exitCode);
      await eventually(() => [...family.filter((name) => isRunning(space.read(name))), ...space.leftovers()]).toEqual(
        [],
      );
      if (isRunning(space.read("daemon"))) process.kill(Number(space.read("daemon")));
    });

    test.each([
      [11, 139, "segmentation fault"],
      [9, 137, "out of memory"],
    ])("signal %i is exit %i, and is called a %s", async (signal, exitCode, words) => {
      const run = await open({ "s.R": `tools::pskill(Sys.getpid(), ${signal}); Sys.sleep(5)` }).run("s.R");
      expect(run.exitCode).toBe(exitCode);
      expect(run.stderr).toContain(words);
    });

    test("what system() prints is kept, and a background process does not hold the run up", async () => {
      const run = await open({ "s.R": 'system("echo out; echo err >&2; cat; sleep 300 &")' }).run("s.R");
      expect(run).toMatchObject({ exitCode: 0, stdout: "out\n", stderr: "err\n" });
    });

    test("a script may open /dev/stdout and /dev/stderr", async () => {
      const run = await open({
        "s.R":
          'con <- file("/dev/stdout", "w", raw = TRUE); cat("out", file = con); close(con); system("printf err >/dev/stderr")',
      }).run("s.R");
      expect(run).toMatchObject({ exitCode: 0, stdout: "out", stderr: "err" });
    });

    test.each([
      ["a sink left open", 'sink(out.fn); cat("new")', 0, "new"],
      [
        "a pipe left open",
        'con <- pipe(paste("sleep 0.2; cat >", shQuote(out.fn)), "w"); cat("new", file = con)',
        0,
        "new",
      ],
      ["a link as the output", 'f <- paste0(out.fn, ".v1"); cat("new", file = f); file.symlink(f, out.fn)', 0, "new"],
      [
        "an error that is only reported",
        'cat("new", file = out.fn); tryCatch(stop("x"), error = function(e) { message(e); quit() })',
        0,
        "new",
      ],
      ["an error in .Last", '.Last <- function() stop("x"); cat("new", file = out.fn)', 1, "earlier"],
      [
        "an error handler that quits with 0",
        'options(error = quote(q("no"))); cat("new", file = out.fn); stop("x")',
        1,
        "earlier",
      ],
    ])("%s", async (_, code, exitCode, output) => {
      const space = open({ "s.R": code, "o.csv": "earlier" });
      expect([(await space.run("s.R c.csv o.csv")).exitCode, space.read("o.csv")]).toEqual([exitCode, output]);
    });

    test("files get the caller's umask, and one that was left open is whole", async () => {
      const space = open({ "s.R": 'con <- gzfile(out.fn, "w"); writeLines("a,b", con)' });
      expect(await space.sh("umask 027; wrapr run s.R c.csv o.gz && gzip -dc o.gz")).toMatchObject({
        exitCode: 0,
        stdout: "a,b\n",
      });
      expect(statSync(space.path("o.gz")).mode & 0o777).toBe(0o640);
    });

    test("200 MB on each stream pass through a small heap", async () => {
      const space = open({
        "s.R":
          'line <- strrep("x", 999999); for (i in 1:200) { cat(line, "\\n", sep = ""); cat(line, "\\n", sep = "", file = stderr()) }',
      });
      const run = await space.sh("{ wrapr run s.R --json r.json | wc -c; } 2> >(wc -c); wait $!", {
        env: { NODE_OPTIONS: "--max-old-space-size=64" },
      });
      expect(run.stdout.split(/\s+/).filter(Boolean)).toEqual(["200000000", "200000000"]);
      expect(space.json("r.json").stdout).toMatch(/^\[the first \d+ bytes are left out\]/);
    });
  });

  needing("namespaces", "on a full disk", () => {
    test.each([
      ["a helper", "write_output(matrix(runif(1e5), 1e4))"],
      ["the script", "write.csv(matrix(runif(1e5), 1e4), out.fn)"],
      ["a program that hides it", 'system(paste("yes | head -c 999999 2>/dev/null >", shQuote(out.fn), "; true"))'],
    ])("a table written by %s fails, and the earlier one stays", async (_, code) => {
      const space = open({ "s.R": code, "small/.keep": "" });
      // The server must start inside the namespace to see the small disk.
      const line = `mount -t tmpfs -o size=64k none small; echo earlier > small/o.csv; node "$WRAPR" run ${flags.join(" ")} s.R c.csv small/o.csv; echo $?; cat small/o.csv; ls -A small; node "$WRAPR" server stop >&2`;
      const run = await space.exec("unshare", ["-m", "bash", "-c", line], { env: { WRAPR_HOME: space.path("home") } });
      expect(run.stdout).toBe("1\nearlier\no.csv\n");
      expect(run.stderr).toMatch(/no space left/i);
    });
  });
}
