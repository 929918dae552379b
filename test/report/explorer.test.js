import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { needing, ROOT, rscript, workspace } from "../support/index.js";
import {
  cellsOf,
  fits,
  idsOf,
  measurePng,
  pointsOf,
  recordsOf,
  saved,
  savedCsv,
  withBrowser,
  wordsOf,
} from "./support.js";

const DATA = join(ROOT, "examples/data");
const CONTRASTS = "name,column,numerator,denominator\nlate,hour,24,0\nearly,hour,6,0\nback,hour,0,24\n";
const RINGS = "#1c2330";

needing("R chromium edgeR statmod pdftotext", "a collaborator's work in a report", () => {
  const visit = withBrowser();
  const space = workspace({ "k.csv": CONTRASTS });
  const open = (options) => visit(space.path("r.html"), options);
  let records;
  let hit;
  let miss;
  const of = (name) => records.filter(({ comparison }) => comparison === name);
  const hitsOf = (name, fdr = 0.1) => of(name).filter((row) => Number(row["adj.P.Val"]) < fdr);
  const ids = (rows) => rows.map(({ gene_id }) => gene_id).sort();

  beforeAll(async () => {
    rscript(`x <- read.delim("${DATA}/study/counts.tsv"); x[300, -1] <- 0; write.csv(x, "c.csv", row.names = FALSE)`, {
      cwd: space.dir,
    });
    const flags = `--meta-in ${DATA}/study/samples.csv --genes ${DATA}/genes.gtf -p design=~patient+hour -p contrasts=k.csv`;
    expect(await space.wrapr(`run limma c.csv de.csv ${flags} --report r.html`)).toMatchObject({ exitCode: 0 });
    records = recordsOf(space.read("de.csv"));
    hit = hitsOf("late").at(-1);
    miss = of("late").find((row) => row["adj.P.Val"] > 0.5);
  });

  describe("a list", () => {
    test("that is pasted accounts for each name, and its genes get the labels", async () => {
      const page = await open({ permissions: ["clipboard-write"] });
      await page.selectOption("#filter", "significant");
      await page.evaluate(
        (text) => navigator.clipboard.writeText(text),
        `"${hit.symbol}"\r\n${miss.gene_id}.4\r\ngene300\r\nNONE\r\n`,
      );
      await page.focus("#search");
      await page.keyboard.press("ControlOrMeta+V");
      expect([await page.locator("#found p").allInnerTexts(), await idsOf(page)]).toEqual([
        ["3 of 4 found.", "Not in the table: NONE", "Not tested: gene300", `Hidden by the filter: ${miss.gene_id}.4`],
        [hit.gene_id],
      ]);
      const labels = async () => (await wordsOf(page, "#volcano")).filter((word) => /^SYM/.test(word)).sort();
      await expect.poll(labels).toEqual([hit.symbol, miss.symbol].sort());
    });

    test("of over 200 is marked, and drawn whole in the heatmap", async () => {
      const page = await open();
      await page.fill("#search", ids(hitsOf("late", 2)).slice(0, 201).join(" "));
      await expect.poll(async () => (await pointsOf(page, "#ma", RINGS)).length).toBeGreaterThan(190);
      expect((await wordsOf(page, "#heatmap")).filter((word) => /^(SYM|gene)\d/.test(word))).toHaveLength(201);
    });

    test("stays as it is at a click on another gene", async () => {
      const page = await open();
      await page.selectOption("#filter", "down");
      await page.fill("#search", "SYM1 SYM2");
      const [before, name] = [await idsOf(page), await page.innerText("#hits .gene")];
      await page.click("#hits .gene");
      expect([await idsOf(page), await page.inputValue("#filter"), await page.innerText("#gene")]).toEqual([
        before,
        "down",
        expect.stringMatching(`^${name} `),
      ]);
    });

    test("of one name shows that gene, though it is hidden or sorted behind longer names", async () => {
      const page = await open({ hash: "#sort=-1&filter=down" });
      await page.fill("#search", "sym3");
      expect(await page.innerText("#gene")).toBe("SYM3 (gene003)");
      await page.click("#hits .gene");
      await page.press("#search", "Enter");
      expect(await page.innerText("#gene")).toBe("SYM3 (gene003)");
    });
  });

  describe("a threshold", () => {
    test.each([
      ["0.01", "", 0.01, ""],
      ["0,01", "-1", 0.01, "Give a number from 0"],
      ["10", "0", 0.1, "Until then 0.1 holds"],
      ["", "0", 0.1, ""],
    ])("of %j and %j is in force as shown", async (fdr, fold, inForce, problem) => {
      const page = await open({ hash: "#filter=significant" });
      await page.fill("#fold", fold);
      await page.fill("#fdr", "");
      await page.locator("#fdr").pressSequentially(fdr);
      expect(ids(recordsOf(await savedCsv(page)))).toEqual(ids(hitsOf("late", inForce)));
      expect([
        await page.innerText("#cut-off"),
        (await page.locator(".controls [role=alert]").allInnerTexts()).join(""),
      ]).toEqual([
        `A gene was called significant at an FDR below ${inForce}.`,
        problem ? expect.stringContaining(problem) : "",
      ]);
    });
  });

  test("the view survives a reload, and the grouping a change of comparison", async () => {
    const page = await open();
    await page.selectOption("#group", "genotype");
    await page.selectOption("#colour", "patient");
    await page.selectOption("#comparison", "back");
    await page.fill("#fold", "0.5");
    await page.fill("#search", "gene0");
    await page.selectOption("#filter", "down");
    await page.click("#rows th:has-text('AveExpr')");
    await page.click("#pager :text('Next')");
    await page.click("#rows .gene");
    const view = async (own) => [
      await own.innerText("#summary"),
      await own.innerText("#range"),
      await cellsOf(own),
      await own.innerText("#gene"),
      await own.innerText("#fold-meaning"),
      await Promise.all(["#group", "#colour"].map((id) => own.inputValue(id))),
    ];
    const before = await view(page);
    expect([before[1], ...before.slice(4)]).toEqual([
      expect.stringMatching(/^Rows 11 to/),
      "0.5 means 1.41-fold",
      ["genotype", "patient"],
    ]);
    expect(await view(await open({ hash: new URL(page.url()).hash }))).toEqual(before);
  });

  test("the address follows a comparison that gives way to the one that is shown", async () => {
    const page = await open({ hash: "#against=back&filter=shared" });
    for (const name of ["back", "early"]) await page.selectOption("#comparison", name);
    const again = await open({ hash: new URL(page.url()).hash });
    expect([await page.inputValue("#against"), await again.inputValue("#against")]).toEqual(["late", "late"]);
  });

  test("an address with nonsense opens the page as at first", async () => {
    const page = await open({ hash: "#comparison=x&sort=x&page=-9&length=7&group=x&gene=x&filter=x&against=late" });
    expect([await idsOf(page), await page.inputValue("#against")]).toEqual([await idsOf(await open()), "early"]);
  });

  test("print has the reader's thresholds and rows", async () => {
    const page = await open({ hash: `#comparison=early&fdr=0.001&search=${miss.gene_id}` });
    await page.pdf({ path: space.path("r.pdf") });
    const text = execFileSync("pdftotext", ["-layout", space.path("r.pdf"), "-"], { encoding: "utf8" }).replace(
      /\s+/g,
      " ",
    );
    const up = hitsOf("early", 0.001).filter(({ logFC }) => logFC > 0).length;
    expect([text.match(/\d+(?= went up)/g), [...new Set(text.match(/gene\d{3}/g))]]).toEqual([
      [String(up)],
      [miss.gene_id],
    ]);
  });

  test("each plot is enlarged and saved as it stands, under a name of its own", async () => {
    const page = await open({ hash: `#search=${miss.symbol},${hit.symbol}` });
    const figures = page.locator("figure:visible");
    const names = [];
    for (let i = 0; i < (await figures.count()); i++) {
      const { name, bytes } = await saved(page, `figure:visible >> nth=${i} >> [value=svg]`);
      const words = await page.evaluate(
        (text) =>
          [...new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("text")].map(
            (one) => one.textContent,
          ),
        bytes.toString(),
      );
      expect(words).toEqual(await figures.nth(i).locator("text").allTextContents());
      names.push(name.replace(/^c_limma_(.*)_[\da-f]{8}\.svg$/, "$1"));
    }
    expect(names.join(" ")).toMatch(
      /^late-volcano late-ma SYM\d+-by-hour late-heatmap overlap late-against-early PCA-hour Library-sizes late-p-values Dispersions$/,
    );
    await page.click("figure:has(#volcano) [value=enlarge]");
    const { width, height } = await page.locator("dialog svg").boundingBox();
    const png = measurePng((await saved(page, "dialog [value=png]")).bytes);
    expect([width > 800, png]).toEqual([
      true,
      { width: expect.closeTo((width * 300) / 96, -1), height: expect.closeTo((height * 300) / 96, -1), dpi: 300 },
    ]);
    await page.keyboard.press("Escape");
    await expect.poll(async () => (await page.locator("#volcano svg").boundingBox()).width).toBeLessThan(500);
    const first = await saved(page, "#save");
    await page.fill("#search", `${miss.symbol},SYM1`);
    expect([first.name, first.name === (await saved(page, "#save")).name]).toEqual([
      expect.stringMatching(/^c_limma_late-search_/),
      false,
    ]);
  });

  test("the heatmap has R's z-scores, and every sample's name under the sheet's columns", async () => {
    const page = await open({ hash: "#search=gene001,gene002" });
    const samples = (await wordsOf(page, "#heatmap")).filter((word) => /^p\d_/.test(word));
    expect([samples.length, await wordsOf(page, "#heatmap")]).toEqual([
      24,
      expect.arrayContaining(["hour", "genotype", "patient", "mutant"]),
    ]);
    const expected = rscript(
      `x <- as.matrix(read.csv("c.csv", row.names = 1)); e <- edgeR::calcNormFactors(x[-300, ]) * colSums(x)
      cat(scale(log2(x["gene002", ] / e * exp(mean(log(e))) + 1))["${samples[20]}", ])`,
      { cwd: space.dir },
    );
    await page.locator("#heatmap").scrollIntoViewIfNeeded();
    const [row, column] = await Promise.all(
      ["SYM2", samples[20]].map((name) => page.locator(`#heatmap text:text-is("${name}")`).boundingBox()),
    );
    await page.mouse.move(column.x + column.width / 2, row.y + row.height / 2);
    const [, sample, score] = /^SYM2 in (\S+): .* z-score (.*)$/.exec(await page.innerText("#heatmap + .tip"));
    expect([sample, Number(score)]).toEqual([samples[20], expect.closeTo(Number(expected), 1)]);
  });

  test("the overlap of comparisons is counted, plotted and listed", async () => {
    const page = await open({ hash: "#fdr=0.01&filter=unshared" });
    const [late, early] = ["late", "early"].map((name) => hitsOf(name, 0.01));
    const signs = new Map(early.map((row) => [row.gene_id, Math.sign(row.logFC)]));
    const [same, opposite] = [1, -1].map(
      (way) => late.filter((row) => signs.get(row.gene_id) === way * Math.sign(row.logFC)).length,
    );
    const alone = late.filter((row) => !signs.has(row.gene_id));
    expect(await cellsOf(page, "#overlap")).toEqual([
      ["early", same, opposite, alone.length, early.length - same - opposite].map(String),
      ["back", 0, late.length, 0, 0].map(String),
    ]);
    expect([same > 0, ids(recordsOf(await savedCsv(page)))]).toEqual([true, ids(alone)]);
    expect(await wordsOf(page, "#upset")).toEqual(expect.arrayContaining([same + opposite, alone.length].map(String)));
    await page.selectOption("#against", "back");
    const points = (await pointsOf(page, "#folds", "#332288")).sort((a, b) => a.x - b.x);
    expect([points.length > 10, points.map(({ y }) => y)]).toEqual([
      true,
      points.map(({ y }) => y).sort((a, b) => a - b),
    ]);
  });

  test("on a phone the ID stays in view with its figures, and paging keeps the focus", async () => {
    const page = await open({ width: 360 });
    await page.focus("#pager :text('Last')");
    await page.keyboard.press("Enter");
    expect([await page.innerText("#range"), await page.evaluate(() => document.activeElement.textContent)]).toEqual([
      "Rows 291 to 300 of 300",
      "Last",
    ]);
    await page.fill("#search", hit.gene_id);
    await page.$eval("#grid .scroll", (box) => box.scrollTo(9999, 0));
    const [left, detail] = await page.$eval("#rows td", (cell) => [
      cell.getBoundingClientRect().left,
      getComputedStyle(cell, "::after").content,
    ]);
    expect([left, detail, await fits(page)]).toEqual([
      16,
      expect.stringContaining(`${hit.symbol}: log2 fold change ${Number(hit.logFC).toPrecision(4)}, FDR `),
      true,
    ]);
  });
});
