import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { COUNTS, needing, workspace } from "../support/index.js";
import { fits, withBrowser } from "./support.js";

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
    expect(await page.textContent("h1 + p")).toContain("Succeeded");
  });
});
