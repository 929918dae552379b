import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { FOLDER, median, race, report, run, show, simulate, wrapr, writeSamples } from "./measure.js";

const ROUNDS = 5;

export async function reports() {
  writeSamples(24);
  const analysis = (name, ...more) => wrapr("run", name, "genes.csv", "out.csv", "--meta-in", "samples.csv", ...more);
  simulate("genes.csv", 60_000, 24);
  const [withReport, without] = race([analysis("limma", "--report", "r.html"), analysis("limma")], 3, {
    warmUp: false,
  });
  report(
    "limma with --report, over without",
    `${show(withReport.seconds)} s against ${show(without.seconds)} s`,
    withReport.seconds / without.seconds,
  );
  run(analysis("deseq2", "--report", "deseq2.html"));
  run(analysis("normalize", "--report", "normalize.html"));
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-quic", "--disable-background-networking"],
  });
  try {
    for (const name of ["deseq2", "normalize"]) await measure(browser, name);
  } finally {
    await browser.close();
  }
}

async function measure(browser, name) {
  const path = join(FOLDER, `${name}.html`);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const page = await browser.newPage({ offline: true });
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector("#rows td");
    const type = (id, value) =>
      page.evaluate(
        async ([id, value]) => {
          const [start, input] = [performance.now(), document.getElementById(id)];
          if (input) Object.assign(input, { value }).dispatchEvent(new Event("input"));
          await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
          return input ? performance.now() - start : Number.NaN;
        },
        [id, value],
      );
    const open = await page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now()))),
    );
    const keys = [];
    for (const query of ["E", "ENSG", "ENSG000000599", "ENSG00000059999", "none such"])
      keys.push(await type("search", query));
    rounds.push({ open, key: Math.max(...keys), threshold: await type("fdr", "0.5") });
    await page.close();
  }
  const [megabytes, middle] = [statSync(path).size / 1e6, (key) => median(rounds.map((round) => round[key]))];
  report(`${name}, 60000 x 24: size, over 10 MB`, `${show(megabytes)} MB`, megabytes / 10, ["<=", 1]);
  report("time to open, over 2 s", `${show(middle("open"))} ms`, middle("open") / 2000, ["<=", 1]);
  report("the slowest key of a search, over 100 ms", `${show(middle("key"))} ms`, middle("key") / 100, ["<=", 1]);
  if (name === "deseq2") report("a new threshold", `${show(middle("threshold"))} ms`);
}
