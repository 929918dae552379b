// One study with all its parts, as its readers get it.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { fits, withBrowser } from "../report/support.js";
import { needing, rscript, workspace } from "../support/index.js";
import { INPUTS, snapshot, studySpace, wordsOfPage } from "./support.js";

const ODD = `late: <img src=x onerror=alert(1)> "24/0" für [all]'s`;
const STUDY = `title: Patients </title><script>alert(1)</script>
notes: |
  Sequenced twice.
  <b>Not bold.</b>
${INPUTS}genes: genes.gtf
exclude:
  p3_6h: degraded RNA <i>
method: edger
design: ~ patient + hour
transform: {remove: patient, design: ~ factor(hour)}
comparisons:
  - {name: early, contrast: [hour, 6, 0]}
  - {name: ${JSON.stringify(ODD)}, contrast: [hour, 24, 0]}
  - {name: Summary, design: ~ genotype, contrast: [genotype, mutant, WT], where: hour!=0}
sets: [sets.gmt]
steps:
  - {script: my scores.R, title: Scores, params: {top: 5}, files: data, exclude: [p1_0h]}
  - script: count.sh
  - {script: heatmap, results: tables/genes.csv, top: 10}
`;
const SCORES = `genes <- read_results("genes")
weights <- read.csv(file.path("data", paste0("w", ".csv")))
top <- head(genes$gene_id[order(genes$PValue)], params$top)
scores <- data.frame(score = colSums(read_counts()[top, ]) * weights$w, hour = read_metadata()$hour, draw = runif(22))
write_output(scores, kind = "samples", methods = "Scores are sums of counts.")
write_table("top", data.frame(gene_id = top))
plot(scores$score); plot(scores$hour)
write_plot("box", boxplot(score ~ hour, scores, main = "Größe"))
writeLines("by the way", "note.txt")
warning("a warning of my own")`;

needing("R edgeR statmod pheatmap", "the folder of a study", () => {
  const files = {
    "my scores.R": SCORES,
    "data/w.csv": "w\n2\n",
    "count.sh": 'printf "table,lines\\ngenes,$(wc -l < tables/genes.csv)\\n" > "$4"',
  };
  const space = studySpace(STUDY, files, { paired: true });
  let words;
  beforeAll(async () => {
    await space.stepsRun();
    words = wordsOfPage(space.read("results/report.html"));
  }, 120_000);

  test("has the tables, and each figure as PDF and PNG", () => {
    expect(space.list("results")).toEqual(
      ".wrapr-study figures inputs renv.lock report.html results.xlsx ro-crate-metadata.json steps study.yaml tables".split(
        " ",
      ),
    );
    const tables =
      "count genes heatmap heatmap.distances my-scores my-scores.top normalized samples sets transformed".split(" ");
    expect(space.list("results/tables")).toEqual(tables.map((name) => `${name}.csv`).sort());
    const comparisons = ["early", "late-img-src-x-onerror-alert-1-24-0-für-all-s", "Summary"];
    const figures = [
      ..."library-sizes pca pca-by-patient pca-by-genotype pca-corrected sample-distances variance-explained my-scores-1 my-scores-2 my-scores-box heatmap heatmap-sample-distances".split(
        " ",
      ),
      ...["ma", "volcano", "heatmap", "sets"].flatMap((kind) => comparisons.map((name) => `${kind}-${name}`)),
    ];
    expect(space.list("results/figures")).toEqual(figures.flatMap((name) => [`${name}.pdf`, `${name}.png`]).sort());
  });

  test("gives a step the chosen counts, the sheet, the earlier tables and its files", () => {
    const scores = space.rows("results/tables/my-scores.csv");
    const top = space.rows("results/tables/my-scores.top.csv").map(({ gene_id }) => gene_id);
    const counts = space.rows("results/inputs/counts.csv").filter(({ gene_id }) => top.includes(gene_id));
    expect(scores[0]).toMatchObject({
      sample: "p1_6h",
      hour: "6",
      score: String(2 * counts.reduce((sum, row) => sum + Number(row.p1_6h), 0)),
    });
    expect([scores.length, top.length, space.read("results/tables/count.csv")]).toEqual([
      22,
      5,
      "table,lines\ngenes,901\n",
    ]);
    expect([space.list("results/steps/my-scores"), space.has("note.txt")]).toEqual([["note.txt"], false]);
  });

  test("has a report with the findings and every warning first, and the methods with their references last", () => {
    const parts = [
      "Patients </title><script>alert(1)</script>",
      "Sequenced twice.\n<b>Not bold.</b>",
      "early (hour 6 vs 0): of 296 genes tested",
      "RESPONSE (up)",
      "Summary: each patient has only one genotype",
      "Scores: R: a warning of my own",
      "p3_6hdegraded RNA <i>",
      `Genes: early; ${ODD}`,
      "Gene sets: Summary",
      "1 sample was excluded: p3_6h (degraded RNA <i>).",
      "figures made from it, the effects of patient were taken out",
      "The design was ~ patient + hour.",
      "The numbers of samples by hour were: 0, 8; 6, 7; 24, 8.",
      "8 samples were left out (only those with hour!=0 were kept).",
      "Scores are sums of counts.",
      `edgeR ${rscript('cat(format(packageVersion("edgeR")))')} [`,
      rscript('cat(citation("limma")[[1]]$doi)'),
    ];
    parts.reduce((from, part) => {
      expect(words.slice(from)).toContain(part);
      return words.indexOf(part, from);
    }, 0);
  });

  test("names no path of the machine that made it", () => {
    for (const name of Object.keys(snapshot(space.path("results"))))
      expect([name, space.read(`results/${name}`).includes(space.dir)]).toEqual([name, false]);
  });

  test("has an RO-Crate that keeps the rules of version 1.1", () => {
    const { "@context": context, "@graph": graph } = space.json("results/ro-crate-metadata.json");
    const byId = new Map(graph.map((entity) => [entity["@id"], entity]));
    const linked = (value) => [value ?? []].flat().map((link) => decodeURI(link["@id"]));
    expect([context[0], byId.size]).toEqual(["https://w3id.org/ro/crate/1.1/context", graph.length]);
    expect(byId.get("ro-crate-metadata.json")).toMatchObject({
      "@type": "CreativeWork",
      about: { "@id": "./" },
      conformsTo: { "@id": "https://w3id.org/ro/crate/1.1" },
    });
    const root = byId.get("./");
    expect(root).toMatchObject({
      "@type": "Dataset",
      name: expect.any(String),
      description: expect.any(String),
      license: expect.any(String),
    });
    expect(new Date(root.datePublished).toISOString()).toBe(root.datePublished);
    // The graph is flat: an object within an entity is a link, and leads to an entity or out to the web.
    for (const value of graph
      .flatMap((entity) => Object.values(entity).flat())
      .filter((own) => typeof own === "object"))
      expect([Object.keys(value), byId.has(value["@id"]) || value["@id"].startsWith("http")]).toEqual([["@id"], true]);
    const { "ro-crate-metadata.json": _, ...onDisk } = snapshot(space.path("results"));
    const listed = [root.hasPart].flat().map((link) => [decodeURI(link["@id"]), byId.get(link["@id"]).sha256]);
    expect(Object.fromEntries(listed)).toEqual(
      Object.fromEntries(Object.entries(onDisk).map(([name, { sha256 }]) => [name, sha256])),
    );
    expect([...byId.keys()].filter((id) => /[\s"<>]/.test(id))).toEqual([]);
    const step = graph.find(({ name }) => name === "Scores");
    expect([step["@type"], linked(step.instrument)]).toEqual(["CreateAction", ["inputs/steps/my-scores/my scores.R"]]);
    expect(linked(step.object)).toEqual(
      expect.arrayContaining(["inputs/counts.csv", "tables/genes.csv", "inputs/steps/my-scores/data/w.csv"]),
    );
    expect(linked(step.result)).toContain("tables/my-scores.csv");
  });

  test("is verified after a move, without its originals and without a change to it", async () => {
    const elsewhere = workspace();
    cpSync(space.path("results"), elsewhere.path("a b"), {
      recursive: true,
      filter: (path) => !path.includes(".wrapr-study"),
    });
    const before = snapshot(elsewhere.dir, { hidden: true });
    for (const name of ["counts.tsv", "samples.csv", "genes.gtf", "sets.gmt", "my scores.R", "data"])
      rmSync(space.path(name), { recursive: true });
    expect(await elsewhere.wrapr(["study", "--verify", "a b"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("a b: no difference"),
    });
    expect([snapshot(elsewhere.dir, { hidden: true }), elsewhere.leftovers()]).toEqual([before, []]);
  }, 120_000);

  needing("renv", "renv", () => {
    test("reads its lockfile, which has what was loaded", () => {
      const code = `lock <- renv::lockfile_read("${space.path("results/renv.lock")}"); own <- lock$Packages
        cat(lock$R$Version == getRversion(), all(sapply(own, function(p) p$Version == packageVersion(p$Package))), own$limma$Source, own$statmod$Repository, "DESeq2" %in% names(own))`;
      expect(rscript(code)).toBe("TRUE TRUE Bioconductor CRAN FALSE");
    });
  });

  needing("openpyxl", "its workbook", () => {
    test("has a sheet for each comparison, the strongest genes first, and explains each column", async () => {
      const code =
        "import json, openpyxl; print(json.dumps({sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook('results/results.xlsx')}))";
      const sheets = JSON.parse((await space.exec("/usr/bin/python3", ["-c", code], { reject: true })).stdout);
      expect(Object.keys(sheets)).toEqual([
        "Summary",
        "early",
        "late <img src=x onerror=alert(1",
        "Summary (2)",
        "Gene sets",
        "Samples",
        "Columns",
      ]);
      expect(sheets.Summary[2].slice(0, 4)).toEqual([
        ODD,
        Object.keys(sheets)[2],
        "hour 24 vs 0",
        "higher in hour 24 than in hour 0",
      ]);
      const early = space
        .rows("results/tables/genes.csv")
        .filter(({ comparison, PValue }) => comparison === "early" && PValue !== "NA");
      const [header, ...rows] = sheets.early;
      const expected = early.toSorted((a, b) => a.PValue - b.PValue).map((row) => [row.symbol, Number(row.logFC)]);
      expect(
        rows.slice(0, early.length).map((row) => ["symbol", "logFC"].map((name) => row[header.indexOf(name)])),
      ).toEqual(expected);
      const explained = sheets.Columns.filter(([, , meaning]) => !meaning.startsWith("From the annotation")).map(
        ([column]) => column,
      );
      expect(explained).toEqual(
        expect.arrayContaining(["early", "Gene sets", "Samples"].flatMap((name) => sheets[name][0])),
      );
    });
  });

  needing("pdftotext", "a PDF", () => {
    test("shows what its name says, in letters of any alphabet", async () => {
      const textOf = async (name) => (await space.exec("pdftotext", [`results/figures/${name}.pdf`, "-"])).stdout;
      expect(await textOf("volcano-Summary")).toMatch(/Volcano plot: Summary.*SYM/s);
      expect(await textOf("my-scores-box")).toContain("Größe");
      expect([await textOf("my-scores-1"), await textOf("my-scores-2")]).toEqual([
        expect.stringContaining("scores$score"),
        expect.stringContaining("scores$hour"),
      ]);
      expect(readFileSync(space.path("results/figures/pca.png")).toString("latin1", 1, 4)).toBe("PNG");
    });
  });

  needing("chromium", "its report", () => {
    const visit = withBrowser();

    test.each([1300, 390])("works offline at %i pixels, and a finding leads to its genes and sets", async (width) => {
      const page = await visit(space.path("results/report.html"), { width });
      await page.getByRole("link", { name: "See the genes" }).nth(1).click();
      expect(await page.inputValue("#sets-early--comparison")).toBe(ODD);
      expect(await page.textContent("#fit-early--summary")).toContain("hour 24 vs 0");
      expect(Math.abs((await page.locator("#fit-early").boundingBox()).y)).toBeLessThan(50);
      await page.fill("#fit-summary--search", "SYM31");
      expect(await page.textContent("#fit-summary--rows tbody tr")).toContain("gene031");
      expect([await fits(page), await page.locator("#step-my-scores img").count()]).toEqual([true, 3]);
    });
  });
});
