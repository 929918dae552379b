/**
 * esbuild turns a module's constants into variables, which V8 looks up and checks on each use. That costs the loops
 * over a table's cells a third of their speed. This takes code that is not minified.
 */
export function keepConstants(code) {
  const isSetOnce = (name) => code.match(new RegExp(`\\b${name}( [-+*|&?<>]*= |\\+\\+|--)`, "g")).length === 1;
  return code.replace(/^var ([A-Z][A-Z\d_]+) = /gm, (start, name) => (isSetOnce(name) ? `const ${name} = ` : start));
}
