import { start } from "molholes";
import { describe, expect, test } from "vitest";
import { alarmMonitor } from "../../examples/alarm-monitor.js";
import { engines, range } from "../helpers/run.js";

describe.each(engines)("the alarm monitor on the %s engine", (engine) => {
  /** Plays `[time, sensor, value]` reports, and ticks otherwise only when the monitor asks, until it no longer does. */
  function play(reports) {
    const { step, dueIn } = start(alarmMonitor, { engine });
    const raised = [];
    let now = 0;
    function tick(dt, report) {
      now += dt;
      for (const { sensor, reason } of step({ dt, report }).alarms) raised.push(`${now} ${sensor} ${reason}`);
    }
    for (const [time, sensor, value] of reports.toSorted(([a], [b]) => a - b)) {
      while (now + dueIn() < time) tick(dueIn());
      tick(time - now, { sensor, value });
    }
    while (dueIn() < Infinity) tick(dueIn());
    return { raised, end: now };
  }
  /** A reading every 20 seconds. */
  const steady = (sensor, from, count, value) => range(count).map((n) => [from + 20 * n, sensor, value]);

  test("five hot minutes raise one alarm, and only a fall to 70 ends them", () => {
    const { raised } = play([
      ...steady("a", 0, 5, 90),
      ...steady("a", 100, 25, 75),
      ...steady("b", 0, 5, 90),
      [100, "b", 70],
      ...steady("b", 120, 24, 85),
      ...["a", "b"].map((sensor) => [590, sensor, null]),
    ]);
    expect(raised).toEqual(["300 a hot", "420 b hot"]);
  });

  test("each silence of 30 seconds raises one, and a sensor is forgotten after an hour", () => {
    const reports = [0, 25, 100].map((time) => [time, "a", 20]);
    expect(play(reports)).toEqual({ raised: ["55 a silent", "130 a silent"], end: 3700 });
  });

  test("a sensor that is taken away raises none, and comes back as a new one", () => {
    const reports = [
      ...steady("a", 0, 14, 90),
      [270, "a", null],
      ...steady("a", 280, 3, 90),
      [330, "a", null],
    ];
    expect(play(reports)).toEqual({ raised: [], end: 330 });
  });

  test("a late tick raises all that is overdue, and keeps a sensor that reports on it", () => {
    const { step, dueIn } = start(alarmMonitor, { engine });
    step({ dt: 0, report: { sensor: "a", value: 90 } });
    const { alarms } = step({ dt: 7200, report: { sensor: "a", value: 90 } });
    expect([alarms.map(({ reason }) => reason), dueIn()]).toEqual([["hot", "silent"], 30]);
  });
});
