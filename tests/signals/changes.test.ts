import fc from "fast-check";
import { arr, run, start } from "molholes";
import { parseSnapshot } from "molholes/host";
import { changes, reset } from "molholes/signals";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { around, engines, through } from "../helpers/run.js";

const _ = undefined;

describe.each(engines)("changes, on %s", (engine) => {
  test("fires the first value and each change, falsy values included", () => {
    const values = [false, false, 0, 0, "", null, null];
    expect(through(changes(), values, { engine })).toEqual([false, _, 0, _, "", null, _]);
  });

  test("agrees with comparing neighbours by Object.is", () => {
    const values = fc.array(fc.constantFrom(0, -0, NaN, 1, "1", null, {}, {}));
    fc.assert(
      fc.property(values, (xs) => {
        const expected = xs.map((x, tick) => (tick > 0 && Object.is(xs[tick - 1], x) ? _ : x));
        expect(through(changes(), xs, { engine })).toStrictEqual(expected);
      }),
    );
  });

  test("gives isSame the previous tick's value, whether or not it fired", () => {
    const calls = [];
    const near = (previous, current) => (calls.push([previous, current]), Math.abs(previous - current) < 2);
    expect(through(changes(near), [0, 1, 2, 5], { engine })).toEqual([0, _, _, 5]);
    expect(calls.flat()).toEqual([0, 1, 1, 2, 2, 5]);
  });

  test("counts undefined as a value, so the value after it fires again", () => {
    const term = arr((x) => x || undefined).pipe(changes());
    expect(through(term, [1, 0, 1], { engine })).toEqual([1, _, 1]);
  });

  test("fires again after a reset", () => {
    const term = arr((again) => [7, again]).pipe(reset(changes()));
    expect(through(term, [false, false, true, false], { engine })).toEqual([7, _, 7, _]);
  });

  test("resumes from a stored snapshot without firing the same value again", () => {
    const snapshot = parseSnapshot(readFileSync("tests/fixtures/stored/changes-snapshot-v1.json", "utf8"));
    const p = around(changes());
    expect([...run(p, [{ x: "open" }, { x: "shut" }], { engine, snapshot })]).toEqual([{}, { y: "shut" }]);
    expect(start(p, { engine, snapshot }).snapshot()).toEqual(snapshot);
  });
});

test("changes refuses a comparison that is not a function", () => {
  expect(() => changes(0.5)).toThrow("changes() expects a function, but got 0.5");
});
