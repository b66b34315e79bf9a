import { arr, identity, proc } from "molholes";
import { animationFrames, fixedStep, onDemand, onEvents } from "molholes/host";
import { always, and, equivalent, eventually, implies, next, not, until, verify } from "molholes/logic";
import { after, automaton, repeatedly, wakeIn } from "molholes/signals";
import { falsify } from "molholes/testing";
import { describe, expect, test } from "vitest";
import { around } from "../helpers/run.js";
import { anything, gate, gateInputs, lateValve, timedValve, watchdog } from "./programs.js";

const leak = (t) => t.leak;
const closed = (t) => t.closed;
const closesIn = (window?) => always(implies(leak, eventually(closed, window)));
const leaks = { leak: [undefined, true] };
const live = (dt = [0.25]) => ({ inputs: { ...leaks, dt }, driver: onDemand() });
const stepsOf = ({ trace }) => trace.map(({ dt }) => dt);

describe.each([verify, falsify].map((search) => [search.name, search]))("%s", (_, search) => {
  test("fixedStep gives a step of 0, and then its own", () => {
    const result = search(timedValve(1), always(not(closed)), { inputs: leaks, driver: fixedStep(0.4) });
    expect(stepsOf(result)).toEqual([0, 0.4, 0.4, 0.4]);
  });

  test("a valve that waits for the next tick goes silent", () => {
    const result = search(lateValve(), closesIn({ seconds: 1 }), live());
    expect(result).toMatchObject({ cause: "silent", trace: [{ dt: 0, leak: true, closed: false }] });
    expect(result.broken).toMatchObject({ part: "eventually(closed, { seconds: 1 })", setAt: 0 });
    expect(result.report).toMatch(/another tick may never come[^]*To mend it/);
  });

  test("the driver sleeps until a deadline that is further off than any listed step", () => {
    const heartbeat = lateValve((open) => open.feed("beat", repeatedly(60)));
    expect(stepsOf(search(heartbeat, closesIn({ seconds: 1 }), live()))).toEqual([0, 60]);
  });

  test("a gate that restarts its mode under a parked car is restless", () => {
    const result = search(gate(true), anything, { inputs: { ...gateInputs, dt: [1] }, driver: onDemand() });
    expect(result).toMatchObject({ verdict: "refuted", cause: "restless" });
    expect(result).not.toHaveProperty("broken");
    expect(result.trace).toHaveLength(101);
    expect(result.trace.at(-1)).toEqual({ dt: 0, ticket: undefined, car: true, open: true });
    expect(result.report).toMatch(/100 times in a row[^]*To mend it/);
  });

  test.each([
    ["cannot model the driver onEvents()", { inputs: leaks, driver: onEvents() }],
    ["cannot model the driver animationFrames()", { inputs: leaks, driver: animationFrames() }],
    [
      "for driver, expects fixedStep(seconds) or onDemand(), but got a function",
      { inputs: leaks, driver: onDemand },
    ],
    ["'dt', which fixedStep() supplies", { ...live(), driver: fixedStep(1) }],
    ["no values for input 'dt'", { inputs: leaks, driver: onDemand() }],
  ])("refuses: %s", (message, options) => {
    expect(() => search(lateValve(), anything, options)).toThrow(message);
  });
});

describe("onDemand", () => {
  test("cuts a step short at the deadline, where fixedStep passes it", () => {
    expect(stepsOf(verify(timedValve(0.7), always(not(closed)), live([0.3])))).toEqual([0, 0, 0.3, 0.3, 0.1]);
    expect(verify(timedValve(0.7), closesIn({ seconds: 0.7 }), live([0.3, 5])).verdict).toBe("proved");
    expect(
      verify(timedValve(0.7), closesIn({ seconds: 0.7 }), { inputs: leaks, driver: fixedStep(0.3) }).verdict,
    ).toBe("refuted");
  });

  test("a long timer leaves no rounding error in the step that is cut short", () => {
    const rule = always((t) => [0, 0.1, 500.3].includes(t.dt));
    expect(
      verify(watchdog(1000.7), rule, {
        inputs: { x: [undefined], dt: [500.3] },
        driver: onDemand(),
        assume: always((t) => t.dt < 500.35),
      }).verdict,
    ).toBe("proved");
  });

  test.each([
    ["silent", closesIn()],
    [
      "silent",
      always(
        implies(
          leak,
          until(() => true, closed),
        ),
      ),
    ],
    ["silent", always(implies(leak, not(always(not(closed)))))],
    ["silent", always(implies(leak, next(eventually(closed))))],
    ["silent", always(implies(leak, next(eventually(closed, { ticks: 50 }))))],
    ["silent", closesIn({ ticks: 1 })],
    ["proved", always(implies(leak, next(closed)))],
    ["proved", always(implies(leak, not(next(not(closed)))))],
    ["proved", always(implies(leak, next(always(closed, { seconds: 5 }))))],
    ["proved", always(implies(closed, eventually(closed)))],
  ])("only an eventually or until fails when the run ends: %s for %s", (outcome, rule) => {
    const { verdict, cause } = verify(lateValve(), rule, live());
    expect(cause ?? verdict).toBe(outcome);
  });

  test.each([
    ["proved", verify, {}],
    ["unknown", falsify, { runs: 20, maxTicks: 20 }],
  ])("a run may not end while the assumption is waiting: %s", (verdict, search, few) => {
    const assume = always(implies(leak, eventually(not(leak))));
    expect(search(lateValve(), closesIn({ seconds: 1 }), { ...live(), assume, ...few }).verdict).toBe(
      verdict,
    );
  });

  test("a run that can only end still counts under an assumption", () => {
    const assume = always(
      implies(
        closed,
        next(() => false),
      ),
    );
    expect(verify(lateValve(), always(not(closed)), { ...live(), assume }).trace).toHaveLength(2);
  });

  test("a tick that throws counts if the assumption lets time stand still after it", () => {
    const fragile = around(
      arr((x) => x.size),
      { timed: true },
    );
    const assume = always(
      and(
        eventually((t) => t.dt === 0),
        eventually(next(eventually((t) => t.dt > 0))),
      ),
    );
    const options = { inputs: { x: [null], dt: [1] }, driver: onDemand(), assume };
    expect(verify(fragile, anything, options).error).toBeInstanceOf(TypeError);
  });

  test("a program with no clock can go silent too", () => {
    const options = { inputs: { x: [1] }, driver: onDemand() };
    expect(
      verify(
        around(identity()),
        eventually((t) => t.y === 1, { ticks: [1, 2] }),
        options,
      ).cause,
    ).toBe("silent");
  });

  test.each([
    [99, undefined],
    [100, "restless"],
  ])("a program that asks for %d ticks at once is %s", (count, cause) => {
    const eager = proc()
      .fold("ticks", 0, (ticks) => Math.min(ticks + 1, count + 1))
      .from(({ ticks }) => (ticks <= count ? 0 : Infinity))
      .pipe(wakeIn())
      .as("woken")
      .returns(() => 0);
    const options = { inputs: { x: [0], dt: [1] }, driver: onDemand() };
    expect(verify(around(eager, { timed: true }), anything, options).cause).toBe(cause);
    expect(falsify(around(eager, { timed: true }), anything, { ...options, runs: 5 }).cause).toBe(cause);
  });

  test("a gate that waits in a mode of its own is not restless, nor one whose cars never stay", () => {
    const options = { inputs: { ...gateInputs, dt: [1] }, driver: onDemand() };
    expect(verify(gate(false), anything, options).verdict).toBe("proved");
    const leaves = (ticks) => always(eventually((t) => !t.car, { ticks }));
    expect(verify(gate(true), anything, { ...options, assume: leaves(100) }).verdict).toBe("proved");
    expect(verify(gate(true), anything, { ...options, assume: leaves(101) }).cause).toBe("restless");
  });

  describe("endless ticks that take no time", () => {
    const options = { inputs: { x: [false, true], dt: [1] }, driver: onDemand() };
    const flip = automaton()
      .mode("a")
      .when(({ arg }) => arg, "b")
      .mode("b")
      .when(({ arg }) => !arg, "a")
      .start("a");
    const follower = around(
      proc()
        .feed("flip", flip, "arg")
        .feed("bell", after(1))
        .returns(({ bell }) => bell),
      { timed: true },
    );

    test("miss no deadline", () => {
      expect(
        verify(
          follower,
          eventually((t) => t.y, { seconds: 1 }),
          options,
        ).verdict,
      ).toBe("proved");
    });

    test("can starve an eventually with no deadline, and the report says why", () => {
      expect(
        verify(
          follower,
          eventually((t) => t.y),
          options,
        ).report,
      ).toContain("No time passes in this loop");
    });
  });
});

describe("equivalent", () => {
  const idle = lateValve();
  const beating = lateValve((open) => open.feed("beat", repeatedly(60)));

  test("under onDemand, the deadlines must agree too", () => {
    expect(equivalent(idle, beating, { inputs: leaks, driver: fixedStep(20) }).verdict).toBe("proved");
    const result = equivalent(idle, beating, live([20]));
    expect(result.report).toContain(
      "After tick 0, the original has no deadline, and the other is due in 60 s",
    );
    expect(result).not.toHaveProperty("difference");
    expect(equivalent(beating, idle, live([20])).verdict).toBe("refuted");
    expect(equivalent(timedValve(0.3), timedValve(0.1 + 0.2), live([0.1])).verdict).toBe("proved");
  });

  test("a difference has the steps that the driver gives", () => {
    const { difference } = equivalent(timedValve(1), timedValve(2), { inputs: leaks, driver: fixedStep(1) });
    expect(difference).toMatchObject({ tick: 1, inputs: { dt: 1 }, output: "closed" });
  });
});
