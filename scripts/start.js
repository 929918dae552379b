// Runs the first example, and shows its result.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const words = ["run", "--params-in=examples/pseudocount.json", "examples/pseudocount.R", "examples/data/counts.tsv"];
console.log(`$ wrapr ${words.join(" ")}`);
const { status, stdout } = spawnSync(process.execPath, ["bin/wrapr.js", ...words], {
  cwd,
  encoding: "utf8",
  stdio: ["ignore", "pipe", "inherit"],
});
const lines = stdout.trimEnd().split("\n");
if (status === 0) console.log([...lines.slice(0, 6), `... ${lines.length - 1} genes in all`].join("\n"));
process.exitCode = status ?? 1;
