import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";

const MARKUP = "<img src=x onerror=alert(1)>";

needing("R chromium", "a report in a browser", () => {
  let browser;
  beforeAll(async () => {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
  });
  afterAll(() => browser.close());

  async function visit(path) {
    const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    const fits = await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth);
    const images = await page.$$eval("img", (all) => all.map((image) => image.naturalWidth));
    return { page, requests, fits, images, text: await page.textContent("body") };
  }

  test("shows a run in one file, with the user's text as text", async () => {
    const counts = COUNTS.replace("g1", MARKUP);
    const space = workspace({
      "c.csv": counts,
      "s.R": "warning(params$x); cat(params$x); plot(1); plot(2); write_output(read_counts())",
    });
    await space.wrapr(["run", "s.R", "c.csv", "o.csv", "-p", `x=${MARKUP}`, "--report", "r.html"]);
    const { requests, fits, images, text } = await visit(space.path("r.html"));
    expect([requests.length, fits, images]).toEqual([1, true, [1050, 1050]]);
    expect(text.split(MARKUP).length - 1).toBe(6);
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
    expect(await page.textContent("h1 + p")).toContain("Succeeded");
  });
});
