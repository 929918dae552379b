import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EXAMPLE, needing, ROOT, workspace } from "../support/index.js";
import { cellsOf, recordsOf, withBrowser, wordsOf } from "./support.js";

needing("R chromium edgeR statmod", "a report's sections", () => {
  const visit = withBrowser();
  async function report(script, files = {}) {
    const space = workspace(files);
    const flags = `--meta-in ${EXAMPLE.samples} --report r.html --json r.json`;
    expect(await space.wrapr(`run ${script} ${EXAMPLE.counts} o.csv ${flags}`)).toMatchObject({ exitCode: 0 });
    return { space, page: await visit(space.path("r.html")) };
  }

  test("show each further table with controls of its own", async () => {
    const code = `${readFileSync(join(ROOT, "examples/edger.R"), "utf8")}
      few <- data.frame(effect = c(2, -2, 1), q = c(0.001, 0.03, 0.9), row.names = rownames(read_counts())[1:3])
      write_table("few", few, "genes", c(fold = "effect", fdr = "q"), "They were <b>chosen</b>.")
      write_table("sizes", cbind(total = colSums(read_counts())), "samples", methods = "They were added up.")`;
    const { page } = await report("s.R", { "s.R": code });
    const lead = await page.innerText("#summary .lead");
    expect(await page.innerText("#few--summary .lead")).toMatch(/^Of 3 genes .* 1 went up and 1 went down/);
    await page.fill("#few--fdr", "0.01");
    await page.fill("#sizes--search", "control1");
    expect([await page.innerText("#summary .lead"), await page.innerText("#few--summary .lead")]).toEqual([
      lead,
      expect.stringContaining("1 went up and 0 went down"),
    ]);
    expect([(await cellsOf(page, "#sizes--rows")).length, (await cellsOf(page)).length]).toEqual([1, 10]);
    expect(await page.innerText("main")).toMatch(/They were <b>chosen<\/b>.*sizes: Methods\s+They were added up/s);
    expect(await page.innerText("main")).toMatch(/^6 rows x 1 column$/m);
    const ids = await page.$$eval("[id]", (all) => all.map(({ id }) => id));
    expect(ids).toEqual([...new Set(ids)]);
  });

  test("take a ready script's word, and look at none of its variables", async () => {
    const code = `${readFileSync(join(ROOT, "examples/edger.R"), "utf8")}\nrm(list = ls())`;
    const { space, page } = await report("s.R", { "s.R": code });
    expect([await page.textContent("#methods"), await page.locator("svg[aria-label=Dispersions]").count()]).toEqual([
      expect.stringMatching(/with edgeR \d.*TMM.*normalized counts are those of the fit/),
      1,
    ]);
    expect(space.json("r.json").manifest.tables).toMatchObject([
      {
        kind: "genes",
        columns: { fold: "logFC", p: "PValue", fdr: "FDR", level: "logCPM" },
        methods: expect.arrayContaining(["Samples were scaled by TMM."]),
        model: {
          design: "~ condition",
          alpha: 0.1,
          genes: 300,
          packages: ["edgeR"],
          comparisons: [{ label: "condition treated vs control", groups: ["condition"], lfc: 0 }],
        },
      },
    ]);
  });

  test.each(["qvalue", "FWER"])("and write_results() know the same columns, such as %s", async (name) => {
    const code = `model <- read_model()
      write_results(model, data.frame(logFC = 1:2, logCPM = 1, PValue = 0, ${name} = c(0.01, 1), row.names = rownames(model$counts)[1:2]))`;
    const { page } = await report("s.R", { "s.R": code });
    expect(await page.innerText("#summary .lead")).toMatch(/of 2 genes tested, 1 went up and 0 went down/);
  });

  test("show each level of split_by as a comparison, and how the samples were chosen", async () => {
    const data = join(ROOT, "examples/data");
    const space = workspace();
    const flags = "--sum-by donor,cell_type --min-cells 10 -p split_by=cell_type -p contrast=condition,treated,control";
    await space.wrapr(`run edger ${data}/cells de.csv --meta-in ${data}/cells.csv ${flags} --report r.html`);
    const text = space.read("r.html").replace(/<script.*?<\/script>|<[^>]*>/gs, "");
    for (const words of [
      "B: condition treated vs control",
      "T: condition treated vs control",
      "The counts of 147 samples were added up by donor and cell_type. By --min-cells 10, the analysis left out 1 sum (d1_B). Each cell_type was fitted by itself.",
      "For cell_type T: Of the genes",
    ])
      expect(text).toContain(words);
    const page = await visit(space.path("r.html"), { hash: "#group=condition" });
    await page.selectOption("#comparison", { index: 1 });
    const samples = (await cellsOf(page, "#numbers")).map(([name]) => name);
    const mapped = (await wordsOf(page, "#heatmap")).filter((word) => /^d\d_/.test(word));
    expect([new Set(samples.map((name) => name.at(-1))), mapped]).toEqual([new Set("T"), samples]);
  });

  test("put a column of many numbers on a scale, and mark untested genes in the heatmap", async () => {
    const ages = [...Array(23).keys(), 1000];
    const samples = ages.map((_, j) => `s${j}`);
    const space = workspace({
      "c.csv": `id,${samples}\nrare,${ages.map((age) => Number(age === 3))}\ncommon,${ages.map((age) => 50 + age)}\n`,
      "m.csv": `sample,age\n${ages.map((age, j) => `s${j},${age}\n`).join("")}`,
      "s.R": "write_output(data.frame(logFC = c(NA, 1), FDR = c(NA, 0.01), row.names = rownames(read_counts())))",
    });
    await space.wrapr("run s.R c.csv o.csv --meta-in m.csv --report r.html");
    const page = await visit(space.path("r.html"));
    expect([await wordsOf(page, "#counts"), await wordsOf(page, "#heatmap")]).toEqual([
      expect.arrayContaining(["200", "400", "age"]),
      expect.arrayContaining(["common", "rare (untested)"]),
    ]);
    expect(await wordsOf(page, "#counts")).not.toContain("22");
  });

  test("say that transcripts were added up", async () => {
    const space = workspace({
      "c.csv": "id,a,b\nt1,1,2\nt2,3,4\nt3,5,6\nt4,7,8\n",
      "map.csv": "transcript,gene\nt1,g1\nt2,g1\nt3,g2\n",
      "s.R": "write_output(read_counts())",
    });
    await space.wrapr("run s.R c.csv out.csv --tx2gene map.csv --report r.html");
    expect(space.read("r.html")).toContain("The counts of 3 transcripts were added up by gene.");
  });

  test("have the principal components of qc, for a script in any language", async () => {
    const qc = recordsOf((await workspace().wrapr(`run qc ${EXAMPLE.counts}`)).stdout);
    const code = `{ echo gene,logFC,PValue; tail -n +2 "$1" | cut -d, -f1 | sed 's/$/,1,0.5/'; } > "$4"`;
    const { page } = await report("s.sh", { "s.sh": code });
    expect((await cellsOf(page, "#samples")).map((row) => row.slice(3, 5))).toEqual(
      qc.map(({ PC1, PC2 }) => [PC1, PC2].map((value) => Number(value).toPrecision(4))),
    );
  });
});
