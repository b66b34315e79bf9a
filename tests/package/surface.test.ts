import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript-5";
import { expect, test } from "vitest";
import { bundleSize } from "../../bench/bundle.js";

const read = (path) => readFileSync(path, "utf8");
const entries = Object.entries(JSON.parse(read("package.json")).exports).filter(([, files]) => files.types);
const program = ts.createProgram(
  entries.map(([, files]) => files.types),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();

/** The names that each entry point exports, with "type" before those that have no value. */
const surface = Object.fromEntries(
  await Promise.all(
    entries.map(async ([entry, files]) => {
      const name = join("molholes", entry);
      const values = await import(name);
      const symbols = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(files.types)),
      );
      return [
        name,
        symbols
          .map(({ name }) => (name in values ? name : `type ${name}`))
          .toSorted()
          .join(", "),
      ];
    }),
  ),
);
const namesIn = (entry) => surface[entry].replaceAll("type ", "").split(", ");

test("the public surface is pinned: add to it deliberately, and never take away", () => {
  expect(surface).toEqual(JSON.parse(read("tests/fixtures/surface.json")));
});

test.each(Object.keys(surface))("the API page has every export of %s", (entry) => {
  const section = read("docs/api.md")
    .split(/^## /m)
    .find((text) => text.startsWith(`${entry}\n`));
  expect(namesIn(entry).filter((name) => !new RegExp(`\`${name}\\b`).test(section))).toEqual([]);
});

test("every export has a doc comment", () => {
  const bare = entries.flatMap(([, files]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files.types)))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
      .filter((symbol) => symbol.getDocumentationComment(checker).length === 0),
  );
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test("no export shadows a global of the DOM or the language", () => {
  const dom = program.getSourceFiles().find(({ fileName }) => fileName.endsWith("lib.dom.d.ts"));
  const globals = new Set(
    checker.getSymbolsInScope(dom, ts.SymbolFlags.Value | ts.SymbolFlags.Type).map(({ name }) => name),
  );
  expect(globals).toContain("event");
  expect(
    Object.keys(surface)
      .flatMap(namesIn)
      .filter((name) => globals.has(name)),
  ).toEqual([]);
});

test("no declaration has `any`", () => {
  const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
  const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes("node_modules"));
  expect(ours.length).toBeGreaterThan(30);
  expect(ours.filter(hasAny).map(({ fileName }) => fileName)).toEqual([]);
});

test("the thermostat bundles to under 13 kB", async () => {
  expect(await bundleSize()).toBeLessThan(13_000);
});
