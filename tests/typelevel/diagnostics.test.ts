import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { chainSource, notations } from "../../bench/chain-source.js";
import { compile, compilers, expectedErrors, foundErrors } from "../helpers/compilers.js";

const sourcesIn = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]);
const files = Object.fromEntries(["tests/fixtures/diagnostics", "examples/mistakes"].flatMap(sourcesIn));

describe.each(Object.entries(compilers))("TypeScript %s", (_, compiler) => {
  let diagnostics;
  beforeAll(async () => {
    ({ diagnostics } = await compile(compiler, files, { declaration: true }));
  });

  test.each(Object.keys(files))("each mistake in %s gets its sentence, once, on its line", (name) => {
    const expected = expectedErrors(files[name]);
    expect(
      foundErrors(
        diagnostics.filter(({ file }) => file === name),
        expected,
      ),
    ).toEqual(expected);
  });

  test("a mistake with a resource gets no second sentence", () => {
    const clashes = diagnostics.filter(({ text }) =>
      /is (read|written) twice|cannot be used inside/.test(text),
    );
    expect(clashes.length).toBeGreaterThan(30);
    expect(clashes.filter(({ text }) => /(Mistake|Never)</.test(text))).toEqual([]);
  });

  test("the library's own declarations compile", () => {
    expect(diagnostics.filter(({ file }) => !(file in files))).toEqual([]);
  });
});

describe.each(Object.keys(notations))("the cost of checking %s on 5.9", (notation) => {
  test.each([false, true])("300 steps over 200 resources (with a mistake: %s)", async (mistake) => {
    const { diagnostics, output } = await compile(compilers["5.9"], {
      "chain.ts": chainSource(notation, 300, mistake),
    });
    expect(diagnostics).toHaveLength(Number(mistake));
    expect(Number(/Instantiations:\s+(\d+)/.exec(output)[1])).toBeLessThan(100_000);
  });
});
