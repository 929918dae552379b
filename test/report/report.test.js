import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";
import { cellsOf, fits, measurePng, saved, withBrowser } from "./support.js";

const MARKUP = "<img src=x onerror=alert(1)>";

needing("R chromium", "a report in a browser", () => {
  const open = withBrowser();
  async function visit(path) {
    const page = await open(path, { width: 360 });
    const images = await page.$$eval("img", (all) => all.map((image) => image.naturalWidth));
    return { page, fits: await fits(page), images, text: await page.textContent("main") };
  }

  test("shows a run in one file, with the user's text as text", async () => {
    const counts = COUNTS.replace("g1", MARKUP);
    const space = workspace({
      "c.csv": counts,
      "s.R": "warning(params$x); cat(params$x); plot(1); plot(2); write_output(read_counts())",
    });
    await space.wrapr(["run", "s.R", "c.csv", "o.csv", "-p", `x=${MARKUP}`, "--report", "r.html"]);
    const { page, fits, images, text } = await visit(space.path("r.html"));
    expect([fits, images]).toEqual([true, [1050, 1050]]);
    expect(text.split(MARKUP).length - 1).toBe(7);
    expect(await page.locator("h2").first().textContent()).toBe("Warnings");
    expect(await page.innerText("main")).not.toMatch(/SHA-256|stats 4/);
    for (const part of [
      "Succeeded",
      "2 rows x 2 columns",
      createHash("sha256").update(counts).digest("hex"),
      "stats 4.",
      "wrapr run s.R c.csv o.csv -p 'x=<img",
    ])
      expect(text).toContain(part);
  });

  test("shows a failure with its line and the plots drawn before it", async () => {
    const space = workspace({ "s.R": "plot(1)\nstop('no good')" });
    await space.wrapr("run s.R --report r.html --plot-format svg --plots p");
    const { images, text } = await visit(space.path("r.html"));
    expect([images.length, space.list("p"), text]).toEqual([
      1,
      [],
      expect.stringMatching(/Failed with exit code 1[\s\S]*2 \| stop\('no good'\)/),
    ]);
  });

  test("of a batch links to each job's page", async () => {
    const space = workspace({ "a #1.csv": COUNTS, "b.csv": "broken", "s.R": "plot(read_counts())" });
    await space.wrapr([
      "batch",
      "s.R",
      "a #1.csv",
      "b.csv",
      "--out-dir",
      "o",
      "--report",
      "o/index.html",
      "--plots",
      "p",
    ]);
    const { page, text, fits } = await visit(space.path("o/index.html"));
    expect([fits, text, space.list("p/a #1")]).toEqual([
      true,
      expect.stringMatching(/1 ok.*1 failed/),
      ["plot-001.png"],
    ]);
    await page.click("text=a #1");
    expect([await page.textContent("h1"), await page.textContent("h1 + p")]).toEqual([
      "a #1.csv: s.R",
      expect.stringContaining("Succeeded"),
    ]);
    expect((await saved(page, "[value=png]")).name).toMatch(/^a-1_s_Plot-1_/);
    await page.click("nav a");
    expect(await page.textContent("h1")).toBe("Batch of s.R");
  });

  test("of a batch tells of warnings, whole errors, earlier runs, and a batch that was refused", async () => {
    const space = workspace({
      "jobs.csv": "name,does\nquiet,NULL\nloud,warning('odd')\nbroken,stop('first\\nsecond')\n",
      "s.R": "invisible(eval(parse(text = params$does))); write_output(data.frame(a = 1))",
    });
    const command = "batch s.R --jobs-file jobs.csv --out-dir o --report index.html";
    await space.wrapr(command);
    await space.wrapr(command);
    const { page, text } = await visit(space.path("index.html"));
    expect(
      (await cellsOf(page, "table")).map(([, status, , files, problems]) => [status, files.trim(), problems]),
    ).toEqual([
      ["okfrom an earlier run", "output", ""],
      ["ok, with warningsfrom an earlier run", "output log", expect.stringMatching(/^R: .*odd/)],
      ["failed", "log", expect.stringMatching(/first ….*second/s)],
    ]);
    expect(text).toMatch(/as of \d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC/);
    for (const flags of ["-j 0", "--retries -1"]) expect((await space.wrapr(`${command} ${flags}`)).exitCode).toBe(2);
    await page.reload();
    expect(await page.innerText("main")).toMatch(
      /^This page is of an earlier batch\s+.*\s+--retries takes.*\s+Batch of s.R/,
    );
    await space.wrapr("batch s.R --jobs-file jobs.csv --out-dir o --report jobs.csv");
    expect(space.read("jobs.csv")).toMatch(/^name,does/);
  });

  test("enlarges and saves a script's own plot", async () => {
    const space = workspace({ "s.R": "write_plot('depth', plot(1))" });
    await space.wrapr("run s.R --report png.html --plots p");
    await space.wrapr("run s.R --report svg.html --plot-format svg");
    const { page } = await visit(space.path("png.html"));
    await page.click("text=Enlarge");
    const asDrawn = await saved(page, "dialog [value=png]");
    expect([asDrawn.name, asDrawn.bytes.equals(readFileSync(space.path("p/depth.png")))]).toEqual([
      expect.stringMatching(/^s_depth_\w{8}\.png$/),
      true,
    ]);
    const fromSvg = await saved((await visit(space.path("svg.html"))).page, "[value=png]");
    expect(measurePng(fromSvg.bytes)).toEqual({ width: 7 * 300, height: 5 * 300, dpi: 300 });
  });

  test("of normalized counts is titled by its data, and says what its values are", async () => {
    const space = workspace({ "liver.csv": COUNTS });
    await space.wrapr("run normalize liver.csv o.csv --report r.html");
    const { page } = await visit(space.path("r.html"));
    expect([await page.title(), await page.innerText(".lead")]).toEqual([
      "liver.csv: normalize",
      "The values are counts per million (CPM).",
    ]);
  });
});
