// The search merges states that have the same key, so two values that a callback can tell apart must never share one.
import { UsageError } from "molholes";
import { expect, test } from "vitest";
import { Budget } from "../../dist/verify/search/budget.js";
import { KeyWriter } from "../../dist/verify/search/keys.js";

function keyWriter(constants = []) {
  const writer = new KeyWriter(new Budget(Infinity), constants);
  function keyOf(...values) {
    writer.clear();
    for (const value of values) writer.write(value);
    return writer.key.items.subarray(0, writer.key.length).join();
  }
  return { writer, keyOf };
}

const withFields = Object.assign;
const withHidden = (object, key, value) => Object.defineProperty(object, key, { value });
const bytes = (...values) => Uint8Array.from(values).buffer;
const twice = (value) => [value, value];
const symbol = Symbol("key");

/** A new list of values that all differ. */
const distinctValues = () =>
  [
    [undefined, null, false, true, "", "0", "a", 0n, 1n, symbol],
    [0, -0, 1, -1, 2, 0.5, 0.5 + 2 ** -53, 2 ** 30, -(2 ** 30), 2 ** 31, 2 ** 32, NaN, Infinity, -Infinity],
    [
      [],
      [undefined],
      Array(1),
      Array(2),
      [1],
      [1, 2],
      [[1], 2],
      [1, [2]],
      [[1, 2]],
      withFields([1], { a: 1 }),
    ],
    [withFields(Array(1), { a: undefined }), withFields([1], { [symbol]: 1 }), ["a", 1, false]],
    [{}, Object.create(null), { a: 1 }, { b: 1 }, { a: 2 }, { a: 1, b: 1 }, { b: 1, a: 1 }, { [symbol]: 1 }],
    [withHidden({}, "a", 1), withHidden({ a: 1 }, "b", 1), withFields(withHidden({}, "a", 1), { b: 1 })],
    [[{}, {}], twice({}), [...twice([]), ...twice({})], twice([[], {}]).flat()],
    [
      new Map(),
      new Set(),
      new Map([[1, 2]]),
      new Map([[2, 2]]),
      new Map([[1, 1]]),
      withFields(new Map(), { a: 1 }),
    ],
    [
      new Set([1]),
      new Set([1, 2]),
      new Set([2, 1]),
      new Date(0),
      new Date(1),
      withFields(new Date(0), { a: 1 }),
    ],
    [/a/, /b/, /a/g, withFields(/a/g, { lastIndex: 1 }), Object(1), Object(2), Object("a"), Object(true)],
    [new URL("a:b"), new URL("a:c"), withFields(new URL("a:b"), { a: 1 }), new URLSearchParams("a=1")],
    [
      bytes(1),
      bytes(2),
      Uint8Array.of(1),
      Uint8Array.of(2),
      Int8Array.of(1),
      withFields(Uint8Array.of(1), { a: 1 }),
    ],
    [new DataView(bytes(1, 1), 0, 1), new DataView(bytes(1, 1), 1, 1), new DataView(bytes(1, 1))],
    [
      withFields(new DataView(bytes(1, 1)), { a: 1 }),
      Buffer.of(1),
      Buffer.of(2),
      withFields(Buffer.of(1), { a: 1 }),
    ],
    [new Error("a"), new Error("b"), new TypeError("a"), new Error("a", { cause: 1 })],
    // Bun keeps a `line` that the program assigns in a hidden field.
    [1, 2].map((line) => withHidden(new Error("a"), "line", line)),
    ["a", "b"].map((message) => new UsageError("invalid-argument", message)),
  ].flat();

test("different values have different keys, and a copy has the same key", () => {
  const { writer, keyOf } = keyWriter();
  const keys = distinctValues().map((value) => keyOf(value));
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
  expect(distinctValues().map((value) => keyOf(value))).toEqual(keys);
  expect(writer.opaque).toBe(0);
});

test("it counts whether two pieces of state are the same object", () => {
  const { keyOf } = keyWriter();
  expect(keyOf(...twice({}))).not.toBe(keyOf({}, {}));
});

test("the key shows where each piece of state ends", () => {
  const { keyOf } = keyWriter();
  const list = [];
  expect(keyOf(list, list)).not.toBe(keyOf(list, 0));
  for (const items of [[1], [1, 2], [1, 2, 3]]) expect(keyOf(items)).not.toBe(keyOf([], ...items));
});

test("a NaN has one key, whatever its bits", () => {
  const { keyOf } = keyWriter();
  expect(keyOf(new Float64Array(Int32Array.of(1, -1).buffer)[0])).toBe(keyOf(NaN));
});

class Point {}
class Stack extends Array {}
class AppError extends Error {}

test.each([
  () => () => 1,
  () => new Point(),
  () => Stack.of(1),
  () => new AppError(),
  () => new WeakMap(),
  () => new WebAssembly.RuntimeError(),
  () => Object.create({ inherited: 1 }),
  () => Object.create(Object.create(null)),
])("an object that may hide something is counted as opaque, unless it is a listed input (%#)", (make) => {
  const listed = make();
  const { writer, keyOf } = keyWriter([1, listed]);
  expect([keyOf([listed]) === keyOf([listed]), writer.opaque]).toEqual([true, 0]);
  const other = make();
  expect([keyOf(other) === keyOf(listed), keyOf(other) === keyOf(other), writer.opaque]).toEqual([
    false,
    true,
    1,
  ]);
});

test("the writer says whether the current key has an object", () => {
  const { writer, keyOf } = keyWriter();
  expect([[], 1, "a", {}].map((value) => (keyOf(value), writer.hasObjects))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});
