import { expect, onTestFinished, test } from "vitest";
import { COUNTS, eventually, needing, WRAPR, workspace } from "../support/index.js";

/** wrapr on a real terminal. */
async function terminal(space, words) {
  const tmux = (...args) => space.exec("tmux", ["-S", space.path("tmux"), ...args]);
  await tmux(
    "new-session",
    "-d",
    "-x",
    "200",
    "-y",
    "50",
    `${process.execPath} ${WRAPR} ${words}; echo "ended with $?"; sleep 100`,
  );
  onTestFinished(() => tmux("kill-server"));
  return {
    type: (...keys) => tmux("send-keys", ...keys),
    shows: (pattern) => eventually(async () => (await tmux("capture-pane", "-p")).stdout).toMatch(pattern),
  };
}

needing("R tmux", "on a terminal", () => {
  test("the shell is R's own prompt, with the helpers, and outlives errors and Ctrl-C", async () => {
    const space = workspace({ "c.csv": COUNTS });
    const { type, shows } = await terminal(space, "shell c.csv o.csv -p n=2");
    await shows(/read_counts\(\)[\s\S]*\n>/);
    await type("stop('oops')", "Enter", "message('sleep', 'ing'); Sys.sleep(100)", "Enter");
    await shows(/Error: oops[\s\S]*sleeping/);
    await type("C-c");
    await shows(/sleeping[\s\S]*\n>/);
    await type(
      "cat(interactive(), sum(read_counts()) * params$n, nrow(read.csv(counts.fn)), '\\n'); write_output(read_counts())",
      "Enter",
    );
    // A terminal loses a Ctrl-D that is typed before the prompt is back.
    await shows(/TRUE 146 2\s+>/);
    await type("C-d");
    await shows(/ended with 0/);
    expect([space.read("o.csv"), ...space.leftovers()]).toEqual([COUNTS]);
  });

  test("--from reopens a kept run", async () => {
    const space = workspace({ "c.csv": COUNTS, "s.R": "stop('to be debugged')" });
    await space.wrapr("run s.R c.csv -p n=5 --routput-dir kept");
    const { type, shows } = await terminal(space, "shell --from kept");
    await shows(/script\.R[\s\S]*\n>/);
    await type("cat(sum(read_counts()) + params$n, '\\n'); q(status = 3)", "Enter");
    await shows(/78[\s\S]*ended with 3/);
  });

  test("the Lisp prompt takes forms over several lines, and Ctrl-C stops only the form", async () => {
    const { type, shows } = await terminal(workspace(), "shell --lisp");
    await shows(/lisp>/);
    await type("(defparam x (* 2", "Enter", "(+ 1 20)))", "Enter", "(Sys.sleep 100)", "Enter");
    await shows(/\[1\] 42/);
    await type("C-c");
    await shows(/aborted[\s\S]*lisp>/);
    await type("(+ x 1)", "Enter");
    await shows(/\[1\] 43\s+lisp>/);
    await type("C-d");
    await shows(/ended with 0/);
  });

  test("a batch and a slow read show progress", async () => {
    const space = workspace({
      "a.csv": COUNTS,
      "b.csv": COUNTS,
      "s.R": 'Sys.sleep(if (basename(out.fn) == "b.csv") 100 else 0.4)',
    });
    await (await terminal(space, "batch s.R a.csv b.csv --out-dir o -j 1")).shows(/\[#{10}-{10}\] 1\/2/);
    const slow = workspace({ "c.csv": COUNTS.repeat(5) });
    await slow.sh("mkfifo in");
    await (await terminal(slow, "inspect in & (cat c.csv; while sleep 0.3; do echo g,1,2; done) > in")).shows(
      /0 MB reading in/,
    );
  });

  test("a call shows what it tells write_progress()", async () => {
    const space = workspace({ "f.R": 'f <- function() { write_progress(1, 4, "fitting"); Sys.sleep(100) }' });
    await (await terminal(space, "call f.R f")).shows(/\[#{5}-{15}\] 0:\d\d 1\/4 f\(\): fitting/);
  });
});

needing("R", "the Lisp prompt on a pipe", () => {
  test("prints values and errors, and tells of an open form", async () => {
    const run = await workspace().wrapr("shell --lisp", { input: '(+ 1\n2) "a"\n(stop "no")\n(car [5])\n(list' });
    expect(run).toMatchObject({
      exitCode: 1,
      stdout: '[1] 3\n[1] "a"\n[1] 5\n',
      stderr: expect.stringMatching(/error: no\n.*never closed/),
    });
  });
});
