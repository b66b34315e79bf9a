// The interpreter against the real engine, on generated functions. It may give up, but may never differ.
import fc from "fast-check";
import { expect, test } from "vitest";
import { functionBodies, numberExpressions } from "../helpers/random-javascript.js";
import { anyDouble, constants, CORNERS, interpret, outcomeOf, range } from "../helpers/symbolic.js";

const times = (factor) => ({ numRuns: factor * fc.readConfigureGlobal().numRuns });

class Point {
  k = 1;
  constructor(size) {
    this.own = size;
  }
  get size() {
    return this.own;
  }
  moved() {
    this.own += this.k;
    return Object.assign({}, this);
  }
}

const sharedValues = () => ({
  k: { m: 2 },
  list: Object.assign(Array(3), { 0: 4, 2: "k" }),
  get twice() {
    return this.list[0] * 2;
  },
  table: new Map([
    [0, "zero"],
    [NaN, "nan"],
    ["k", true],
  ]),
  add: ((a, b) => a + b).bind(undefined, 1),
  counter: {
    total: 0,
    plus(amount) {
      return (this.total += amount);
    },
  },
  Point,
});

const ANYTHING = [undefined, null, 0, -0, 2, NaN, "", "1", "k", true];
const sets = () => [
  anyDouble(),
  anyDouble(),
  range("integer", -2, 3),
  constants(false, true),
  constants(...ANYTHING),
  { kind: "string" },
];

const double = fc.oneof(
  fc.constantFrom(...CORNERS),
  fc.double(),
  fc.integer({ min: -40, max: 40 }).map((n) => n / 10),
);
const argumentLists = fc.array(
  fc.tuple(
    double,
    double,
    fc.integer({ min: -2, max: 3 }),
    fc.boolean(),
    fc.constantFrom(...ANYTHING),
    fc.constantFrom("", "k", "1", "other"),
  ),
  { minLength: 12, maxLength: 12 },
);

/** Functions cannot be compared, and errors only by their class. */
const comparable = (value, ancestors = []) => {
  if (value instanceof Error) return value.constructor;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return value;
  if (ancestors.includes(value)) return "a cycle";
  const entries = Object.entries(value).map(([key, part]) => [key, comparable(part, [...ancestors, value])]);
  return { length: Array.isArray(value) && value.length, entries: Object.fromEntries(entries) };
};

/** Gives the share of calls on which the interpreter made a claim. */
function fuzz(bodies, parameters) {
  let [calls, claims] = [0, 0];
  fc.assert(
    fc.property(bodies, argumentLists, (body, lists) => {
      let make;
      try {
        // oxlint-disable-next-line typescript/no-implied-eval -- the real engine is the oracle
        make = new Function("shared", `"use strict"; return (x, y, i, b, v, s) => { ${String(body)} };`);
      } catch {
        // A label or a variable is declared twice.
        return;
      }
      const { predict } = interpret(make(sharedValues()), sets());
      for (const args of lists) {
        const predicted = predict?.(args);
        calls++;
        if (!predicted) continue;
        claims++;
        expect(comparable(predicted), `for ${JSON.stringify(args.map(String))}`).toStrictEqual(
          comparable(outcomeOf(make(sharedValues()), args)),
        );
      }
    }),
    parameters,
  );
  return claims / calls;
}

test("arithmetic agrees to the last digit, with NaN, the infinities and -0", () => {
  expect(
    fuzz(
      numberExpressions.map((expression) => `return ${String(expression)};`),
      times(4),
    ),
  ).toBeGreaterThan(0.85);
});

test("statements, objects, arrays, coercions and closures agree", () => {
  expect(fuzz(functionBodies, times(6))).toBeGreaterThan(0.4);
});
