import { start } from "molholes";
import { expect, test } from "vitest";
import { alarmMonitor } from "../../examples/alarm-monitor.js";
import { bouncingBall } from "../../examples/bouncing-ball.js";
import { cruiseControl } from "../../examples/cruise-control.js";
import { range } from "../support/run.js";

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

test("the alarm monitor follows a changing set of sensors", () => {
  const { step } = start(alarmMonitor);
  const report = (dt, sensor, value) =>
    step({ dt, report: { sensor, value } }).alarms.map((alarm) => `${alarm.sensor} ${alarm.reason}`);
  expect([
    report(0, "a", 90),
    report(1, "a", 75),
    report(1, "a", 85),
    report(1, "b", 20),
    report(1, "c", 20),
    report(1, "c", null),
    report(20, "a", 60),
    report(10, "a", 80),
  ]).toEqual([["a hot"], [], [], [], [], [], [], ["a hot", "b silent"]]);
});
