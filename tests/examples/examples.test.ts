import fc from "fast-check";
import { run, start } from "molholes";
import { afterEach, expect, test, vi } from "vitest";
import { lift as twin } from "../../bench/lift-xstate.js";
import { tokensIn } from "../../bench/tokens.js";
import { twinStep } from "../../bench/workloads/lift.js";
import { bouncingBall } from "../../examples/bouncing-ball.js";
import { cruiseControl } from "../../examples/cruise-control.js";
import { lift } from "../../examples/lift.js";
import { washingMachine } from "../../examples/washing-machine.js";
import { range } from "../helpers/run.js";

test("cruise control holds its speed up a hill, and returns to it after braking", () => {
  const { step } = start(cruiseControl);
  const drive = (command, slope) =>
    range(600)
      .map((tick) => step({ dt: 0.1, pedal: 0, slope, ...(tick === 0 && { command }) }))
      .at(-1);
  const cruising = (throttle) => ({
    mode: "cruising",
    speed: expect.closeTo(20, 3),
    throttle: expect.closeTo(throttle, 3),
  });
  expect(drive("set", 1)).toEqual(cruising(0.5));
  expect(drive("brake", 0)).toEqual({
    mode: "paused",
    throttle: 0,
    speed: expect.closeTo(20 * Math.exp(-3), 1),
  });
  expect(drive("resume", 0)).toEqual(cruising(0.25));
});

test("each bounce of the ball is lower by the square of its bounce, until it rests and is kicked", () => {
  const { step } = start(bouncingBall);
  const fly = (ticks) => range(ticks).map(() => step({ dt: 0.001, bounce: 0.5 }).height);
  const heights = fly(3000);
  const peaks = heights.filter(
    (height, tick) => height > (heights[tick - 1] ?? 0) && height >= heights[tick + 1],
  );
  expect(peaks.slice(0, 4)).toEqual([2, 0.5, 0.125, 0.03125].map((height) => expect.closeTo(height, 4)));
  expect(heights.at(-1)).toBe(0);
  step({ dt: 0.001, bounce: 0.5, kick: true });
  expect(Math.max(...fly(1000))).toBeCloseTo(36 / (2 * 9.81), 4);
});

test("the washing machine goes on from where it was paused", () => {
  const { step } = start(washingMachine);
  const phases = (...ticks) => ticks.map((tick) => step({ dt: 0, level: 1, ...tick }).phase).join(" ");
  expect(phases({}, { button: true, level: 0 }, {}, { dt: 15, button: true })).toBe("off fill wash paused");
  expect(phases({ dt: 600 }, { dt: 9, button: true }, { dt: 4 }, { dt: 1 })).toBe("paused wash wash drain");
  expect(phases({ level: 0 }, { dt: 10 }, { button: true, level: 0 })).toBe("spin off fill");
});

test("the lift travels, waits out a stop, and holds its doors for an obstruction", () => {
  const { step } = start(lift);
  const [call, stop, blocked] = [{ call: 2 }, { stop: true }, { blocked: true }];
  const seen = [call, {}, {}, stop, stop, {}, {}, {}, {}, blocked, {}, {}, {}, {}]
    .map((tick) => step({ dt: 1, blocked: false, stop: false, ...tick }))
    .map(({ floor, moving, open }) => `${floor}${moving ? "m" : ""}${open ? "o" : ""}`);
  expect(seen.join(" ")).toBe("0m 0m 1m 1 1 1m 2o 2o 2o 2o 2o 2o 2o 2");
});

afterEach(() => vi.restoreAllMocks());

test("the lift agrees with its twin in XState", () => {
  const rarely = fc.nat(5).map((roll) => roll === 5);
  const tick = fc.record({
    dt: fc.constant(1),
    call: fc.constantFrom(undefined, undefined, undefined, 0, 1, 2, 3),
    blocked: rarely,
    stop: rarely,
  });
  fc.assert(
    fc.property(fc.array(tick, { minLength: 40, maxLength: 80 }), (ticks) => {
      const step = twinStep(twin, (now) => vi.spyOn(Date, "now").mockImplementation(now));
      expect([...run(lift, ticks)]).toEqual(ticks.map(step));
    }),
  );
});

test("the lift is no longer than its twin", () => {
  expect(tokensIn("examples/lift.ts")).toBeLessThanOrEqual(tokensIn("bench/lift-xstate.ts"));
});
