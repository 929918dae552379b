import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT, workspace } from "../support/index.js";

const PROGRAMS = readdirSync(import.meta.dirname).filter((name) => name.startsWith("program-"));

test.each(PROGRAMS)("%s still compiles", async (name) => {
  const flags = "--noEmit --strict --module nodenext --target es2022 --types node".split(" ");
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(await workspace().exec(tsc, [...flags, join(import.meta.dirname, name)], { cwd: ROOT })).toMatchObject({
    stdout: "",
    exitCode: 0,
  });
});

test("each type that a public signature mentions is exported", () => {
  const index = join(ROOT, "dist/types/index.d.ts");
  const program = ts.createProgram([index], { module: ts.ModuleKind.NodeNext });
  const checker = program.getTypeChecker();
  const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(index))).map(target);
  const mentioned = new Set();
  const visit = (node) => {
    if (ts.isTypeReferenceNode(node)) mentioned.add(target(checker.getSymbolAtLocation(node.typeName)));
    ts.forEachChild(node, visit);
  };
  for (const declaration of exported.flatMap(({ declarations }) => declarations)) visit(declaration);
  const own = [...mentioned].filter(
    ({ flags, declarations }) =>
      !(flags & ts.SymbolFlags.TypeParameter) && declarations[0].getSourceFile().fileName.includes("/dist/types/"),
  );
  expect(own.map(({ name }) => name)).toContain("Table");
  expect(own.filter((symbol) => !exported.includes(symbol)).map(({ name }) => name)).toEqual([]);
});
