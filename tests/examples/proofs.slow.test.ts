import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "molholes";
import { and, assertVerdict, check, equivalent, verify } from "molholes/logic";
import { afterAll, describe, expect, test } from "vitest";
import { cruiseControl } from "../../examples/cruise-control.js";
import {
  assume,
  doorsShut,
  driver,
  inputs,
  inShaft,
  noCrush,
  servesCalls,
  stops,
} from "../../examples/lift-rules.js";
import { lift, liftWith } from "../../examples/lift.js";
import { nearestFirst } from "../../examples/proofs/nearest-first.js";
import { overshoot } from "../../examples/proofs/overshoot.js";
import { warmsUp } from "../../examples/proofs/warm-house.js";
import { scratch } from "../helpers/compilers.js";
import { range } from "../helpers/run.js";

const safe = and(doorsShut, noCrush, stops, inShaft);

/** The ticks of a real run, with any loop gone round many times. */
function replayed(program, { trace, loop }) {
  const ticks = [...trace, ...(loop === undefined ? [] : range(50).flatMap(() => trace.slice(loop)))];
  return Array.from(run(program, ticks), (outputs, tick) => ({ ...ticks[tick], ...outputs }));
}

function expectStarved(program, result) {
  const floor = Number(result.broken.names.at(-1).at(-1));
  const after = replayed(program, result).slice(result.broken.setAt);
  expect(after[0].call).toBe(floor);
  expect(after.filter((t) => t.open && t.floor === floor)).toEqual([]);
}

describe("the lift", () => {
  test("is safe, and every condition and mode occurs", () => {
    expect(verify(lift, safe, { inputs, driver })).toMatchObject({
      verdict: "proved",
      vacuous: [],
      unreached: [],
    });
  });

  test("serves every call, unless it is blocked or stopped for ever", () => {
    assertVerdict(verify(lift, servesCalls, { inputs, driver, assume }), "proved");
    const result = assertVerdict(verify(lift, servesCalls, { inputs, driver }), "refuted");
    expect(result.trace.slice(result.loop ?? -1).some((t) => t.blocked || t.stop)).toBe(true);
    expectStarved(lift, result);
  });

  test("starves a floor if it goes to the nearest call", () => {
    expectStarved(
      nearestFirst,
      assertVerdict(verify(nearestFirst, servesCalls, { inputs, driver, assume }), "refuted"),
    );
  });

  test("is equivalent to the same scheduler in other words, and not to another", () => {
    assertVerdict(
      equivalent(
        lift,
        liftWith(([first]) => first),
        { inputs, driver },
      ),
      "proved",
    );
    assertVerdict(equivalent(lift, nearestFirst, { inputs, driver }), "refuted");
  });
});

describe("a bug that is planted in the lift is found", () => {
  const source = readFileSync("examples/lift.ts", "utf8");
  const bugs = [
    ["it never moves with its doors open", '.after(3, "idle", here)', '.after(3, "idle", () => 0)'],
    ["it never moves with its doors open", 'e.car.mode === "moving"', 'e.car.mode !== "idle" && !e.stop'],
    [
      "the doors never close on an obstruction",
      'e.arg.blocked, "held"',
      'e.arg.blocked && e.payload > 0, "held"',
    ],
    ["the emergency stop halts it", "> 0 && !e.arg.stop", "> 0"],
    ["the emergency stop halts it", "(e) => !e.arg.stop,", "(e) => !e.arg.blocked,"],
    ["it stays in its shaft", "e.payload + Math.sign", "e.payload + 2 * Math.sign"],
    ["it serves every call", "call === undefined", "!call"],
    ["it serves every call", "!e.open || floor !== e.car.payload", "floor !== e.car.payload"],
    ["it serves every call", "calls[0]", "calls.at(-1)"],
  ];
  const { folder, remove } = scratch(
    Object.fromEntries(bugs.map(([, from, to], index) => [`${index}.ts`, source.replace(from, to)])),
  );
  afterAll(remove);

  test.each(bugs.map((bug, index) => [...bug, index]))("%s, with %s as %s", async (name, from, _, index) => {
    expect(source).toContain(from);
    const { lift: faulty } = await import(join(folder, `${index}.ts`));
    const isLive = name === "it serves every call";
    const result = isLive
      ? verify(faulty, servesCalls, { inputs, driver, assume })
      : verify(faulty, safe, { inputs, driver });
    expect(result.broken.names[0]).toBe(name);
    if (isLive) expectStarved(faulty, result);
    else
      expect(check(safe, replayed(faulty, result))).toEqual({
        verdict: "fails",
        tick: result.trace.length - 1,
      });
  });
});

test("the cruise control overshoots by more than 0.5 m/s, and no run is found that does by 5", () => {
  const speeds = replayed(cruiseControl, assertVerdict(overshoot(0.5), "refuted")).map(({ speed }) => speed);
  expect(speeds.findIndex((speed) => speed > 20.5)).toBe(speeds.length - 1);
  assertVerdict(overshoot(5), "unknown");
});

test("all year a cold house warms up within four hours, but on the first morning not within one", () => {
  assertVerdict(warmsUp(4), "holds");
  expect(warmsUp(1)).toMatchObject({ verdict: "fails", tick: 73 });
});
