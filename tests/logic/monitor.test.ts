import { readFileSync } from "node:fs";
import { normalize, run, start } from "molholes";
import { parseSnapshot } from "molholes/host";
import { always, and, eventually, implies, monitor, next, once, rule } from "molholes/logic";
import { describe, expect, test } from "vitest";
import { around, engines, faults, range, through, thrown, timed, timedMachine } from "../helpers/run.js";
import { storedMonitors, storedTicks } from "../helpers/stored-monitor.js";

const p = (t) => t === "p";
const q = (t) => t === "q";
const answered = (window) => always(implies(p, eventually(q, window)));
const machineFor = (f, options = {}) => start(around(monitor(f), { timed: true }), options);
const failuresIn = (results) => range(results.length).filter((tick) => !results[tick]);

test("always(f) fails for each tick on which f fails, even if named; any other formula fails only once", () => {
  const ticks = "pp...p.q.p..".split("");
  expect(failuresIn(through(monitor(answered({ ticks: 2 })), ticks))).toEqual([2, 3, 11]);
  expect(failuresIn(through(monitor(rule("served", answered({ ticks: 2 }))), ticks))).toEqual([2, 3, 11]);
  expect(failuresIn(through(monitor(and(answered({ ticks: 2 }))), ticks))).toEqual([2]);
});

test("it has a normal form, like any term", () => {
  const ticks = "p..pq".split("").map((x) => ({ x, dt: 1 }));
  const normal = normalize(around(monitor(answered({ seconds: 1 })), { timed: true }));
  expect(failuresIn(Array.from(run(normal, ticks), ({ y }) => y))).toEqual([2]);
});

test("each obligation of a long window fails on its own last tick", () => {
  const ticks = range(3000).map((tick) => (tick < 2000 && (tick * tick) % 7 < 2 ? "p" : ""));
  const starts = range(3000).filter((tick) => ticks[tick]);
  expect(failuresIn(timed(monitor(answered({ seconds: 70 })), 0.1, ticks))).toEqual(
    starts.map((tick) => tick + 701),
  );
});

test("only a window in seconds needs a clock", () => {
  expect(faults(() => around(monitor(answered({ seconds: 1 }))))).toEqual(["no-clock monitor"]);
});

test("three steps of 0.1 fill a window of 0.3, after a month too", () => {
  for (const uptime of [0, 2_600_000.05])
    for (const [ticks, failures] of [
      ["..p..q.", []],
      ["..p...q", [6]],
    ]) {
      const steps = [9, uptime, 0.1, 0.1, 0.1, 0.1, 0.1];
      expect(failuresIn(timed(monitor(answered({ seconds: 0.3 })), steps, ticks.split("")))).toEqual(
        failures,
      );
    }
});

test.each(engines)("a tick whose predicate throws leaves no trace, on the %s engine", (engine) => {
  const { step } = machineFor(
    always(
      implies(
        (t) => t.asks,
        eventually((t) => t.answers, { ticks: 2 }),
      ),
    ),
    { engine },
  );
  step({ dt: 1, x: { asks: true } });
  expect(() => step({ dt: 1, x: null })).toThrow(TypeError);
  expect(range(3).map(() => step({ dt: 1, x: {} }).y)).toEqual([true, false, true]);
});

describe("deadlines", () => {
  test.each([
    ["a response", answered({ seconds: 5 })],
    ["a nested formula", always(implies(p, eventually(and(q, next(q)), { seconds: 5 })))],
    ["a watchdog", always(once(p, { seconds: 5 }))],
  ])("%s asks for a tick a millisecond after its window ends", (_, f) => {
    const machine = machineFor(f);
    machine.step({ dt: 0, x: "p" });
    machine.step({ dt: 2, x: "" });
    expect(machine.dueIn()).toBeCloseTo(3.001, 9);
    expect(machine.step({ dt: machine.dueIn(), x: "" }).y).toBe(false);
    expect(machine.dueIn()).toBe(Infinity);
  });

  test.each([
    ["ticks", answered({ ticks: 5 })],
    ["no end", answered({ seconds: [5, Infinity] })],
    ["a window whose end can fail nothing", always(implies(p, always(p, { seconds: 5 })))],
  ])("it asks for no tick for %s", (_, f) => {
    const machine = machineFor(f);
    machine.step({ dt: 0, x: "p" });
    expect(machine.dueIn()).toBe(Infinity);
  });
});

test("a monitor asks for the earliest deadline among obligations that are joined", () => {
  const within = (seconds) => eventually((t) => t.q, { seconds });
  const { step, dueIn } = timedMachine(monitor(and(within(5), within(2))));
  step({ dt: 0, x: {} });
  expect(dueIn()).toBeCloseTo(2.001);
});

describe("memory", () => {
  test.each([
    ["no window", answered(undefined), 1],
    ["a window that opens and never closes", answered({ ticks: [5, Infinity] }), 1],
    ["a wide window in the past", always(once(p, { ticks: [5000, 10_000] })), 1],
    ["time that stands still", answered({ seconds: 1 }), 0],
    ["a nested formula", always(implies(p, eventually(always(q)))), 1],
  ])("stays small with %s", (_, f, dt) => {
    const machine = machineFor(f);
    for (const _ of range(20_000)) machine.step({ dt, x: "p" });
    expect(JSON.stringify(machine.snapshot()).length).toBeLessThan(500);
  });

  test.each([
    [1_000_000, answered({ ticks: 1e9 })],
    [5000, always(implies(p, and(...range(100).map(() => eventually(q, { ticks: 1e9 })))))],
  ])("a tick with more than %d open obligations throws, and the monitor can go on", (limit, f) => {
    const { step } = machineFor(f);
    const error = thrown(() => range(limit + 1).forEach(() => step({ dt: 1, x: "p" })));
    expect(error).toMatchObject({
      code: "too-many-obligations",
      message: expect.stringContaining(limit.toLocaleString("en")),
    });
    expect(step({ dt: 1, x: "q" }).y).toBe(true);
  });
});

describe("snapshots", () => {
  test("a snapshot stored by an earlier release resumes", () => {
    const snapshot = parseSnapshot(readFileSync("tests/fixtures/stored/monitor-v1.json", "utf8"));
    const [whole, resumed] = [start(storedMonitors), start(storedMonitors, { snapshot })];
    storedTicks.before.forEach((inputs) => whole.step(inputs));
    const wanted = storedTicks.after.map((inputs) => whole.step(inputs));
    expect(storedTicks.after.map((inputs) => resumed.step(inputs))).toEqual(wanted);
    expect(wanted).not.toEqual(storedTicks.after.map(start(storedMonitors).step));
  });

  test("a snapshot of another formula, or a damaged one, is refused", () => {
    const { snapshot, step } = machineFor(answered({ ticks: 2 }));
    step({ dt: 1, x: "p" });
    expect(() => machineFor(answered({ ticks: 3 }), { snapshot: snapshot() })).toThrow(
      "other operators or windows",
    );
    for (const damage of [
      { starts: [[0, 0]] },
      { past: [[]] },
      { open: [[7, [0, 0, 0]]] },
      { now: "soon" },
    ]) {
      const saved = snapshot();
      Object.assign(saved.state.monitor, damage);
      expect(thrown(() => machineFor(answered({ ticks: 2 }), { snapshot: saved })).code).toBe(
        "snapshot-mismatch",
      );
    }
  });
});
