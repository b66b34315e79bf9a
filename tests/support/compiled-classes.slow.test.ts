// Private fields as real compilers lower them, and as a minifier then renames them.
import { transformSync } from "esbuild";
import { delay } from "molholes";
import { always, verify } from "molholes/logic";
import ts from "typescript-5";
import { describe, expect, test } from "vitest";
import { around } from "../helpers/run.js";
import { areEqual, verdictOn } from "../helpers/stored-ways.js";

const SOURCE = `
  export class Money { currency = "EUR"; #cents; constructor(n) { this.#cents = n; } get cents() { return this.#cents; } }
  export class Price extends Array { #cents = 0; constructor(n) { super(); this.#cents = n; } read() { return this.#cents; } }
  export class Point { unit = "m"; x = 0; constructor(n) { this.x = n; } get twice() { return 2 * this.x; } }`;

const minified = (code, target) => transformSync(code, { target, minify: true, format: "esm" }).code;
const byTypeScript = (code) =>
  ts.transpileModule(code, { compilerOptions: { target: "es2020", module: "esnext" } }).outputText;

const builds = {
  "esbuild, lowered": () => transformSync(SOURCE, { target: "es2020", format: "esm" }).code,
  "esbuild, lowered and minified": () => minified(SOURCE, "es2020"),
  "esbuild, minified": () => minified(SOURCE, "esnext"),
  TypeScript: () => byTypeScript(SOURCE),
  "TypeScript, minified": () => minified(byTypeScript(SOURCE), "es2020"),
};

describe.each(Object.entries(builds))("%s", async (_, build) => {
  const { Money, Price, Point } = await import(`data:text/javascript,${encodeURIComponent(build())}`);

  test.each([Money, Price])("a private field is never proved equal, or refuted (%#)", (Class) => {
    const [one, hundred] = [() => new Class(1), () => new Class(100)];
    expect([areEqual(one(), hundred()), verdictOn(one, hundred), verdictOn(one, one)]).toEqual([
      false,
      "unknown",
      "unknown",
    ]);
  });

  test("public fields are still compared with certainty", () => {
    const [one, hundred] = [() => new Point(1), () => new Point(100)];
    expect([verdictOn(one, one), verdictOn(one, hundred)]).toEqual(["proved", "refuted"]);
  });

  test("verify gives no proof while such an instance is in the state", () => {
    const holding = around(delay(new Money(1)));
    expect(
      verify(
        holding,
        always(() => true),
        { inputs: { x: [0] } },
      ).verdict,
    ).toBe("unknown");
  });
});

test("Babel's helpers, which take this last, are recognised when minified", async () => {
  const code = `const r = new WeakMap(), s = (t, e, n) => t.set(e, n), g = (t, e) => t.get(e);
    export class M { constructor(t) { this.unit = 1; s(r, this, t); } get cents() { return g(r, this); } }`;
  const { M } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  expect(areEqual(new M(1), new M(100))).toBe(false);
});
