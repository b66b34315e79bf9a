import fc from "fast-check";
import { arr, firstDifference, identity, input, output, proc, program, resources, scan } from "molholes";
import { always, equivalent } from "molholes/logic";
import { expect, test } from "vitest";
import { machineOf, tables } from "../helpers/formulas.js";
import { around, range } from "../helpers/run.js";

const inputs = { x: [0, 1] };
const parity = around(scan(0, (odd, x) => odd ^ x));
const counted = (modulus) =>
  around(scan(0, (count, x) => (count + x) % modulus).pipe(arr((count) => count % 2)));

test("programs with different state can be the same", () => {
  expect(equivalent(parity, counted(10), { inputs })).toMatchObject({ verdict: "proved", states: 10 });
});

test("a difference is the one that firstDifference finds on its trace", () => {
  const result = equivalent(parity, counted(5), { inputs });
  expect(result.difference).toEqual({ tick: 4, inputs: { x: 1 }, output: "y", expected: 1, actual: 0 });
  expect(firstDifference(parity, counted(5), result.trace)).toMatchObject(result.difference);
  expect(result.report).toContain("on tick 4, output 'y' is 1 in the original, and 0 in the other");
  expect(structuredClone(result)).toStrictEqual(result);
});

test("it agrees with trying every run that is long enough to tell two small machines apart", () => {
  const runs = range(32).map((bits) => range(5).map((tick) => ({ x: (bits >> tick) & 1 })));
  const quiet = tables.map((table) => table.map((rows) => rows.map(([state, a, b]) => [state, a & b, 0])));
  fc.assert(
    fc.property(quiet, quiet, (left, right) => {
      const [a, b] = [machineOf(left), machineOf(right)];
      const soonest = Math.min(...runs.map((ticks) => firstDifference(a, b, ticks)?.tick ?? Infinity));
      const { verdict, difference } = equivalent(a, b, { inputs });
      expect([verdict, difference?.tick]).toEqual(
        soonest < Infinity ? ["refuted", soonest] : ["proved", undefined],
      );
    }),
  );
});

test("an assumption narrows the runs, and a throw in either refutes", () => {
  const strict = around(arr((x) => x.toFixed(0) * 1));
  const options = { inputs: { x: [1, null] } };
  expect(equivalent(around(identity()), strict, options).error).toBeInstanceOf(TypeError);
  expect(
    equivalent(around(identity()), strict, { ...options, assume: always((t) => t.x !== null) }).verdict,
  ).toBe("proved");
});

test("the inputs must be the same, and a missing output is a difference", () => {
  const io = resources({ x: input(), z: output() });
  const other = program(
    io,
    proc()
      .read(io.x)
      .write(io.z, () => undefined),
  );
  expect(equivalent(parity, other, { inputs }).difference.output).toBe("y");
  expect(() => equivalent(parity, around(identity(), { timed: true }), { inputs })).toThrow(
    "only one has 'dt'",
  );
});
