import { arr, identity, proc } from "molholes";
import { fixedStep, onDemand } from "molholes/host";
import {
  always,
  and,
  check,
  equivalent,
  eventually,
  implies,
  integer,
  next,
  once,
  oneOf,
  verify,
} from "molholes/logic";
import { automaton, goTo, modes, perKey, reset } from "molholes/signals";
import { falsify } from "molholes/testing";
import { describe, expect, test } from "vitest";
import { around, range } from "../helpers/run.js";
import { anything, bits as inputs, counter, gate, gateInputs } from "./programs.js";

const echo = around(identity());
const linesOf = ({ report }) => report.split("\n").slice(2);

describe("a proof says what it covers", () => {
  test.each([
    [{ dt: [1, 2] }, undefined, ["Input dt: 1, 2"], "none given, so another tick always comes"],
    [{}, fixedStep(0.5), [], "fixedStep(0.5), so dt is 0 at the start and then 0.5"],
    [
      { dt: integer(1, 2) },
      onDemand(),
      ["Input dt: integer(1, 2)"],
      "onDemand(), with timers taken as punctual, so dt is 0 at the start and a step ends at the next deadline at the latest",
    ],
  ])("with %o", (steps, driver, first, last) => {
    const result = verify(gate(false), anything, { inputs: { ...gateInputs, ...steps }, driver });
    expect(linesOf(result)).toEqual([
      ...first,
      "Input ticket: undefined, true",
      "Input car: false, true",
      `Driver: ${last}`,
    ]);
  });

  test("domains inside values are shown as they were written, and a long list by its ends", () => {
    const shown = (x) => linesOf(verify(echo, anything, { inputs: { x } }))[0];
    expect(shown([{ at: [integer(0, 1), "a"], is: oneOf(null, -0) }])).toBe(
      'Input x: { at: [integer(0, 1), "a"], is: oneOf(null, -0) }',
    );
    expect(shown(range(100))).toMatch(/^Input x: 0, 1, .* 21, … \(76 more\), 98, 99$/);
  });
});

describe("modes that no run enters", () => {
  const door = automaton()
    .mode("shut")
    .when(({ arg }) => arg === 1, "open")
    .when(({ arg }) => arg === 2, "broken")
    .mode("open")
    .mode("broken")
    .start("shut");
  const named = (term) =>
    around(
      proc()
        .feed("door", term, "arg")
        .returns(({ door }) => door),
    );
  const unreached = (machine, x, assume?) => verify(machine, anything, { inputs: { x }, assume }).unreached;

  test("are listed by path, and in the report", () => {
    expect(unreached(named(door), [0, 1, 2])).toEqual([]);
    // It leaves its first mode on the first tick, but has entered it.
    expect(unreached(named(door), [1])).toEqual(["door/broken"]);
    expect(verify(named(door), anything, { inputs }).report).toContain(
      "The mode 'door/broken' is never entered.",
    );
  });

  test("include those that only runs outside the assumption enter", () => {
    expect(
      unreached(
        named(door),
        [0, 1, 2],
        always((t) => t.x !== 1),
      ),
    ).toEqual(["door/open"]);
    expect(unreached(named(door), [0, 1, 2], always(eventually((t) => t.y.mode !== "broken")))).toEqual([
      "door/broken",
    ]);
  });

  test("are found inside other structures", () => {
    const outer = automaton()
      .mode("on", (mode) => mode.feed("inner", door, "arg"))
      .mode("off", (mode) => mode.feed("inner", door, "arg"));
    expect(unreached(named(outer.start("on")), [1, 2])).toEqual([
      "door/off",
      ...["shut", "open", "broken"].map((mode) => `door/off/inner/${mode}`),
    ]);
    expect(unreached(named(perKey(door)), [[["front", 1]]])).toEqual(["door/*/broken"]);
    expect(unreached(named(reset(door)), [[2, false]])).toEqual(["door/open"]);
    const stay = arr(() => [0, undefined]);
    expect(unreached(named(modes(goTo("a"), { a: stay, b: stay })), [0])).toEqual(["door/b"]);
  });
});

test("an event that is never absent is named", () => {
  const { report } = verify(gate(false), anything, { inputs: { dt: [1], ticket: [true], car: [true] } });
  expect(report.match(/The event .*/g)).toEqual([
    "The event 'ticket' is never absent: add undefined to its values.",
  ]);
});

const small = (t) => t.y < 5;
const judges = [
  ["verify", (f) => verify(counter(3), f, { inputs }).report],
  ["falsify", (f) => falsify(counter(3), f, { inputs, runs: 10, maxTicks: 20 }).report],
  [
    "check",
    (f) =>
      check(
        f,
        range(5).map((y) => ({ x: 1, y })),
      ).report,
  ],
];

describe.each(judges)("%s warns of", (_, reportOf) => {
  test.each([once(small), implies(small, eventually(small, { ticks: 2 })), and(always(small), small)])(
    "a forgotten always, in %s",
    (f) => expect(reportOf(f)).toContain("speaks of the first tick alone"),
  );

  test.each([
    always(implies(small, next(small))),
    eventually(always(small)),
    and(always(small), eventually(small)),
  ])("nothing in %s", (f) => expect(reportOf(f)).not.toMatch(/first tick|misspelt/));

  const computed = "heating";
  test.each([
    ["a dot", (t) => !t.heating],
    ["a computed name", (t) => !(t.y === 2 && t[computed])],
    ["destructuring", ({ heating }) => !heating],
    ["a condition that never holds", (t) => !(t.y > 100 && t.heating)],
    ["a refutation", (t) => t.heating],
  ])("a misspelt field, read by way of %s", (_, predicate) => {
    expect(reportOf(always(predicate))).toContain("A predicate reads 'heating', which");
  });

  test.each([
    (t) => "t.heating".length > t.x,
    (t) => [{ size: 1 }].every((t) => t.size === 1) && t.x < 2,
    (t) => JSON.stringify(t) !== "" && !("heating" in t),
  ])("no field in %s", (predicate) => {
    expect(reportOf(always(predicate))).not.toContain("misspelt");
  });
});

test("a forgotten always in the assumption is named", () => {
  expect(verify(counter(3), anything, { inputs, assume: small }).report).toContain(
    "The assumption speaks of the first tick alone",
  );
});

test("a misspelt field is found deep in a search", () => {
  const { report } = verify(
    counter(20_000),
    always(({ y, ...rest }) => y >= 0 || rest.x),
    { inputs },
  );
  expect(report).not.toContain("misspelt");
  const late = (t) => t.y < 10_000 || !Reflect.get(t, "heating");
  expect(verify(counter(20_000), always(late), { inputs }).report).toContain("'heating'");
});

test("check does not warn of a field that only some ticks have", () => {
  const ticks = range(5000).map((tick) => (tick === 4321 ? { press: true } : {}));
  expect(
    check(
      always((t) => t.press !== false),
      ticks,
    ).report,
  ).not.toContain("misspelt");
});

describe("a long value in a table", () => {
  const padding = Object.fromEntries(range(300).map((index) => [`field${index}`, "unchanging text"]));
  const reportOn = (predicate, ...values) =>
    check(
      always(predicate),
      values.map((order) => ({ order })),
    ).report;

  test("shows the part that changes", () => {
    const order = (status) => ({ ...padding, a: { b: { c: { d: [0, status] } } } });
    const isNew = ({ order }) => !JSON.stringify(order).includes("lost");
    expect(reportOn(isNew, order("new"), order("lost"))).toMatch(
      /order\.a\.b\.c\.d\[1\]\n.*"new"\n.*"lost" +← fails/,
    );
  });

  test("shows the part that the rule names", () => {
    expect(reportOn((t) => t.order.total < 9, { ...padding, total: 12 })).toMatch(
      /order\.total\n +0 +12 +← fails/,
    );
  });

  test("shows where long strings differ, and the last in full", () => {
    const [good, bad] = ["good", "bad"].map((end) => `${"x".repeat(80)}/${end}`);
    const report = reportOn((t) => t.order === good, good, bad);
    expect(report).toMatch(/…x+\/good"\n.*…x+\/bad" +← fails/);
    expect(report).toContain(`On tick 1, order is "${bad}"`);
  });

  test("may be cyclic", () => {
    const order = { name: "x".repeat(40), self: undefined };
    order.self = order;
    expect(reportOn(() => false, order)).toContain("self: … }");
  });

  test("equivalent names the part that differs", () => {
    const [a, b] = [1, 2].map((total) => around(arr(() => ({ ...padding, total }))));
    expect(equivalent(a, b, { inputs }).report).toContain("y.total is 1 in the original, and 2 in the other");
  });
});
