// Builds dist/: the library, the command, the programs that they start, and the type declarations.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildCommand } from "./build-command.js";
import { buildReport } from "./build-report.js";
import { describeVersion } from "./describe-version.js";
import { keepConstants } from "./keep-constants.js";

// esbuild's own binary is an optional package, which --omit=optional leaves out along with webr.
const esbuild = await import("esbuild")
  .then(async (native) => (await native.transform("")) && native)
  .catch(() => import("esbuild-wasm"));

const root = fileURLToPath(new URL("..", import.meta.url));
const shared = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.19",
  outdir: "dist",
  logLevel: "warning",
  // These are large and are loaded only by the features that use them.
  external: ["execa", "modern-tar", "read-excel-file", "unbzip2-stream", "xz-decompress", "yaml", "yargs", "yauzl"],
};

const asCommonJs = {
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  banner: { js: '"use strict";const importMetaUrl=require("node:url").pathToFileURL(__filename).href;' },
  // As require(), a lazy import needs no module loader.
  supported: { "dynamic-import": false },
};

async function bundle(options) {
  for (const { path, text } of (await esbuild.build({ ...options, write: false })).outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, keepConstants(text));
  }
}

rmSync(join(root, "dist"), { recursive: true, force: true });
await bundle({
  ...shared,
  format: "esm",
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  packages: "external",
  entryPoints: {
    index: "src/index.ts",
    "read-worker": "src/read/worker/main.ts",
    "hdf5-on-disk": "src/read/containers/hdf5/on-disk.ts",
    "hdf5-in-memory": "src/read/containers/hdf5/in-memory.ts",
  },
});
await bundle({
  ...shared,
  ...asCommonJs,
  outExtension: { ".js": ".cjs" },
  entryPoints: {
    "activate-conda": "src/environment/conda/main.ts",
    "report-worker": "src/report/worker.ts",
    "slurm-task": "src/batch/slurm/task.ts",
    "warm-server": "src/warm/server/main.ts",
    "webr-host": "src/engine/embedded/host.ts",
  },
});
// Node looks for an import's file before it runs any code, so in a package that is not built only a name can advise.
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
writeFileSync(join(root, exports["."].default), 'export * from "./index.js";\n');
writeFileSync(join(root, "dist", "version.txt"), describeVersion(root));
await buildReport(esbuild, shared, asCommonJs);
await buildCommand(esbuild, shared, asCommonJs);
const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
execFileSync(process.execPath, [join(typescript, "bin", "tsc"), "--noCheck"], { cwd: root, stdio: "inherit" });
