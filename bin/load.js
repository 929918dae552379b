// Loads the command's chunks from the bytecode that the build has saved, since parsing them is a fifth of a small run.
const { openSync, readSync, statSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const CHUNKS = join(__dirname, "..", "dist", "cli");
// Bytecode suits one build of Node, and V8 checks little more than the version. Any other build finds none, and parses.
const size = statSync(process.execPath, { throwIfNoEntry: false })?.size;
const BYTECODE = join(CHUNKS, `${process.version}-${process.platform}-${process.arch}-${size}.bytecode`);

function loadCommand() {
  if (!statSync(BYTECODE, { throwIfNoEntry: false })) return loadSource();
  // The file stays open, so that a long run gets its later chunks from the same build.
  const fd = openSync(BYTECODE, "r");
  const read = (position, length) => {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(fd, bytes, 0, length, position) < length) throw new Error(`${BYTECODE} is cut short; remove it`);
    return bytes;
  };
  // It starts with the length of an index. That has each chunk's place, and the lengths of its source and its bytecode.
  const start = 4 + read(0, 4).readUInt32LE();
  const index = JSON.parse(read(4, start - 4));
  const loaded = new Map();
  const evaluate = (name) => {
    const [offset, sourceLength, codeLength] = index[name];
    const bytes = read(start + offset, sourceLength + codeLength);
    const [filename, chunk] = [`${CHUNKS}${name.slice(1)}`, { exports: {} }];
    const cachedData = bytes.subarray(sourceLength);
    new Script(bytes.toString("utf8", 0, sourceLength), { filename, cachedData }).runInThisContext()(
      chunk,
      load,
      filename,
    );
    return chunk.exports;
  };
  const load = (name) => {
    if (!loaded.has(name)) loaded.set(name, Object.hasOwn(index, name) ? evaluate(name) : require(name));
    return loaded.get(name);
  };
  return load("./main.cjs");
}

function loadSource() {
  const main = join(CHUNKS, "main.cjs");
  if (statSync(main, { throwIfNoEntry: false })) return require(main);
  const root = join(__dirname, "..");
  const fix = statSync(join(root, "src"), { throwIfNoEntry: false })
    ? "run npm start there"
    : "in a clone of wrapr run npm start and npm pack, and install the .tgz file that this makes";
  process.stderr.write(`wrapr: ${root} is not built, since npm 12 and pnpm run no scripts of a dependency\n  ${fix}\n`);
  process.exit(127);
}

module.exports = { BYTECODE, CHUNKS, loadCommand };
