// Makes a fresh clone ready: installs the dependencies if they are not there, and builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));
if (!["esbuild", "vitest"].every((name) => existsSync(new URL(`../node_modules/${name}`, import.meta.url)))) {
  execSync("npm ci --include=dev --ignore-scripts", { cwd, stdio: "inherit" });
}
await import("./build.js");
