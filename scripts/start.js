// Runs the example study. Without R or a package it runs the steps that it can, and wrapr says how to get the rest.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const words = ["study", "examples/study.yaml", "-o", "results", "--keep-going"];
console.log(`$ wrapr ${words.join(" ")}`);
const { status } = spawnSync(process.execPath, ["bin/wrapr.js", ...words], { cwd, stdio: "inherit" });
const lacksSomething = status === 127;
if (lacksSomething) console.log("Install what is named above, and run npm start again for the whole study.");
process.exitCode = lacksSomething ? 0 : (status ?? 1);
