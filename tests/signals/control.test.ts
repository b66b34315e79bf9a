import fc from "fast-check";
import { fanout } from "molholes";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { engines, range, repeat, timed, timedMachine } from "../helpers/run.js";

const close = (values) => values.map((value) => expect.closeTo(value, 9));

describe("a sample that is not finite", () => {
  const terms = {
    pid: S.pid({ kp: 1, ki: 0.5, kd: 0.25, min: -20, max: 20 }),
    lowPass: S.lowPass(1),
    rateLimit: S.rateLimit(Infinity),
  };

  test.each(Object.keys(terms))("leaves %s as if its tick had not happened", (name) => {
    const sample = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom(NaN, Infinity, -Infinity));
    const ticks = fc.array(fc.tuple(fc.constantFrom(0.5, 1, 2), sample), { maxLength: 12 });
    fc.assert(
      fc.property(ticks, fc.constantFrom(...engines), (all, engine) => {
        const results = (some) =>
          timed(
            terms[name],
            some.map(([dt]) => dt),
            some.map(([, x]) => x),
            { engine },
          );
        expect(results(all).filter((_, tick) => Number.isFinite(all[tick][1]))).toEqual(
          results(all.filter(([, x]) => Number.isFinite(x))),
        );
      }),
    );
  });

  test("affects the result of its own tick", () => {
    for (const term of [S.pid({ kp: 1, min: 0, max: 10 }), S.lowPass(1), S.rateLimit(1)]) {
      expect(timed(term, 1, [1, NaN, 1, 1])).toEqual([1, NaN, 1, 1]);
      expect(timed(term, 0, [NaN, 2, 2])).toEqual([NaN, 2, 2]);
    }
    expect(timed(S.rateLimit(1), 1, [0, Infinity, Infinity, 0])).toEqual([0, 1, 2, 1]);
  });

  test("a finite sample that overflows the slope or the sum does not spoil later results", () => {
    expect(timed(S.pid({ kp: 1, kd: 1 }), 0.01, [1, 1e308, 1])).toEqual([1, Infinity, 1]);
    expect(timed(S.pid({ kp: 1, kd: 1 }), 0.01, [1e308, 1, 1]).at(-1)).toBe(1);
    expect(timed(S.pid({ kp: 1, ki: 1 }), 4, [1e308, 1, 1]).at(-1)).toBe(5);
  });

  test.each(Object.keys(terms))("a snapshot of %s that holds NaN recovers", (name) => {
    const machine = timedMachine(terms[name]);
    machine.step({ dt: 1, x: 1 });
    const saved = machine.snapshot();
    const entries = Object.entries(saved.state).map(([key, value]) => [key, value === true || NaN]);
    const { step } = timedMachine(terms[name], {
      snapshot: { ...saved, state: Object.fromEntries(entries) },
    });
    expect(step({ dt: 1, x: 0 }).y).toBe(0);
  });
});

/** Each controller as a function of the error. For `regulate`, that is a measurement under a setpoint of 0. */
const controllers = {
  pid: (options) => {
    const { step } = timedMachine(S.pid(options));
    return (dt, error) => step({ dt, x: error }).y;
  },
  regulate: (options) => {
    const { step } = timedMachine(S.regulate(options));
    return (dt, error) => step({ dt, x: { setpoint: 0, measured: -error } }).y;
  },
};

describe.each(Object.keys(controllers))("%s", (name) => {
  /** The same controller at the other limit (`side`), or with reverse action (`sign`), seen as the original. */
  const mirrors = [1, -1].flatMap((side) => [1, -1].map((sign) => [side, sign]));
  function mirrored({ kp, ki, kd = 0, min, max }, side, sign) {
    const limits = side > 0 ? { min, max } : { min: -max, max: -min };
    const control = controllers[name]({ kp: kp * sign, ki: ki * sign, kd: kd * sign, ...limits });
    return (dt, error) => side * control(dt, error * side * sign) + 0;
  }

  test.each(mirrors)("does not wind up under noise (side %i, sign %i)", (side, sign) => {
    const control = mirrored({ kp: 0.1, ki: 0.05, kd: 2, min: 0, max: 1 }, side, sign);
    for (const tick of range(2000)) control(0.1, 5 + (tick % 2 ? 0.25 : -0.25));
    control(0.1, -1);
    expect(control(0.1, -1)).toBeLessThanOrEqual(0.9);
  });

  test.each(mirrors)("does not wind up when the error drops (side %i, sign %i)", (side, sign) => {
    for (const kd of [0, 3])
      // The integral term takes up only the room that the proportional term leaves.
      for (const [error, term] of [
        [10, 0],
        [1.5, 0.25],
      ]) {
        const control = mirrored({ kp: 0.5, ki: 0.2, kd, min: 0, max: 1 }, side, sign);
        for (const _ of range(5)) control(1, error);
        control(1, 0);
        expect(control(1, 0)).toBeCloseTo(term, 12);
      }
  });

  test.each(mirrors)("limits that exclude 0 only shift it (side %i, sign %i)", (side, sign) => {
    const control = mirrored({ kp: 1, ki: 1, min: 1000, max: 2000 }, side, sign);
    expect(range(3).map(() => control(1, 5))).toEqual([1005, 1010, 1015]);
    const proportional = mirrored({ kp: 1, ki: 0, min: 1000, max: 2000 }, side, sign);
    expect([5, 1200].map((error) => proportional(1, error))).toEqual([1000, 1200]);
  });

  test("the integral term never leaves the limits", () => {
    const tenths = (min, max) => fc.integer({ min, max }).map((n) => n / 10);
    const gains = fc.record({
      kp: tenths(-30, 30),
      ki: tenths(-30, 30).filter(Boolean),
      kd: tenths(-30, 30),
    });
    const ticks = fc.array(fc.record({ dt: tenths(0, 30), error: tenths(-99, 99) }), { size: "medium" });
    fc.assert(
      fc.property(gains, tenths(-50, 50), tenths(0, 50), ticks, (options, min, width, samples) => {
        const machine = timedMachine(S[name]({ ...options, min, max: min + width }));
        for (const { dt, error } of samples) {
          machine.step({ dt, x: name === "pid" ? error : { setpoint: 0, measured: -error } });
          const { state } = machine.snapshot();
          const term = name === "pid" ? options.ki * state["pid.sum"] : state["regulate.loop"].term;
          expect(Math.abs(term - (min + width / 2))).toBeLessThanOrEqual(width / 2 + 1e-9);
        }
      }),
    );
  });

  test("noise that touches the limits does not freeze the integral", () => {
    const control = controllers[name]({ kp: 0, ki: 1, kd: 1, min: -1, max: 1 });
    for (const tick of range(100)) control(0.1, 0.1 + (tick % 2 ? 0.2 : 0));
    control(0.1, 0);
    expect(control(0.1, 0)).toBeGreaterThan(0.5);
  });

  const DT = 0.0005;

  test.each([1, -1])("a PI loop that cancels the pole of a plant of gain %i is a first-order lag", (gain) => {
    // The plant is 2 y' = gain u - y, and the loop's time constant is 2 / (kp gain).
    const control = controllers[name]({ kp: 4 * gain, ki: 2 * gain });
    let [y, worst] = [0, 0];
    for (const tick of range(6000)) {
      worst = Math.max(worst, Math.abs(y - (1 - Math.exp(-2 * tick * DT))));
      y += -Math.expm1(-DT / 2) * (gain * control(DT, 1 - y) - y);
    }
    expect(worst).toBeLessThan(0.001);
  });

  test("a PID loop around a mass has its three poles where the gains put them", () => {
    // y'' = u under (s + 1)^3, from rest at an error of 1.
    const control = controllers[name]({ kp: 3, ki: 1, kd: 3 });
    let [y, speed, worst] = [0, 0, 0];
    for (const tick of range(16_000)) {
      const t = tick * DT;
      worst = Math.max(worst, Math.abs(1 - y - (1 + t - t * t) * Math.exp(-t)));
      const u = control(DT, 1 - y);
      [y, speed] = [y + speed * DT + (u * DT * DT) / 2, speed + u * DT];
    }
    expect(worst).toBeLessThan(0.001);
  });
});

test.each(engines)("two pids in one tick do not share their scratch record, on %s", (engine) => {
  const both = fanout(S.pid({ kp: 1, ki: 1 }), S.pid({ kp: 0, ki: -2, kd: 1 }));
  expect(timed(both, 1, [1, 3, 4], { engine }).flat()).toEqual([1, 0, 4, 0, 8, -7]);
});

describe("pid, retuned through a snapshot", () => {
  function retuned(before, after, errors) {
    const machine = timedMachine(S.pid(before));
    for (const x of errors) machine.step({ dt: 1, x });
    return timedMachine(S.pid(after), { snapshot: machine.snapshot() }).step;
  }

  test("has integrated nothing while ki was 0", () => {
    const options = { kp: 0.1, min: 0, max: 1 };
    expect(retuned(options, { ...options, ki: 0.01 }, repeat(3600, 2))({ dt: 0, x: 2 }).y).toBe(0.2);
  });

  test.each([0.02, 0.001, -0.5])("has no bump when ki becomes %d", (ki) => {
    const step = retuned({ kp: 0.1, ki: 0.01 }, { kp: 0.1, ki }, repeat(11, 2));
    expect([step({ dt: 0, x: 2 }).y, step({ dt: 1, x: 2 }).y]).toEqual(close([0.4, 0.4 + 2 * ki]));
  });

  test("brings its integral term within narrower limits", () => {
    const step = retuned({ kp: 1, ki: 1 }, { kp: 1, ki: 1, min: 0, max: 5 }, repeat(100, 1));
    expect(step({ dt: 0, x: -1 }).y).toBe(4);
  });

  test("reads a sum from release 0.1, which stored no gain, as the integral of the error", () => {
    const fields = Object.entries({ sum: 6, slope: 0, last: 1, anchor: 1, started: true });
    const state = Object.fromEntries(fields.map(([field, value]) => [`pid.${field}`, value]));
    const shapes = Object.fromEntries(Object.keys(state).map((key) => [key, "unknown"]));
    const snapshot = { format: "molholes-snapshot", version: 1, state, shapes };
    expect(timedMachine(S.pid({ kp: 1, ki: 0.5 }), { snapshot }).step({ dt: 2, x: 1 }).y).toBe(5);
  });
});

describe("regulate", () => {
  const at = (measured, more) => ({ setpoint: 10, measured, ...more });

  test("a new setpoint gives no kick", () => {
    expect(timed(S.regulate({ kp: 2, kd: 50 }), 0.1, [at(9), at(9, { setpoint: 20 })])).toEqual([2, 22]);
  });

  test("the derivative of a ramp rises as the filter's step response, at uneven steps and over gaps", () => {
    const times = [0, 0.1, 0.1, 1, 1.5, 2, 4];
    const steps = times.map((t, tick) => t - (times[tick - 1] ?? 0));
    const samples = times.map((t) => at(t === 1.5 ? NaN : 3 * t));
    expect(timed(S.regulate({ kp: 0, kd: 2, filter: 0.5 }), steps, samples)).toEqual(
      close(times.map((t) => -6 * (1 - Math.exp(-(t === 1.5 ? 1 : t) / 0.5)))),
    );
  });

  test("manual is the result, and the return from it has no bump", () => {
    const small = fc.integer({ min: -20, max: 20 });
    const manuals = fc.integer({ min: 0, max: 100 });
    fc.assert(
      fc.property(manuals, small, small, small, small, (manual, kp, ki, measured, feedforward) => {
        const samples = [
          at(0),
          at(3, { manual }),
          at(NaN, { manual }),
          ...repeat(2, at(measured, { feedforward })),
        ];
        const results = timed(S.regulate({ kp, ki, kd: 1, min: 0, max: 100 }), [0, 1, 1, 1, 0], samples);
        expect(results.slice(1)).toEqual(close(repeat(4, manual)));
      }),
    );
  });

  test("it goes on from the manual value, within the limits", () => {
    const term = S.regulate({ kp: 5, ki: 0.1, min: 0, max: 1 });
    expect(timed(term, 1, [at(9, { manual: 0.3 }), at(9), at(9), at(10), at(9.9)])).toEqual(
      close([0.3, 0.3, 0.4, 0, 0.5]),
    );
    expect(timed(term, 1, [at(10, { manual: 7 }), at(10), at(10.1)])).toEqual(close([7, 1, 0.5]));
  });

  test("gains last for their tick, and a change of ki has no bump", () => {
    const samples = [
      at(9),
      at(9),
      ...[10, 0].map((ki) => at(9, { gains: { ki } })),
      at(9, { gains: { kp: 3 } }),
    ];
    const term = S.regulate({ kp: 1, ki: 2 });
    expect(timed(term, [0, 1, 0, 0, 0, 0], [...samples, at(9)])).toEqual([1, 3, 3, 3, 5, 3]);
    expect(timed(term, 1, samples)).toEqual([1, 3, 13, 13, 17]);
  });

  test("the integral can cancel a feedforward that is too large, and outlasts a spike of it", () => {
    const { step } = timedMachine(S.regulate({ kp: 0.5, ki: 1, min: 0, max: 1 }));
    let y = 0;
    const control = (feedforward) => step({ dt: 0.1, x: { setpoint: 0.25, measured: y, feedforward } }).y;
    for (const _ of range(600)) y += 0.1 * (control(0.75) - y);
    expect([y, control(50), control(0.75)]).toEqual(close([0.25, 1, 0.25]));
  });

  test.each([
    at(NaN),
    at(undefined),
    at(Infinity),
    at(9, { setpoint: -Infinity }),
    at(9, { feedforward: NaN }),
    at(9, { gains: { ki: NaN } }),
    at(9, { gains: { kd: Infinity } }),
    at(9, { manual: NaN }),
  ])("a sample that is not finite holds the last result (%#)", (bad) => {
    const term = S.regulate({ kp: 1, ki: 1, kd: 1, min: 2, max: 9 });
    expect(timed(term, 1, [at(9), at(9), bad, bad, at(9)])).toEqual([3, 4, 4, 4, 5]);
    expect(timed(term, 1, [bad, at(9)])).toEqual([2, 3]);
  });

  test.each([
    [() => S.regulate({ kp: 1, filter: -1 }), "regulate(), for filter, expects a finite number of seconds"],
    [() => S.regulate({ kp: 1, fitler: 1 }), 'max, filter, but got "fitler"'],
    [() => S.regulate({ kp: 1, min: 2, max: 1 }), "regulate() has min 2 above max 1"],
    [() => timed(S.regulate({ kp: 1 }), 1, [3]), "expects a record with setpoint and measured, but got 3"],
    [() => timed(S.regulate({ kp: 1 }), 1, [{ setpoint: 1, measure: 1 }]), "with setpoint and measured"],
    [() => timed(S.regulate({ kp: 1 }), 1, [at("9")]), 'a number for measured, but got "9"'],
    [() => timed(S.regulate({ kp: 1 }), 1, [at(9, { gains: { ki: "1" } })]), "a number for ki"],
    [() => S.timeAverage(Infinity), "timeAverage() expects a finite number of seconds"],
  ])("bad input is named (%#)", (action, message) => {
    expect(action).toThrow(message);
  });
});
