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
    expect(clashes.filter(({ text }) => /Mistake</.test(text))).toEqual([]);
  });

  test("a write of the wrong type names both types", () => {
    const texts = diagnostics
      .filter(({ file }) => file === "pipelines.ts")
      .map(({ text }) => text.split("\n")[0]);
    const about = (resource) =>
      texts.filter((text) => text.includes(`${resource} is given a value of the wrong type`));
    const naming = (types) => expect.stringContaining(types);
    // By `.to` and by `.write`.
    expect(about("output 'alarm'")).toEqual(
      Array(2).fill(naming('{ given: number; wanted: "hot" | undefined; }')),
    );
    expect(about("state 'on'")).toEqual([naming("{ given: number; wanted: boolean; }")]);
    expect(about("state 'm'")).toEqual([naming("Type 'string' is not assignable to type 'number |")]);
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
    expect(Number(/Instantiations:\s+(\d+)/.exec(output)[1])).toBeLessThan(110_000);
  });
});
