import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { scratch } from "../helpers/compilers.js";

const source = `import { eventInput, input, internal, output, proc, program, resources, start } from "molholes";
const io = resources({ temperature: input<number>(), heater: output<boolean>(), count: internal(0), press: eventInput<string>() });
const term = proc<number>().read(io.temperature).write(io.heater, (names) => names.temperature < names.arg).returns(() => true as boolean);
const checked = program(io, proc().feed("on", term, () => 20).read(io.press));
const outputs = start(checked).step({ temperature: 1 });
const count = io.count;`;

const { folder, remove } = scratch({ "main.ts": source });
afterAll(remove);

// TypeScript 7 has no language service to import.
describe.each(["typescript-5", "typescript-6"])("%s", (compiler) => {
  const ts = createRequire(import.meta.url)(compiler);
  const file = join(folder, "main.ts");
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFileSync(name, "utf8")),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
  });

  test.each([
    ["term =", 'const term: Term<number, boolean, "temperature", "heater">'],
    ["names)", "(parameter) names: { readonly arg: number; readonly temperature: number; }"],
    [
      "checked =",
      "const checked: Program<{ temperature: number; press?: string | undefined; }, { heater: boolean; }, never>",
    ],
    ["outputs =", "const outputs: { heater: boolean; }"],
    ["count =", 'const count: Internal<"count", number>'],
  ])("%s", (anchor, hover) => {
    const { displayParts } = service.getQuickInfoAtPosition(file, source.indexOf(anchor));
    expect(ts.displayPartsToString(displayParts).replaceAll(/\s+/g, " ")).toBe(hover);
  });
});
