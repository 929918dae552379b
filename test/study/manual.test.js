// The study files of the manual, run as they stand.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needing, ROOT, workspace } from "../support/index.js";
import { LEAN } from "./support.js";

const textOf = (page) => readFileSync(join(ROOT, "docs", page), "utf8");
const blocksOf = (text) =>
  [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

function inClone() {
  const space = workspace();
  symlinkSync(join(ROOT, "examples"), space.path("examples"));
  return space;
}

needing("R edgeR statmod pheatmap linux", "the manual", () => {
  test("has a tutorial that works from its first line to its last, and prints what it shows", async () => {
    const space = inClone();
    const [start, ...blocks] = blocksOf(textOf("tutorial.md"));
    expect((await space.sh(`set -e\n${start.code}`)).exitCode).toBe(0);
    let printed;
    for (const { language, code } of blocks) {
      if (language === "text") for (const line of code.trim().split("\n")) expect(printed).toContain(line);
      else if (language !== "sh") space.write(`tutorial/${{ yaml: "study.yaml", r: "scores.R" }[language]}`, code);
      else {
        const run = await space.sh(`cd tutorial\n${code}`);
        expect(run).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining("warning") });
        printed = run.stdout;
      }
    }
  }, 180_000);

  const designs = textOf("designs.md")
    .split(/^## /m)
    .flatMap((part) =>
      blocksOf(part).flatMap(({ language, code }) => (language === "yaml" ? [[part.split("\n")[0], code]] : [])),
    );

  test.each(designs)("has a design that finds genes without a warning: %s", async (_, code) => {
    // edgeR starts in a tenth of DESeq2's time.
    const defaults = `counts: examples/data/study/counts.tsv\nsamples: examples/data/study/samples.csv\nmethod: edger\n${LEAN}`;
    const lacking = defaults
      .split("\n")
      .filter((line) => line && !new RegExp(`^${line.split(":")[0]}:`, "m").test(code));
    const space = inClone();
    space.write("study.yaml", `${code}${lacking.join("\n")}\n`);
    expect(await space.wrapr("study study.yaml")).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/ {2}\d+ +[1-9]\d* +\d+\n.*report.html\n$/s),
    });
  });
});
