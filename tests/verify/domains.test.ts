import { identity } from "molholes";
import { always, equivalent, integer, number, oneOf, verify } from "molholes/logic";
import { falsify } from "molholes/testing";
import { describe, expect, test } from "vitest";
import { around } from "../helpers/run.js";
import { anything } from "./programs.js";

const echo = around(identity());
const timedEcho = around(identity(), { timed: true });

/** The values of `x` that a search tries, each once and in order. */
function tried(search, x, options = {}) {
  const values = new Map();
  search(
    echo,
    always((t) => (values.set(JSON.stringify(t.x), t.x), true)),
    { inputs: { x }, ...options },
  );
  return [...values.values()];
}

const finite = [
  ["an input's list", integer(-1, 1), [-1, 0, 1]],
  ["a value in the list", [undefined, oneOf("a", integer(2, 3)), null], [undefined, "a", 2, 3, null]],
  [
    "any part of a record or array",
    [{ id: 7, at: [oneOf(true, false), { n: integer(1, 2) }] }],
    [true, false].flatMap((flag) => [1, 2].map((n) => ({ id: 7, at: [flag, { n }] }))),
  ],
];

describe("verify", () => {
  test.each(finite)("expands a domain that stands for %s", (_, x, values) => {
    expect(tried(verify, x)).toEqual(values);
  });

  test("keeps the identity of a part with no domain in it, even a cyclic one", () => {
    const shared = { self: undefined };
    shared.self = shared;
    const inputs = { x: [{ shared, n: integer(0, 1) }] };
    expect(
      verify(
        echo,
        always((t) => t.x.shared === shared),
        { inputs },
      ).verdict,
    ).toBe("proved");
  });

  test.each([number(0, 1), [{ deep: [number()] }], integer(0), integer(undefined, 5)].map((x) => [x]))(
    "points to prove for a domain that it cannot list",
    (x) => {
      expect(() => verify(echo, anything, { inputs: { x } })).toThrow(
        /'x', cannot try every value.*prove\(\)/,
      );
      expect(() => equivalent(echo, echo, { inputs: { x } })).toThrow("prove()");
    },
  );

  test("does not expand a domain that is too large", () => {
    const x = [[integer(0, 2 ** 40), integer(0, 2 ** 40)]];
    expect(verify(echo, anything, { inputs: { x } }).report).toContain("more than 131,072 combinations");
  });
});

describe("falsify", () => {
  const few = { runs: 30, maxTicks: 30 };

  test.each(finite)("draws from a domain that stands for %s", (_, x, values) => {
    expect(new Set(tried(falsify, x, few))).toEqual(new Set(values));
  });

  test.each([
    [number(2, 3), (x) => x >= 2 && x <= 3],
    [number(-1e308, 1e308), Number.isFinite],
    [number(), Number.isFinite],
    [number(5), (x) => x >= 5 && x < Infinity],
    [integer(undefined, -5), (x) => Number.isSafeInteger(x) && x <= -5],
  ])("stays within a range", (x, isWithin) => {
    const values = tried(falsify, x, few);
    expect(values.length).toBeGreaterThan(20);
    expect(values.filter((value) => !isWithin(value))).toEqual([]);
  });

  test.each([(x) => x === -40, (x) => x === 60, (x) => x > 20 && x < 21])(
    "reaches both ends, and the middle",
    (isBad) => {
      expect(
        falsify(
          echo,
          always((t) => !isBad(t.x)),
          { inputs: { x: number(-40, 60) } },
        ).verdict,
      ).toBe("refuted");
    },
  );

  test("a clock with no lower bound starts at 0", () => {
    expect(
      falsify(timedEcho, anything, { inputs: { x: [0], dt: [number(), integer()] }, ...few }).verdict,
    ).toBe("unknown");
  });
});

const cyclic = { n: integer(0, 1), self: undefined };
cyclic.self = cyclic;

test.each([
  ["a max at or above its min, 2", () => number(2, 1)],
  ["for min, expects a finite number, but got NaN", () => number(NaN, 1)],
  ["for min, expects a finite number, but got Infinity", () => number(Infinity)],
  ['for max, expects a finite number, but got "1"', () => number(0, "1")],
  ["for max, expects a whole number, but got 1.5", () => integer(0, 1.5)],
  ["at least one value", () => oneOf()],
  ["only inside plain records and arrays", () => tried(verify, [new Map([["n", integer(0, 1)]])])],
  ["cyclic", () => tried(verify, [cyclic])],
  [
    "expects seconds, 0 or more, but got -1",
    () => falsify(timedEcho, anything, { inputs: { x: [0], dt: number(-1, 1) } }),
  ],
])("is refused: %s", (message, attempt) => {
  expect(attempt).toThrow(message);
});
