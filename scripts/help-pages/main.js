// Holds `wrapr exec`, cold and warm, to Rscript on the examples of R's help pages.
// node scripts/help-pages/main.js [count | pattern] [seed]
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";

const PACKAGES = ["base", "stats", "utils", "methods", "Matrix", "MASS"];
const REACHES_OUT =
  /^[^#\n]*(\b(https?|ftp):\/\/|[sS]ocket|\bnsl\(|(available|install|update|old|new|download)\.packages|getCRANmirrors|CRAN_)/m;
/** These show R's memory or the order of its libraries, as docs/exec.md says. */
const DOCUMENTED = ["base-gc", "base-getLoadedDLLs", "base-memory.profile"];

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const [choice = "", seed = "1"] = process.argv.slice(2);
const root = mkdtempSync(join(tmpdir(), "help-pages-"));
const wrapr = [process.execPath, here("../../bin/wrapr.js")];
const env = { WRAPR_HOME: join(root, "home"), TMPDIR: root, R_BROWSER: "false", R_PDFVIEWER: "false", PAGER: "cat" };
const tally = {
  "the same, cold and warm": [],
  "differs as documented": [],
  "Rscript differs from itself": [],
  "reaches the network": [],
  DIFFERS: [],
};

try {
  mkdirSync(join(root, "pages"));
  await execa("Rscript", ["--vanilla", here("extract.R"), join(root, "pages"), ...PACKAGES]);
  const pages = choose(readdirSync(join(root, "pages")).map((name) => name.slice(0, -2)));
  const lane = async () => {
    for (let page = pages.pop(); page; page = pages.pop()) tally[await judge(page)].push(page);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
} finally {
  await execa(wrapr[0], [wrapr[1], "server", "stop"], { env });
  rmSync(root, { recursive: true, force: true });
}
for (const [verdict, pages] of Object.entries(tally))
  console.log(
    `${String(pages.length).padStart(5)} ${verdict}${/^the same/.test(verdict) ? "" : `: ${pages.sort().join(" ")}`}`,
  );
process.exitCode = tally.DIFFERS.length > 0 || tally["the same, cold and warm"].length === 0 ? 1 : 0;

function choose(pages) {
  if (!/^\d+$/.test(choice)) return pages.filter((page) => new RegExp(choice).test(page));
  const rank = (page) => createHash("sha256").update(`${seed} ${page}`).digest().readUInt32LE();
  return pages.sort((a, b) => rank(a) - rank(b)).slice(0, Number(choice));
}

async function judge(page) {
  const code = readFileSync(join(root, "pages", `${page}.R`));
  if (REACHES_OUT.test(code)) return "reaches the network";
  const expected = await run(page, code, ["Rscript"]);
  const cold = await run(page, code, [...wrapr, "exec"]);
  const warm = [await run(page, code, [...wrapr, "exec", "--warm", "-v"])];
  // Only now are its packages ready.
  if (/^wrapr: not ready/m.test(warm[0].stderr)) warm.push(await run(page, code, [...wrapr, "exec", "--warm", "-v"]));
  if (!warm.every(({ stderr }) => /^wrapr: ran .*, warm,/m.test(stderr))) throw new Error(`${page} did not run warm`);
  const wrong = [cold, ...warm].find(({ outcome }) => outcome !== expected.outcome);
  if (!wrong) return "the same, cold and warm";
  // A time that is printed to the millisecond may come out the same once or twice.
  for (let i = 0; i < 3; i++)
    if ((await run(page, code, ["Rscript"])).outcome !== expected.outcome) return "Rscript differs from itself";
  const way = wrong === cold ? "cold" : "warm";
  if (DOCUMENTED.includes(page)) return "differs as documented";
  const [want, got] = [expected, wrong].map(({ outcome }) => outcome.split("\n"));
  const at = want.findIndex((line, i) => line !== got[i]);
  console.log(`${page}, ${way}, line ${at + 1}\n  Rscript: ${want[at]}\n  wrapr:   ${got[at]}`);
  return "DIFFERS";
}

async function run(page, code, [file, ...words]) {
  const cwd = join(root, page);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  writeFileSync(join(cwd, "page.R"), code);
  const options = { cwd, env, reject: false, stdin: "ignore", encoding: "latin1", timeout: 300_000 };
  const { stdout, stderr, exitCode } = await execa(file, [...words, "page.R"], options);
  return { outcome: `${stdout}\nexit code ${exitCode}`, stderr };
}
