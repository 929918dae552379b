import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { foldSimilar } from "../../src/report/sections/sets/fold.ts";
import { EXAMPLE, needing, ROOT, workspace } from "../support/index.js";
import { cellsOf, DOWN, fits, pointsOf, recordsOf, UP, withBrowser } from "./support.js";

test("a set is folded under the best one of its direction that has most of the smaller one's genes", () => {
  const sets = ["up abcd", "up abcxyz", "down abcd", "up abxy", "up xyz", "up xy"].map((text) => text.split(" "));
  expect(foldSimilar(sets.map(([direction, genes]) => ({ direction, genes: [...genes] })))).toEqual([
    -1, 0, -1, -1, 3, 3,
  ]);
});

needing("R chromium edgeR statmod", "a report's gene sets", () => {
  const visit = withBrowser();
  const data = join(ROOT, "examples/data");
  const ODD = "<img src=x onerror=alert(1)>";
  const space = workspace({
    "s.gmt": `${readFileSync(`${data}/sets.gmt`, "utf8")}${ODD}\t\t${[1, 3, 5, 7, 9, 11, 13, 15, 40, 41, 42, 43].map((i) => `SYM${i}`).join("\t")}\n`,
    "both.csv": "name,column,numerator,denominator\non,condition,treated,control\noff,condition,control,treated\n",
  });
  beforeAll(async () => {
    const flags = `--meta-in ${EXAMPLE.samples} --genes ${data}/genes.gtf -p contrasts=both.csv -p sets=s.gmt`;
    expect(await space.wrapr(`run edger ${EXAMPLE.counts} de.csv ${flags} --report r.html`)).toMatchObject({
      exitCode: 0,
    });
  });
  const names = async (page) => (await cellsOf(page, "#sets--rows")).map(([name]) => name);

  test("have findings, and similar hits folded, which a search still finds", async () => {
    const page = await visit(space.path("r.html"));
    expect(await page.innerText("#sets--summary .lead")).toBe(
      "on: of 13 gene sets tested, 2 went up and 1 went down at an FDR below 0.1.",
    );
    expect((await names(page)).slice(0, 3).sort()).toEqual(["+1 RESPONSE", "GROWTH", expect.stringMatching(/^OTHER/)]);
    expect(await page.innerText("#sets--save")).toBe("Save 13 rows as CSV");
    await page.fill("#sets--search", "onerror");
    expect(await names(page)).toEqual([ODD]);
    await page.fill("#sets--search", "");
    await page.uncheck("#sets--folding");
    expect((await names(page)).slice(0, 3)).toContain(ODD);
    await page.fill("#search", "SYM17");
    expect((await cellsOf(page))[0].slice(0, 2)).toEqual(["gene017", "SYM17"]);
  });

  test("list the chosen set's genes and mark them in the volcano plot, in each comparison", async () => {
    const page = await visit(space.path("r.html"), { width: 390 });
    await page.click("#sets--rows button:text('GROWTH')");
    const genes = await cellsOf(page, "#sets--set");
    const members = /^GROWTH\t.*/m.exec(space.read("s.gmt"))[0].split("\t");
    const tested = recordsOf(space.read("de.csv")).filter(
      ({ comparison, symbol, FDR }) => comparison === "on" && members.includes(symbol) && FDR !== "NA",
    );
    expect(Object.fromEntries(genes.map(([name, fold]) => [name, Number(fold)]))).toEqual(
      Object.fromEntries(tested.map(({ symbol, logFC }) => [symbol, expect.closeTo(Number(logFC), 2)])),
    );
    const marked = async (colour) => (await pointsOf(page, "#sets--volcano", colour)).length > 10;
    expect([await marked(DOWN), await marked(UP)]).toEqual([true, false]);
    await page.selectOption("#comparison", "off");
    expect([await page.innerText("#sets--set p"), await marked(UP), await fits(page)]).toEqual([
      expect.stringMatching(/^GROWTH: up, a hit/),
      true,
      true,
    ]);
  });

  test("are plotted and listed without JavaScript, also those of enrich", async () => {
    await space.wrapr("run enrich de.csv e.csv -p sets=s.gmt --report e.html");
    const page = await visit(space.path("e.html"), { javaScriptEnabled: false });
    expect([await page.locator("svg[aria-label='The strongest sets']").count(), await page.innerText("main")]).toEqual([
      2,
      expect.stringMatching(/cannot rule out.*RESPONSE\s+up\s+\S+\s+SYM\d+, SYM/s),
    ]);
  });
});
