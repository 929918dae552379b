// Builds the command as chunks, so that a run loads only what it uses, and saves their bytecode for bin/load.js.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { BYTECODE, CHUNKS } from "../bin/load.js";
import { keepConstants } from "./keep-constants.js";

/** esbuild splits only ES modules, so each chunk is then turned into CommonJS. */
export async function buildCommand({ build, transform }, shared, asCommonJs) {
  const { outputFiles } = await build({
    ...shared,
    format: "esm",
    splitting: true,
    write: false,
    outExtension: { ".js": ".cjs" },
    entryPoints: { main: "src/cli/main.ts" },
  });
  const chunks = new Map();
  for (const { path, text: whole } of outputFiles) {
    // The way to a URL and back takes half a millisecond.
    const text = whole.replace("fileURLToPath(import.meta.url)", "__filename");
    const banner = text.includes("import.meta") ? asCommonJs.banner.js : '"use strict";';
    chunks.set(
      basename(path),
      (
        await transform(withRequire(keepConstants(text)), {
          ...asCommonJs,
          banner,
          minifyWhitespace: true,
          platform: "node",
        })
      ).code,
    );
  }
  mkdirSync(CHUNKS, { recursive: true });
  for (const [name, code] of chunks) writeFileSync(join(CHUNKS, name), code);
  writeFileSync(BYTECODE, pack(chunks));
}

/** esbuild's own conversion gives each chunk helpers and each name a getter, which takes longer than all else in loading. */
function withRequire(chunk) {
  return chunk
    .replace(
      /^import (\{[^}]*\}) from (".*");$/gm,
      (_, names, from) => `const ${names.replaceAll(" as ", ": ")} = require(${from});`,
    )
    .replace(/^import (".*");$/gm, "require($1);")
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `module.exports = ${names.replace(/(\S+) as (\w+)/g, "$2: $1")};`);
}

function pack(chunks) {
  const [index, parts] = [{}, []];
  let offset = 0;
  for (const [name, code] of chunks) {
    const source = `(function (module, require, __filename) {${code}\n})`;
    // V8 compiles a function only when it is first called, unless it is told otherwise.
    setFlagsFromString("--no-lazy");
    const script = new Script(source, { filename: join(CHUNKS, name) });
    setFlagsFromString("--lazy");
    const bytecode = script.createCachedData();
    index[`./${name}`] = [offset, Buffer.byteLength(source), bytecode.length];
    parts.push(Buffer.from(source), bytecode);
    offset += Buffer.byteLength(source) + bytecode.length;
  }
  const head = Buffer.from(`    ${JSON.stringify(index)}`);
  head.writeUInt32LE(head.length - 4);
  return Buffer.concat([head, ...parts]);
}
