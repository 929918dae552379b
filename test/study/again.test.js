// Running a study again.
import { cpSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { runStudy } from "wrapr-node";
import { eventually, installPackage, needing, WRAPR } from "../support/index.js";
import { INPUTS, LEAN, snapshot, studySpace, TREATMENT, wordsOfPage } from "./support.js";

const OTHER = "  - {name: other, method: limma, contrast: [condition, treated, control]}\n";

needing("R edgeR statmod", "a study that is run again", () => {
  describe("after one change and then another", () => {
    const space = studySpace(
      `title: First\n${INPUTS}genes: genes.gtf\nmethod: edger\n${LEAN}${TREATMENT}${OTHER}steps: [hits.R, sizes.R]\n`,
      {
        "hits.R": 'source("lib/cut.R"); genes <- read_results(); write_output(genes[which(genes$FDR < cut), 1:2])',
        "lib/cut.R": "cut <- 0.1",
        "sizes.R": "write_output(cbind(reads = colSums(read_counts())))",
      },
    );
    const changed = async (expected) => {
      const before = snapshot(space.path("results"));
      expect(await space.stepsRun()).toEqual(expected);
      const after = snapshot(space.path("results"));
      return Object.keys({ ...before, ...after })
        .filter((name) => before[name]?.time !== after[name]?.time)
        .sort();
    };

    test("does nothing if nothing has changed, wherever it is started", async () => {
      expect(await space.stepsRun()).toHaveLength(5);
      space.write("counts.tsv", space.read("counts.tsv"));
      space.edit("study.yaml", "comparisons:", "# A remark\ncomparisons:");
      expect(await changed([])).toEqual([]);
      renameSync(space.path("results"), space.path("moved"));
      const { steps } = await runStudy(space.path("study.yaml"), { outDir: space.path("moved") });
      expect(steps.map(({ status }) => status)).toEqual(Array(5).fill("skipped"));
      renameSync(space.path("moved"), space.path("results"));
    });

    test("takes a new title without a step", async () => {
      space.edit("study.yaml", "First", "Second");
      expect(await changed([])).toEqual(["report.html", "ro-crate-metadata.json", "study.yaml"]);
      expect(space.read("results/report.html")).toContain("<h1>Second</h1>");
    });

    test("takes sets, and other sets, without a fit", async () => {
      space.edit("study.yaml", "steps:", "sets: sets.gmt\nsteps:");
      expect(await changed(["gene sets: other", "gene sets: treatment", "hits"])).not.toContain("tables/genes.csv");
      space.edit("sets.gmt", "RESPONSE", "ANSWER");
      await changed(["gene sets: other", "gene sets: treatment", "hits"]);
      expect(space.read("results/tables/sets.csv")).toContain("ANSWER");
    });

    test("notices a file that a step reads", async () => {
      space.write("lib/cut.R", "cut <- 1e-9");
      const before = space.rows("results/tables/hits.csv").length;
      await changed(["hits"]);
      expect(space.rows("results/tables/hits.csv").length).toBeLessThan(before);
    });

    test("removes what it no longer makes, restores what is gone, and keeps what is the user's", async () => {
      space.edit("study.yaml", /sets: .*\nsteps: .*\n/, "");
      space.edit("study.yaml", OTHER, "");
      space.write("results/tables/mine.csv", "mine");
      space.write("results/results.xlsx", "with my notes");
      rmSync(space.path("results/tables/samples.csv"));
      expect((await space.study()).stderr).toContain(
        "results.xlsx was changed since wrapr wrote it, and is kept as results/results.edited.xlsx",
      );
      expect(space.list("results/tables")).toEqual(["genes.csv", "mine.csv", "samples.csv"]);
      expect(space.list("results/inputs")).toEqual(["counts.csv", "genes.csv", "origin.json", "samples.csv"]);
      expect(["tables/mine.csv", "results.edited.xlsx"].map((name) => space.read(`results/${name}`))).toEqual([
        "mine",
        "with my notes",
      ]);
      expect(space.rows("results/tables/genes.csv")).toHaveLength(300);
    });

    test("redoes all for one other count, also in a folder that has lost its hidden part", async () => {
      space.edit("counts.tsv", "gene001\t88", "gene001\t89");
      expect(await space.stepsRun()).toEqual(["edger: treatment", "quality control"]);
      rmSync(space.path("results/.wrapr-study"), { recursive: true });
      expect(await space.stepsRun()).toEqual(["edger: treatment", "quality control"]);
      expect(space.list("results").filter((name) => name.includes("edited"))).toEqual(["results.edited.xlsx"]);
    });

    test("keeps a crate that was edited, also in such a folder", async () => {
      space.edit("results/ro-crate-metadata.json", /No licence[^"]*/, "CC BY 4.0");
      rmSync(space.path("results/.wrapr-study"), { recursive: true });
      await space.stepsRun();
      expect(space.read("results/ro-crate-metadata.edited.json")).toContain("CC BY 4.0");
    });

    test("never takes its own files for inputs", async () => {
      expect(await space.wrapr("study results/study.yaml -o results")).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining("the study would replace"),
      });
    });
  });

  test("keeps the other results when a step fails, and nothing of that step's earlier run", async () => {
    const space = studySpace(`${INPUTS}method: edger\n${LEAN}${TREATMENT}steps: [first.R, second.R, third.R]`, {
      "first.R": "plot(1); write_output(cbind(a = 1))",
      "second.R": 'write_output(read_results("first"))',
      "third.R": "write_output(cbind(b = 2))",
    });
    await space.stepsRun();
    space.write("first.R", 'plot(1)\nstop("no <luck>")');
    expect(await space.study()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("first.R failed at line 2: no <luck>"),
    });
    expect([space.list("results/tables"), space.has("results/figures")]).toEqual([
      ["genes.csv", "samples.csv", "third.csv"],
      false,
    ]);
    expect(wordsOfPage(space.read("results/report.html"))).toMatch(
      /This study is incomplete.*no <luck>.*made no table first.*16 went up/s,
    );
    space.write("first.R", "write_output(cbind(a = 3))");
    expect(await space.stepsRun()).toEqual(["first", "second"]);
    expect([space.read("results/tables/second.csv"), space.read("results/report.html").includes("incomplete")]).toEqual(
      ["a\n3\n", false],
    );
  });

  test("goes on after SIGKILL, and until then the earlier report says that it is out of date", async () => {
    const space = studySpace(`${INPUTS}method: edger\n${LEAN}${TREATMENT}steps: [wait.R]`, {
      "wait.R":
        'genes <- read_results(); hold <- Sys.getenv("HOLD"); if (nzchar(hold)) { file.create(hold); Sys.sleep(60) }',
    });
    await space.stepsRun();
    const before = space.read("results/tables/genes.csv");
    space.edit("study.yaml", "treated, control", "control, treated");
    const killed = space.exec(process.execPath, [WRAPR, "study", "study.yaml"], { env: { HOLD: space.path("held") } });
    await eventually(() => space.has("held")).toBe(true);
    expect((await space.study()).stderr).toContain("another study (process");
    killed.kill("SIGKILL");
    await killed;
    expect(space.read("results/tables/genes.csv")).toBe(before);
    expect(space.read("results/report.html")).toContain("These results are out of date");
    expect(await space.stepsRun()).toEqual(["wait"]);
    expect(space.read("results/report.html")).not.toContain("out of date");
    expect(space.rows("results/tables/genes.csv")[0].logFC).toMatch(/^-2\./);
  });
});

needing("R", "a package", () => {
  test("that is upgraded makes its step run again, and --verify names it", async () => {
    const space = studySpace(`counts: counts.tsv\ncomparisons: []\n${LEAN}lib: lib\nsteps: [greet.R]`, {
      "greet.R": "write_output(data.frame(words = tiny::hello(), draw = runif(1)))",
    });
    installPackage(space, space.path("lib"), "tiny", { version: "1.0-1" });
    await space.stepsRun();
    expect(await space.stepsRun()).toEqual([]);
    cpSync(space.path("results"), space.path("old"), { recursive: true });
    installPackage(space, space.path("lib"), "tiny", { version: "2.0", greeting: "hi" });
    expect(await space.stepsRun()).toEqual(["greet"]);
    expect(await space.wrapr("study --verify old -q")).toMatchObject({
      exitCode: 1,
      stdout: expect.stringMatching(
        /^tables\/greet.csv differs: rows only before: hello from tiny; rows only now: hi\nthe version of tiny differs: it was 1.0-1, and is 2.0\nold: 2 differences\n$/,
      ),
    });
  });
});

needing("R", "the files of a step", () => {
  const BASE = `counts: counts.tsv\ncomparisons: []\n${LEAN}`;
  const COUNT = "write_output(data.frame(n = length(unlist(lapply(files, readLines)))))";

  test.each([
    'files <- list.files("../signatures", full.names = TRUE)',
    'files <- sprintf("signatures/%s.txt", c("a", "b"))',
    'files <- c("../signatures/a.txt", "signatures/b.txt")',
  ])("are kept and watched: %s", async (code) => {
    const space = studySpace(`${BASE}steps: [scripts/n.R]`, {
      "scripts/n.R": `${code}\n${COUNT}\nwriteLines("done", "log.txt")`,
      "signatures/a.txt": "x\n",
      "signatures/b.txt": "y\n",
    });
    await space.stepsRun();
    space.write("signatures/a.txt", "x\nz\n");
    expect(await space.stepsRun()).toEqual(["n"]);
    expect([space.read("results/tables/n.csv"), space.list("results/steps/n")]).toEqual(["n\n3\n", ["log.txt"]]);
    rmSync(space.path("signatures"), { recursive: true });
    expect(await space.wrapr("study --verify results")).toMatchObject({ exitCode: 0 });
  });

  test.each([
    ["[n.R]", (path) => `files <- "${path}"`],
    ["[n.R]", (path) => `files <- list.files("${dirname(path)}", full.names = TRUE)`],
    ["[n.R]", () => 'source("paths.R")'],
    ["[{script: n.R, params: {list: PATH}}]", () => "files <- params$list"],
  ])("%#: one with an absolute path cannot go stale", async (steps, code) => {
    const space = studySpace("", { "far/a.txt": "x\n" });
    const path = space.path("far/a.txt");
    space.write("study.yaml", `${BASE}steps: ${steps.replace("PATH", path)}`);
    space.write("paths.R", `files <- "${path}"`);
    space.write("n.R", `${code(path)}\n${COUNT}`);
    expect((await space.study()).stderr).toContain("which the results do not keep");
    space.write("far/a.txt", "x\nz\n");
    expect([await space.stepsRun(), space.read("results/tables/n.csv")]).toEqual([["n"], "n\n2\n"]);
  });

  test.each(["~/lists/a.txt", "/etc"])("%s counts as an absolute path", async (path) => {
    const space = studySpace(`${BASE}steps: [n.R]`, { "n.R": `file.exists("${path}")` });
    expect((await space.study()).stderr).toContain(`n.R names ${path}, which the results do not keep`);
    expect(await space.stepsRun()).toEqual(["n"]);
  });

  test("what it writes is kept, though the user has the same from a run by hand", async () => {
    const space = studySpace(`${BASE}steps: [n.R]`, { "n.R": 'writeLines("x", "list.txt")', "list.txt": "x\n" });
    await space.stepsRun();
    expect(space.read("results/steps/n/list.txt")).toBe("x\n");
  });

  test("a large folder is named in a warning, and the results are never an input", async () => {
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`many/${i}`, ""]));
    const space = studySpace(`${BASE}steps: [n.R]`, { "n.R": 'c("many", "results", ".", "..", "/")', ...many });
    expect((await space.study("-q")).stderr).toMatch(/^wrapr: warning: n.R may read the folder many, [^\n]*\n$/);
    expect([await space.stepsRun(), space.list("results/inputs/steps/n")]).toEqual([[], ["n.R"]]);
  });
});
