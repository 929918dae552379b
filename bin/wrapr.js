#!/usr/bin/env node
// CommonJS, because starting Node's module loader would take a tenth of a small run.
require("./load.js").loadCommand().main(process.argv.slice(2));
