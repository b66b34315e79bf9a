import { arr, firstDifference, identity, input, program, get, resources, scan } from "molholes";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

const inputs = [1, 2, 3, 4].map((x) => ({ x }));
const giving = (value) => around(arr(() => value));

test("the first tick and output that differ", () => {
  const [sum, capped] = [Infinity, 5].map((cap) => around(scan(0, (total, x) => Math.min(cap, total + x))));
  expect(firstDifference(sum, sum, inputs)).toBeUndefined();
  expect(firstDifference(sum, capped, inputs)).toEqual({
    tick: 2,
    inputs: { x: 3 },
    output: "y",
    expected: 6,
    actual: 5,
  });
  expect(firstDifference(sum, capped, inputs, { tolerance: 1 }).tick).toBe(3);
});

test("an output that one side lacks", () => {
  const io = resources({ x: input() });
  expect(firstDifference(giving(undefined), program(io, get(io.x)), inputs)).toStrictEqual({
    tick: 0,
    inputs: { x: 1 },
    output: "y",
    expected: undefined,
  });
});

const cycle = (n, value = { n }) => Object.assign(value, { self: value });

test.each([
  [NaN, NaN, true],
  [{ a: [1], b: 2 }, { b: 2, a: [1] }, true],
  [cycle(1), cycle(1), true],
  [cycle(1), cycle(2), false],
  [new Map([[1, { a: 1 }]]), new Map([[1, { a: 1 }]]), true],
  [new Map([[1, 2]]), new Map([[1, 3]]), false],
  [new Set([1]), new Set([2]), false],
  [new Date(1), new Date(2), false],
  [new Uint8Array([1]), new Uint8Array([2]), false],
  [{ a: undefined }, {}, false],
  [[], {}, false],
  [null, undefined, false],
  [1, 1n, false],
])("values are compared by structure (%#)", (left, right, equal) => {
  expect(firstDifference(giving(left), giving(right), inputs) === undefined).toBe(equal);
});

test("a tolerance that is no number is refused", () => {
  const p = around(identity());
  expect(() => firstDifference(p, p, inputs, { tolerance: NaN })).toThrow("tolerance expects a number");
});

test("a misspelt option is refused by name", () => {
  const p = around(identity());
  expect(() => firstDifference(p, p, inputs, { tolerence: 1 })).toThrow(
    "firstDifference() has no option 'tolerence': write 'tolerance'",
  );
});

test("a tolerance does not apply to the length of an array", () => {
  const [short, long] = [1, 2].map((length) => giving(Object.assign([0], { length })));
  expect(firstDifference(short, long, inputs, { tolerance: 5 }).tick).toBe(0);
});

test("a bad program or list of inputs is refused under the name of firstDifference", () => {
  const p = around(identity());
  expect(() => firstDifference(p, identity(), inputs)).toThrow("firstDifference() expects a program");
  expect(() => firstDifference(p, p, 1)).toThrow("firstDifference() expects an iterable");
});
