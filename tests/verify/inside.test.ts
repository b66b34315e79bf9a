import fc from "fast-check";
import { arr, explain, identity, proc, start } from "molholes";
import { always, and, check, equivalent, inside, monitor, next, not, once, verify } from "molholes/logic";
import { automaton, count, perKey } from "molholes/signals";
import { falsify } from "molholes/testing";
import { describe, expect, test } from "vitest";
import { fullMaker } from "../helpers/random-signals.js";
import { around } from "../helpers/run.js";
import { anything, bits as inputs } from "./programs.js";

const burner = automaton()
  .mode("off")
  .when(({ arg }) => arg === 1, "on")
  .mode("on", (mode) => mode.fold("fuel", 3, (fuel) => fuel - 1))
  .when(({ fuel }) => fuel === 0, "empty")
  .mode("empty")
  .start("off");
const engine = around(
  proc()
    .fold("starts", 0, (starts, { arg }) => Math.min(2, starts + arg))
    .feed("burner", burner, "arg")
    .returns(() => "hidden"),
);

describe.each([verify, falsify].map((search) => [search.name, search]))("%s", (_, search) => {
  test("refutes a rule on a name that is no output, and shows the name", () => {
    const result = search(engine, always(inside((names) => names["burner/on/fuel"] !== 1)), {
      inputs: { x: [1] },
    });
    expect(result.trace).toStrictEqual([1, 1].map((x) => ({ x, y: "hidden" })));
    expect(result.report).toMatch(/Broken: inside\(.*\n\n.*\(burner\/on\/fuel\)\n.* 2\n.* 1 +← fails/);
  });

  test.each([
    ["fuel", "'fuel', which the program does not bind: it has 'burner/on/fuel'"],
    ["burner/off/fuel", "it has 'burner/on/fuel'"],
    ["stars", "it has 'starts', "],
    ["toString", "does not bind"],
  ])("refuses the path %s", (path, message) => {
    expect(() => search(engine, always(inside((names) => !names[path])), { inputs })).toThrow(message);
  });
});

test("the names of a mode that did not run are undefined, and the tick comes second", () => {
  const rule = inside(({ burner, "burner/on/fuel": fuel }, t) =>
    burner.mode === "off" ? fuel === undefined && t.x === 0 : fuel !== 3,
  );
  expect(verify(engine, always(rule), { inputs }).verdict).toBe("proved");
  const isEmpty = inside((names) => names.burner.mode === "empty");
  const isStale = and(isEmpty, next(inside((names) => names["burner/on/fuel"] !== undefined)));
  expect(verify(engine, always(not(isStale)), { inputs }).verdict).toBe("proved");
});

test("it works under past operators, and in an assumption", () => {
  const started = inside((names) => names.starts > 0);
  expect(verify(engine, always(not(once(started))), { inputs }).trace).toHaveLength(1);
  expect(
    verify(
      engine,
      always((t) => t.x === 0),
      { inputs, assume: always(not(started)) },
    ).verdict,
  ).toBe("proved");
});

test("it cannot rule out a tick that throws", () => {
  const fragile = around(
    proc()
      .feed(
        "size",
        arr((x) => x.size),
        "arg",
      )
      .returns(() => 0),
  );
  const assume = always(inside((names) => names.size === 1));
  expect(verify(fragile, anything, { inputs: { x: [{ size: 1 }, null] }, assume }).error).toBeInstanceOf(
    TypeError,
  );
});

test("a path into an instance has its key", () => {
  const seen = proc()
    .feed("seen", count(), "arg")
    .returns(() => 0);
  const rooms = around(
    proc()
      .feed("rooms", perKey(seen), "arg")
      .returns(() => 0),
  );
  const options = { inputs: { x: [[["a/b", true]]] } };
  expect(verify(rooms, always(inside((names) => names["rooms/a/b/seen"] < 3)), options).trace).toHaveLength(
    3,
  );
  expect(() => verify(rooms, always(inside((names) => names["rooms/a/sen"])), options)).toThrow(
    "'rooms/*/seen'",
  );
});

test("on random programs it sees every name that explain gives", () => {
  let compared = 0;
  fc.assert(
    fc.property(fc.array(fc.nat(), { minLength: 80, maxLength: 80 }), (rolls) => {
      const machine = around(
        proc()
          .feed("outer", fullMaker(rolls).between("v", "v", 3), "arg")
          .returns(() => 0),
        { timed: true },
      );
      const record = { x: 5, dt: 0.25 };
      const live = start(machine);
      live.step(record);
      const { names } = explain(machine, record, { snapshot: live.snapshot() });
      let seen;
      const spy = inside(
        (all) => ((seen = Object.fromEntries(Object.keys(names).map((path) => [path, all[path]]))), false),
      );
      verify(machine, next(spy), { inputs: { x: [5], dt: [0.25] } });
      expect(seen).toEqual(names);
      compared += Object.keys(names).length;
    }),
  );
  expect(compared).toBeGreaterThan(2 * fc.readConfigureGlobal().numRuns);
});

test("check, monitor and equivalent refuse it", () => {
  const rule = always(inside(() => true));
  const echo = around(identity());
  expect(() => check(rule, [])).toThrow("check() cannot see the names that inside() reads");
  expect(() => monitor(rule)).toThrow("monitor() cannot see");
  expect(() => equivalent(echo, echo, { inputs, assume: rule })).toThrow("equivalent() cannot see");
  expect(() => inside("fuel")).toThrow("inside() expects a function");
});
