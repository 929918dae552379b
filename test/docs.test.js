import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { EXAMPLE, needing, ROOT, WRAPR, workspace } from "./support/index.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const ENDINGS = { r: "R", python: "py", lisp: "slurp" };

// The npm commands are those of the suite itself, and test/systems runs the installs and the workflows.
// The tutorial's commands build on each other, and test/study/manual.test.js runs them.
const SNIPPETS = PAGES.filter((page) => page !== "docs/tutorial.md").flatMap((page) =>
  [...textOf(page).matchAll(/^```(sh|js|r|python|lisp)\n(?!npm |snakemake )(.*?)^```/gms)].map(([, language, code]) => [
    page,
    code.trim().split("\n").at(-1),
    language,
    code,
  ]),
);

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const broken = [...textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(join(ROOT, target))) return true;
    const headings = [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w ]/g, "")
        .replaceAll(" ", "-"),
    );
    return anchor !== "" && !headings.includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

needing("R DESeq2 edgeR statmod logistf pheatmap python3 linux", "the manual's snippets", () => {
  test.each(SNIPPETS)("%s: %s", async (_, __, language, code) => {
    const name = `snippet.${ENDINGS[language] ?? (language === "js" ? "mjs" : "sh")}`;
    const space = workspace({ [name]: code, "bin/.keep": "", "node_modules/.keep": "" });
    for (const [target, link] of [
      [join(ROOT, "examples"), "examples"],
      [WRAPR, "bin/wrapr"],
      [ROOT, "node_modules/wrapr-node"],
    ])
      symlinkSync(target, space.path(link));
    const command = { sh: ["bash", "-eo", "pipefail", name], js: [process.execPath, name] }[language] ?? [
      WRAPR,
      "run",
      name,
      EXAMPLE.counts,
      "out.csv",
      "--strict",
      ...(code.includes("@param method") ? ["-p", "method=log"] : []),
      ...(code.includes("read_model") ? ["--meta-in", EXAMPLE.samples] : []),
    ];
    const run = await space.exec(command[0], command.slice(1), {
      env: { PATH: `${space.path("bin")}:${process.env.PATH}`, WRAPR_HOME: space.path("home") },
    });
    const notes =
      /^wrapr: (\[\d\/\d\]|wrote study.yaml,|compared|tested|drew|PC\d holds|patient holds|the consensus|added up|scaling|--[a-z-]+( \S+)? leaves out|contrasts.yaml, line \d+: left out|\S+\.(gtf|gmt):|gene sets:?|kept|flagged|these values|these are log|only \d+ of the top|\w+ wrote further|warning: genotype mutant vs WT has|warning: without the samples,) .*\n( {2}.*\n)*/gm;
    expect({ ...run, stderr: run.stderr.replace(notes, "") }).toMatchObject({ exitCode: 0, stderr: "" });
    for (const [, shown] of language === "js" ? code.matchAll(/console\.log.*\/\/ (.*)/g) : [])
      expect(run.stdout.split("\n")).toContain(shown);
  });
});
