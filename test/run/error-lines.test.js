import { expect, test } from "vitest";
import { needing, workspace } from "../support/index.js";

needing("R", "the line of an error", () => {
  test.each([
    ["in a loop", 'for (i in 1:2) {\n  x <- i\n  log("a") # here\n}'],
    ["of a statement over several lines", 'x <- 1\ny <- c( # here\n  1,\n  log("a")\n)\nz <- 1'],
    ["of the second of two equal statements", 'x <- 1\nlog(x)\nx <- "a"\nlog(x) # here\nlog(x)'],
    [
      "in the function that runs",
      'a <- function() {\n  1\n  stop("x")\n}\nb <- function() {\n  stop("x") # here\n}\nb()',
    ],
    ["in a function that a package calls", "r <- sapply(1:2, function(i) {\n  i\n  list()[[i]] # here\n})"],
    ["of a name that is not found", "f <- function(m) {\n  m[, 1]\n  y <- absent # here\n  absent\n}\nf(diag(2))"],
    ["of a condition", "if (TRUE) {\n  x <- NA\n  if (x) 1 # here\n}"],
    ["after an error that was caught", 'try(stop("a"), silent = TRUE)\nlocal({\n  1\n  stop("b") # here\n})'],
    ["of the cause, not of the clean-up", 'f <- function() {\n  on.exit(stop("b"))\n  stop("a") # here\n}\nf()'],
    [
      "of the call, where two lines could be it",
      'f <- function(x) {\n  if (x) stop("a")\n  stop("a")\n}\nf(FALSE) # here',
    ],
    ["of a runaway recursion", "options(expressions = 500000)\nf <- function() f(); f() # here\n1"],
    ["at the start of a very long line", `1\nstop("a"); x <- "${"x".repeat(9000)}" # here\n2`],
    ["below data in the script", 'x <- scan(quiet = TRUE)\n1 2\n\nstop("a") # here\n1'],
    ["under an error option that would go on", 'options(error = expression(NULL))\nstop("a") # here\ncat("went on")'],
  ])("is found %s", async (_, code) => {
    const space = workspace({ "s.R": code });
    const run = await space.wrapr("run s.R --json r.json");
    const line = code.split("\n").findIndex((text) => text.endsWith("# here")) + 1;
    expect([run.exitCode, space.json("r.json").error.line]).toEqual([1, line]);
    expect(run.stdout).not.toContain("went on");
  });

  test("is not that of a caught error, when the script quits with 1", async () => {
    const run = await workspace({ "s.R": 'try(stop("a"), silent = TRUE)\nquit(status = 1)' }).wrapr("run s.R");
    expect(run.stderr).toBe("wrapr: s.R ended with status 1\n");
  });
});

needing("R data.table", "a data.table", () => {
  test("that := has changed is not printed", async () => {
    const space = workspace({ "s.R": "library(data.table)\nd <- data.table(n = 1:2)\nd[, m := n * 2]\nd$m" });
    expect((await space.wrapr("run s.R")).stdout).toBe("[1] 2 4\n");
  });
});
