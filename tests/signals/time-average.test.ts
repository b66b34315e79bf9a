import fc from "fast-check";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { range, repeat, timed, timedMachine } from "../helpers/run.js";

describe("timeAverage", () => {
  test("is the mean of the held signal, and resumes exactly from any tick", () => {
    const ticks = fc.array(fc.record({ quarters: fc.nat(12), x: fc.integer() }), {
      maxLength: 60,
      size: "max",
    });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 80 }), ticks, fc.nat(60), (window, samples, cut) => {
        const term = S.timeAverage(window / 4);
        const [whole, held] = [timedMachine(term), []];
        let resumed = timedMachine(term, { engine: "portable" });
        samples.forEach(({ quarters, x }, tick) => {
          if (tick === cut) resumed = timedMachine(term, { snapshot: resumed.snapshot() });
          if (tick > 0) held.push(...repeat(quarters, samples[tick - 1].x));
          const recent = held.slice(-window);
          const mean = recent.length > 0 ? recent.reduce((a, b) => a + b) / recent.length : x;
          const inputs = { dt: quarters / 4, x };
          expect([whole.step(inputs).y, resumed.step(inputs).y]).toEqual([mean, mean]);
        });
      }),
    );
  });

  test.each([NaN, Infinity, 1e300])(
    "forgets %d as it leaves the window, at steps that are not exact",
    (wild) => {
      for (const [dt, seconds, length] of [
        [0.1, 0.3, 3],
        [0.1, 0.8, 8],
        [1 / 60, 1, 60],
      ])
        for (const at of range(2 * length)) {
          const values = range(4 * length).map((tick) => (tick === at ? wild : 2));
          const isWrong = timed(S.timeAverage(seconds), dt, values).map(
            (mean) => !(Math.abs(mean - 2) < 1e-12),
          );
          expect(isWrong).toEqual(
            values.map((_, tick) => (tick > at && tick <= at + length) || tick + at === 0),
          );
        }
    },
  );

  test("keeps only its window, and nothing for ticks with a dt of 0", () => {
    const machine = timedMachine(S.timeAverage(10));
    for (const x of range(5000)) machine.step({ dt: x < 1005 ? 1 : 0, x });
    const { state } = machine.snapshot();
    expect([...state["timeAverage.older"], ...state["timeAverage.newer"]]).toEqual(
      range(10).map((index) => [1, 994 + index]),
    );
  });

  test("a window of 0 seconds gives the input, and a snapshot fits a window of another length", () => {
    expect(timed(S.timeAverage(0), 1, [1, 2, 3])).toEqual([1, 2, 3]);
    const machine = timedMachine(S.timeAverage(4));
    for (const x of range(7)) machine.step({ dt: 1, x });
    const next = (seconds) =>
      timedMachine(S.timeAverage(seconds), { snapshot: machine.snapshot() }).step({ dt: 1, x: 0 }).y;
    expect([next(2), next(100)]).toEqual([5.5, 4]);
    // With an older block and no newer one, a window of 0 seconds has nothing left to average.
    for (const x of [7, 8]) machine.step({ dt: 1, x });
    expect(next(0)).toBe(0);
  });
});

test("timeAverage weighs tiny steps, and clips huge ones", () => {
  const steps = [0, 5e-324, 3 * 5e-324, Number.MAX_VALUE];
  expect(timed(S.timeAverage(60), steps, [0.25, 0.75, 7, 0])).toEqual([0.25, 0.25, 0.625, 7]);
});
