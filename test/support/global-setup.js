import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";

const PROGRAMS = [
  "python3",
  "tmux",
  "chromium",
  "pdftotext",
  "firefox-esr",
  "WebKitWebDriver",
  "xvfb-run",
  "snakemake",
  "cwltool",
  "slurmctld",
  "munged",
  "ip",
  "git",
  "wine",
  "micromamba",
];
/** What .ci/run installs beside the machine's own programs. */
const TOOLS = process.env.WRAPR_TEST_TOOLS ?? join(homedir(), ".cache", "wrapr-tests");

/** Finds out what this machine has, and gives the tests one folder that goes afterwards. */
export default function setup() {
  const works = (file, ...args) => spawnSync(file, args, { encoding: "utf8" });
  const packages = works("Rscript", "--vanilla", "-e", "cat(.packages(all.available = TRUE))");
  const has = [
    ...(packages.status === 0 ? ["R", ...packages.stdout.split(" ")] : []),
    ...PROGRAMS.filter((name) => works("sh", "-c", 'command -v "$0"', name).status === 0),
    ...["/usr/bin/Rscript"].filter(
      (path) => works("sh", "-c", 'realpath "$(command -v Rscript)"').stdout === `${path}\n`,
    ),
    ...(existsSync("/usr/share/i18n/locales/tr_TR") ? ["locales"] : []),
    ...["anndata", "biom", "jsonschema", "openpyxl"].filter(
      (name) => works("/usr/bin/python3", "-c", `import ${name}`).status === 0,
    ),
    ...["windows", "node24", "npm", "r-4.0", "conda-r", "tidyverse", "conda", "geckodriver"]
      .filter((name) => existsSync(join(TOOLS, name)))
      .map((name) => `tools/${name}`),
    ...(existsSync("node_modules/webr") ? ["webr"] : []),
    ...(works("unshare", "-mn", "true").status === 0 ? ["namespaces"] : []),
    ...(process.platform === "linux" ? ["linux"] : []),
  ];
  const root = realpathSync(mkdtempSync(join(tmpdir(), "wt-")));
  Object.assign(process.env, {
    WRAPR_TEST_HAS: has.join(" "),
    WRAPR_TEST_ROOT: root,
    WRAPR_TEST_TOOLS: TOOLS,
    WRAPR_HOME: join(root, "home"),
  });
  for (const name of ["WRAPR_WARM", "WRAPR_RSCRIPT"]) delete process.env[name];
  return () => {
    works(process.execPath, "bin/wrapr.js", "server", "stop");
    rmSync(root, { recursive: true, force: true });
  };
}
