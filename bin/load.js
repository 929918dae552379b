// Loads the command's bundle with the bytecode that the build has saved, since parsing it is a tenth of a small run.
const { existsSync, readFileSync, statSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname, join } = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = join(__dirname, "..", "dist", "cli.cjs");
// Bytecode suits one build of Node, and V8 checks little more than the version. Any other build finds none, and parses.
const size = statSync(process.execPath, { throwIfNoEntry: false })?.size;
const BYTECODE = join(dirname(BUNDLE), `cli-${process.version}-${process.platform}-${process.arch}-${size}.bytecode`);

function compileCommand(cachedData) {
  const source = `(function (module, require, __filename) {${readFileSync(BUNDLE, "utf8")}\n})`;
  return new Script(source, { filename: BUNDLE, cachedData });
}

function loadCommand() {
  const bundle = { exports: {} };
  const script = compileCommand(existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined);
  script.runInThisContext()(bundle, createRequire(BUNDLE), BUNDLE);
  return bundle.exports;
}

module.exports = { BYTECODE, compileCommand, loadCommand };
