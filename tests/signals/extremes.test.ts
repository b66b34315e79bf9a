// Controllers and filters at the ends of the range of numbers: overflow, tiny steps and huge ones.
import fc from "fast-check";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { stepPid } from "../../dist/signals/pid/definition.js";
import { tuningOf } from "../../dist/signals/pid/tuning.js";
import { engines, timed, timedMachine } from "../helpers/run.js";

const MAX = Number.MAX_VALUE;
const size = fc.constantFrom(0, 5e-324, 1e-306, 1e-20, 0.1, 1, 3, 1000, 1e20, 1e300, MAX);
const signed = fc.tuple(size, fc.boolean()).map(([n, isNegative]) => (isNegative ? 0 - n : n));
const ticksOf = (sample) => fc.array(fc.tuple(size, sample), { minLength: 2, maxLength: 8 });
const gains = fc.record({ kp: signed, ki: signed, kd: signed });
const limits = fc.constantFrom({ min: 0, max: 1 }, { min: -9, max: -2 }, { min: 0 }, {});
const MANY = { numRuns: 500 };

const results = (term, ticks, options?) =>
  timed(
    term,
    ticks.map(([dt]) => dt),
    ticks.map(([, x]) => x),
    options,
  );
const isWithin = (value, { min = -Infinity, max = Infinity }) => value >= min && value <= max;

test("pid's fast form agrees with its definition on any numbers", () => {
  const sample = fc.oneof(signed, fc.integer({ min: -9, max: 9 }), fc.constantFrom(NaN, Infinity));
  const everyday = fc.record({ kp: fc.nat(3), ki: fc.nat(3), kd: fc.nat(3) });
  fc.assert(
    fc.property(
      fc.oneof(gains, everyday),
      ticksOf(sample),
      fc.constantFrom(...engines),
      (k, ticks, engine) => {
        const options = { ...k, min: -5, max: 20 };
        const tuning = tuningOf("pid()", options);
        let state = { sum: 0, slope: 0, last: 0, anchor: 0, started: false };
        const expected = ticks.map(([dt, error]) => {
          const next = stepPid(tuning, state, error, dt);
          state = next.state;
          return next.result;
        });
        expect(results(S.pid(options), ticks, { engine })).toEqual(expected);
      },
    ),
    MANY,
  );
});

describe("with finite samples and steps", () => {
  test.each([
    ["pid", (error) => error],
    ["regulate", (error) => ({ setpoint: 0, measured: -error })],
  ])("%s stays within its limits, and its snapshot can be restored", (name, sampleOf) => {
    fc.assert(
      fc.property(gains, limits, size, ticksOf(signed), (k, range, filter, ticks) => {
        const term = name === "pid" ? S.pid({ ...k, ...range }) : S.regulate({ ...k, ...range, filter });
        const { step, snapshot } = timedMachine(term, { engine: "portable" });
        const outputs = ticks.map(([dt, error]) => step({ dt, x: sampleOf(error) }).y);
        expect(outputs.filter((y) => !isWithin(y, range))).toEqual([]);
        expect(() => timedMachine(term, { engine: "portable", snapshot: snapshot() })).not.toThrow();
      }),
      MANY,
    );
  });

  test.each([
    ["lowPass", S.lowPass],
    ["rateLimit", S.rateLimit],
  ])("%s moves towards its input, and never past it", (_, filter) => {
    fc.assert(
      fc.property(size, ticksOf(signed), (parameter, ticks) => {
        const outputs = results(filter(parameter), ticks, { engine: "portable" });
        outputs.forEach((y, tick) => {
          const ends = [outputs[tick - 1] ?? ticks[0][1], ticks[tick][1]];
          expect(isWithin(y, { min: Math.min(...ends), max: Math.max(...ends) })).toBe(true);
        });
      }),
      MANY,
    );
  });
});

test("pid without kd ignores a slope that overflows, and integrates the sample", () => {
  const term = S.pid({ kp: 0.5, ki: 0.25, min: 0, max: 1000 });
  expect(timed(term, [0, 1e-306, 1], [0, 1000, 0])).toEqual([0, 500, 250]);
});

test("pid does not wind up when its terms overflow in opposite directions", () => {
  const term = S.pid({ kp: 1e10, ki: 1, kd: 1e10, min: 0, max: 1 });
  expect(timed(term, 1, [2e300, 1e300, 0, 0]).at(-1)).toBe(0);
});

test("regulate answers on a huge step, and its filter sees a jump on a tiny one", () => {
  const at = (measured) => ({ setpoint: 0, measured });
  expect(timed(S.regulate({ kp: 1, ki: 10 }), [0, MAX], [at(0), at(-3)])).toEqual([0, 3]);
  expect(timed(S.regulate({ kp: 0, kd: 1, filter: 2 }), [0, 1e-306], [at(0), at(-1000)])).toEqual([0, 500]);
});

test("regulate can be restored after an endless gap in its readings", () => {
  const term = S.regulate({ kp: 1 });
  const machine = timedMachine(term);
  for (const measured of [1, NaN, NaN]) machine.step({ dt: MAX, x: { setpoint: 0, measured } });
  const { step } = timedMachine(term, { snapshot: machine.snapshot() });
  expect(step({ dt: 1, x: { setpoint: 0, measured: 2 } }).y).toBe(-2);
});

test("lowPass is right across the whole range, and forgets a huge value in a long step", () => {
  expect(timed(S.lowPass(1), Math.LN2, [MAX, -MAX])).toEqual([MAX, 0]);
  expect(timed(S.lowPass(1), 1000, [1e20, -1])).toEqual([1e20, -1]);
});

test("a derivative or an integral that fits is not lost to an overflow on the way", () => {
  expect(timed(S.derivative(), 4, [-MAX, MAX])).toEqual([0, MAX / 2]);
  expect(timed(S.integral({ rule: "trapezoid" }), 0.5, [MAX, MAX])).toEqual([0, MAX / 2]);
});
