import { expect, test } from "vitest";
import { EXAMPLE, needing, rscript, workspace } from "../support/index.js";
import { fits, withBrowser, wordsOf } from "./support.js";

needing("R chromium", "a report on quality control", () => {
  const visit = withBrowser();

  test("opens with its findings, also where there are none, and has no plot of R's", async () => {
    const space = workspace();
    await space.wrapr(
      `run qc ${EXAMPLE.counts} qc.csv --meta-in ${EXAMPLE.samples} -p group=condition --report r.html`,
    );
    const page = await visit(space.path("r.html"));
    const sizes = rscript(`cat(range(colSums(read.delim("${EXAMPLE.counts}", row.names = 1))))`).split(" ");
    expect([await page.title(), await page.innerText(".lead"), await page.locator("img").count()]).toEqual([
      "counts.tsv: quality control",
      "None of the 6 samples is an outlier.",
      0,
    ]);
    expect((await page.locator(".lead + ul li").allInnerTexts()).slice(0, 3)).toEqual([
      expect.stringContaining(
        `A sample has ${sizes.map((size) => Number(size).toLocaleString("en")).join(" to ")} reads`,
      ),
      "No sample is clearly more like another condition than its own.",
      expect.stringMatching(/^PC1 holds \d+% of the variance, and goes with condition/),
    ]);
  });

  test("names each of 60 samples, and keeps long groups apart in a legend outside the plot", async () => {
    const space = workspace();
    rscript(
      `set.seed(1); x <- matrix(rpois(300 * 60, 200), 300, dimnames = list(paste0("g", 1:300), paste0("s", 1:60)))
      x[, 7] <- x[, 7] %/% 20; write.csv(x, "c.csv")
      write.csv(data.frame(sample = colnames(x), arm = paste0(strrep("a_long_name_", 6), 1:3)), "m.csv", row.names = FALSE)`,
      { cwd: space.dir },
    );
    await space.wrapr("run qc c.csv qc.csv --meta-in m.csv -p group=arm --report r.html");
    const page = await visit(space.path("r.html"), { width: 360 });
    const named = async (title) =>
      (await wordsOf(page, `[data-name="${title}"]`)).filter((word) => /^s\d+$/.test(word));
    expect([(await named("Library sizes")).length, (await named("Distances between samples")).length]).toEqual([
      60, 120,
    ]);
    expect([await page.innerText(".lead"), await named("PCA arm"), await fits(page)]).toEqual([
      expect.stringMatching(/^Of 60 samples, 1 is an outlier: s7 \(few reads/),
      ["s7"],
      true,
    ]);
    const groups = (await wordsOf(page, "#pca")).filter((word) => word.startsWith("a_long"));
    const [key, plot] = await page.$$eval('#pca path[stroke="#b4bac4"]', (all) =>
      all.map((path) => path.getBoundingClientRect().toJSON()),
    );
    expect([new Set(groups).size, key.bottom < plot.top]).toEqual([3, true]);
  });
});
