import fc from "fast-check";
import { arr, identity, run, scan } from "molholes";
import { always, check, eventually, implies, next } from "molholes/logic";
import { falsify } from "molholes/testing";
import { expect, test } from "vitest";
import { around } from "../helpers/run.js";

const sum = around(scan(0, (total, x) => total + x));
const below = (limit) => always((t) => t.y < limit);
const xsOf = ({ trace }) => trace.map(({ x }) => x);

test("it shrinks the run and the values", () => {
  expect(xsOf(falsify(sum, below(5), { inputs: { x: [0, 1] } }))).toEqual([1, 1, 1, 1, 1]);
  expect(xsOf(falsify(around(identity()), below(1234), { inputs: { x: fc.nat() } }))).toEqual([1234]);
});

test("its trace is a real run that fails on its last tick, and its seed finds it again", () => {
  const f = always(
    implies(
      (t) => t.y > 3,
      eventually((t) => t.y < 0, { ticks: 5 }),
    ),
  );
  const inputs = { x: fc.double({ min: -1, max: 1, noNaN: true }) };
  const result = falsify(sum, f, { inputs, seed: 5 });
  expect(result.trace).toMatchObject([...run(sum, result.trace)]);
  expect(check(f, result.trace)).toEqual({ verdict: "fails", tick: result.trace.length - 1 });
  expect(falsify(sum, f, { inputs, seed: result.seed })).toEqual(result);
  expect(falsify(sum, f, { inputs }).seed).toBe(fc.readConfigureGlobal().seed);
});

test("it finds what takes an input that is held for long", () => {
  const streak = around(scan(0, (length, x) => (x === 3 ? length + 1 : 0)));
  expect(falsify(streak, below(100), { inputs: { x: [0, 1, 2, 3] } }).trace).toHaveLength(100);
});

test("it never proves, and no finite run refutes an eventually", () => {
  const options = { inputs: { x: [1] }, runs: 20, maxTicks: 10 };
  expect(falsify(sum, below(11), options)).toMatchObject({
    verdict: "unknown",
    report: expect.stringContaining("20 runs"),
  });
  expect(
    falsify(
      sum,
      eventually((t) => t.y < 0),
      options,
    ).verdict,
  ).toBe("unknown");
});

test("it keeps to the assumption, even one that random runs would soon break", () => {
  const inputs = { x: [0, 1, 50, 60, 70] };
  expect(xsOf(falsify(sum, below(40), { inputs, assume: always((t) => t.x < 2) }))).toHaveLength(40);
  const deadEnd = always(implies((t) => t.x > 1, next(next(() => false))));
  expect(falsify(around(identity()), below(2), { inputs, assume: deadEnd, runs: 50 }).verdict).toBe(
    "unknown",
  );
});

test("a tick that throws refutes, unless the assumption rules it out", () => {
  const fragile = around(arr((x) => x.size));
  const options = { inputs: { x: [{ size: 1 }, null] }, runs: 20 };
  expect(falsify(fragile, below(2), options)).toMatchObject({
    trace: [{ x: null }],
    error: expect.any(TypeError),
  });
  expect(falsify(fragile, below(2), { ...options, assume: always((t) => t.x !== null) }).verdict).toBe(
    "unknown",
  );
});

test.each([
  ["no temporal operator", () => falsify(sum, (t) => t.y < 1, { inputs: { x: [0] } })],
  ["no values for input 'x'", () => falsify(sum, below(1), { inputs: {} })],
  ["an arbitrary or a list", () => falsify(sum, below(1), { inputs: { x: fc.nat } })],
  ["numRuns", () => falsify(sum, below(1), { inputs: { x: [0] }, numRuns: 5 })],
  [
    "clock 'dt' is -1",
    () => falsify(around(identity(), { timed: true }), below(1), { inputs: { x: [0], dt: [-1] } }),
  ],
  [
    "reading 'w'",
    () =>
      falsify(
        sum,
        always((t) => t.z.w),
        { inputs: { x: [0] } },
      ),
  ],
])("the caller's mistake is thrown: %s", (message, attempt) => {
  expect(attempt).toThrow(message);
});
