import { statSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { expect, test } from "vitest";
import { needing, workspace } from "../support/index.js";
import { cellsOf, fits, idsOf, recordsOf, savedCsv, withBrowser } from "./support.js";

const COUNTS = "gene_id,symbol,a,b\ng10,TP53BP1,5,1\ng2,TP53,300,2\ng3.1,MYC,40,3\ng1,AR,7,4\n";

needing("R chromium", "a report's table", () => {
  const visit = withBrowser();
  async function report(script, counts = COUNTS, options = {}) {
    const space = workspace({ "c.csv": counts, "s.R": script });
    expect(await space.wrapr("run s.R c.csv o.csv --report r.html")).toMatchObject({ exitCode: 0 });
    return { space, page: await visit(space.path("r.html"), options) };
  }

  test.each([
    ["a helper", "write_output(x)"],
    ["the script itself", "write.csv(x, out.fn)"],
  ])("that %s wrote has the annotation, and is searched, sorted and saved", async (_, write) => {
    const { page } = await report(`x <- read_counts() / 3; x[3, 1] <- NA; x[4, 2] <- -Inf; ${write}`);
    expect((await cellsOf(page))[0]).toEqual(["g10", "TP53BP1", "1.667", "0.3333"]);
    for (const [query, ids] of [
      ["tp53", ["g2", "g10"]],
      ["AR, myc nothing", ["g3.1", "g1"]],
      ["g3 g2", ["g2", "g3.1"]],
      ["(", ["No row matches"]],
      ["", ["g10", "g2", "g3.1", "g1"]],
    ]) {
      await page.fill("#search", query);
      expect(await idsOf(page)).toEqual(ids);
    }
    for (const [column, ids] of [
      [2, ["g10", "g1", "g2", "g3.1"]],
      [2, ["g2", "g1", "g10", "g3.1"]],
      [0, ["g1", "g2", "g3.1", "g10"]],
    ]) {
      await page.locator("#rows th").nth(column).click();
      await expect.poll(() => idsOf(page)).toEqual(ids);
    }
    const saved = recordsOf(await savedCsv(page));
    expect(saved.map(({ symbol }) => symbol)).toEqual(["AR", "TP53", "MYC", "TP53BP1"]);
    expect([Number(saved[0].a), saved[0].b, saved[2].a]).toEqual([expect.closeTo(7 / 3, 13), "-Inf", "NA"]);
  });

  test("keeps users' text as text, in the page and in its CSV", async () => {
    const ids = [
      "</script><script>alert(1)</script>",
      "<!--<script>",
      '"><img src=x onerror=alert(1)>',
      "=1+1",
      "é, 漢",
    ];
    const header = ["id", "<img src=x onerror=alert(2)>", "@SUM(A1)"];
    const { page } = await report(
      "write_output(read_counts())",
      stringify([header, ...ids.map((id, i) => [id, i, 2 * i + 5])]),
      { width: 360 },
    );
    expect([await idsOf(page), await page.locator("#rows th").allTextContents()]).toEqual([ids, header]);
    expect([await page.locator("img").count(), await fits(page)]).toEqual([0, true]);
    const saved = recordsOf(await savedCsv(page));
    expect([Object.keys(saved[0]), saved.map(({ id }) => id)]).toEqual([
      header.with(2, "'@SUM(A1)"),
      ids.with(3, "'=1+1"),
    ]);
  });

  test("shows its corner without JavaScript", async () => {
    const { page } = await report("write_output(read_counts())", COUNTS, { javaScriptEnabled: false });
    expect(await page.innerText("main")).toMatch(/g10\s+TP53BP1\s+5\s+1/);
  });

  test("of 60,000 x 24 fractions is under 10 MB, and says that it is rounded", async () => {
    const { page, space } = await report(
      'set.seed(1); write_output(matrix(rnorm(60000 * 24), 60000, dimnames = list(paste0("g", 1:60000), letters[1:24])))',
    );
    expect(statSync(space.path("r.html")).size).toBeLessThan(10e6);
    expect(await page.innerText(".omissions")).toContain("round fractions to 7 significant digits");
    await page.fill("#search", "g60000");
    const [[saved], last] = [
      recordsOf(await savedCsv(page)),
      space.read("o.csv").trimEnd().split("\n").at(-1).split(","),
    ];
    expect(
      Object.values(saved)
        .slice(1)
        .map((text, j) => Math.abs(text / last[j + 1] - 1) < 1e-6),
    ).toEqual(Array(24).fill(true));
  });

  test("says what it leaves out of a larger one", async () => {
    const { page } = await report('write_output(matrix(1L, 9000, 300, dimnames = list(paste0("g", 1:9000), NULL)))');
    expect(await page.innerText(".omissions")).toMatch(/the first 8,000 of 9,000 rows.*250 of 301 columns/s);
    expect(await page.textContent("#save")).toBe("Save 8,000 rows as CSV");
  });

  test("may be empty, or the output no table", async () => {
    expect(await idsOf((await report("write_output(read_counts()[0, ])")).page)).toEqual(["No row matches"]);
    expect(await (await report("writeBin(as.raw(0:255), out.fn)")).page.innerText("h1 + p")).toContain("Succeeded");
  });
});
