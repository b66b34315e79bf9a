import fc from "fast-check";
import { arr, asTerm, constant, mergeResources, normalize, start } from "molholes";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, thrown, timed } from "../helpers/run.js";

const _ = undefined;
const clocked = (term) => around(term, { timed: true });

/** `dueIn()` after each tick, given as `[dt, x]`. */
function dues(term, ticks, engine) {
  const { step, dueIn } = start(clocked(term), { engine });
  return ticks.map(([dt, x]) => (step({ dt, x }), dueIn()));
}

const lamp = S.automaton()
  .mode("off")
  .when(({ arg }) => arg, "on")
  .mode("on")
  .after(({ payload }) => payload, "off")
  .start("off");

describe.each(engines)("%s", (engine) => {
  test.each([
    ["after", S.after(5), [[9], [2], [3]], [5, 3, Infinity]],
    ["repeatedly", S.repeatedly(2), [[0], [0.5], [4]], [2, 1.5, 1.5]],
    [
      "schedule",
      S.schedule([
        [1, "a"],
        [3, "b"],
      ]),
      [[0], [2], [2]],
      [1, 2, Infinity],
    ],
    ["debounce", S.debounce(2), [[0], [1, "e"], [0.5], [2]], [Infinity, 2, 1.5, Infinity]],
    [
      "throttle",
      S.throttle(2),
      [
        [0, "a"],
        [1, "b"],
      ],
      [Infinity, Infinity],
    ],
    [
      "a trailing throttle",
      S.throttle(2, { trailing: true }),
      [[0, "a"], [1, "b"], [1]],
      [Infinity, 1, Infinity],
    ],
    ["timeout", S.timeout(2), [[0], [1, "e"], [2]], [2, 2, Infinity]],
    [
      "heldFor",
      S.heldFor(2, { release: 1 }),
      [
        [0, false],
        [1, true],
        [2, true],
        [1, false],
      ],
      [Infinity, 2, Infinity, 1],
    ],
    ["delayEvents", S.delayEvents(2), [[0], [1, "a"], [1, "b"], [1], [1]], [Infinity, 2, 1, 1, Infinity]],
    [
      "delayBy",
      S.delayBy(2, 0),
      [
        [0, 0],
        [1, 0],
        [1, 5],
        [0.5, 5],
        [1.5, 5],
      ],
      [Infinity, Infinity, 2, 1.5, Infinity],
    ],
    [
      "continuous terms",
      S.integral().pipe(S.lowPass(1)).pipe(S.timeAverage(1)),
      [
        [0, 1],
        [1, 1],
      ],
      [Infinity, Infinity],
    ],
    [
      "wakeIn",
      S.wakeIn(),
      [
        [0, 4],
        [1, _],
        [1, -1],
      ],
      [4, Infinity, 0],
    ],
    [
      "a frozen branch",
      S.ifElse(S.after(5), constant(0)),
      [
        [0, [0, true]],
        [1, [0, false]],
        [1, [0, true]],
      ],
      [5, Infinity, 4],
    ],
    ["an automaton", lamp, [[0], [1, 7], [0], [3], [4], [0]], [Infinity, 0, 7, 4, 0, Infinity]],
    [
      "a mode that has yet to run",
      S.modes(S.goTo("a"), { a: constant([0, S.goToNextTick("b")]), b: constant([0, _]) }),
      [[0], [0]],
      [0, Infinity],
    ],
    [
      "a program as a term",
      asTerm(clocked(S.after(5))),
      [
        [0, { x: 0 }],
        [1, { x: 0 }],
      ],
      [5, 4],
    ],
    ["a normalised term", normalize(S.debounce(2).pipe(S.after(5))), [[0], [1, "e"]], [5, 2]],
  ])("%s", (_name, term, ticks, wanted) => {
    expect(dues(term, ticks, engine)).toEqual(wanted);
  });

  test("dueIn() is 0 until a tick has happened, after a restore too", () => {
    const p = clocked(S.after(5));
    const machine = start(p, { engine });
    expect(() => machine.step({})).toThrow("missing");
    expect(machine.dueIn()).toBe(0);
    machine.step({ dt: 0, x: 0 });
    expect([machine.dueIn(), start(p, { engine, snapshot: machine.snapshot() }).dueIn()]).toEqual([5, 0]);
  });

  test("heldFor counts from the tick on which its input changed", () => {
    const bits = (text) => text.split("").map((bit) => bit === "1");
    expect(timed(S.heldFor(2), 1, bits("0111011110"), { engine })).toEqual(bits("0001000110"));
    expect(timed(S.heldFor(1, { release: 2 }), 1, bits("1100100000"), { engine })).toEqual(
      bits("0111111000"),
    );
    expect(timed(S.heldFor(0), 1, bits("101"), { engine })).toEqual(bits("101"));
  });

  test("a trailing throttle fires the last event that it removed, and then waits again", () => {
    const events = ["a", "b", "c", _, "d", _, "e", _, _, _, _, _, "f"];
    expect(timed(S.throttle(3, { trailing: true }), 1, events, { engine })).toEqual([
      "a",
      _,
      _,
      "c",
      _,
      _,
      "d",
      _,
      _,
      "e",
      _,
      _,
      "f",
    ]);
  });

  test("a late event does not hide a deadline that passed before it", () => {
    expect(timed(S.timeout(30), [0, 3600, 1, 30, 31], ["a", "b", "c", "d", _], { engine })).toEqual([
      _,
      true,
      _,
      _,
      true,
    ]);
    expect(timed(S.timeout(30), [0, 30, 3600], ["a", _, "b"], { engine })).toEqual([_, true, _]);
    expect(timed(S.heldFor(1, { release: 5 }), [0, 60, 60], [true, false, true], { engine })).toEqual([
      false,
      true,
      false,
    ]);
  });
});

test("the merged form keeps its deadlines", () => {
  const { step, dueIn } = start(mergeResources(clocked(S.after(5))));
  step({ inputs: { dt: 0, x: 0 } });
  expect(dueIn()).toBe(5);
});

test("wakeIn refuses a value that is not a number", () => {
  expect(thrown(() => timed(S.wakeIn(), 1, ["soon"])).message).toBe(
    'wakeIn() expects seconds or undefined, but got "soon"',
  );
});

const timers = (seconds) => [
  S.after(seconds),
  S.repeatedly(seconds),
  S.schedule([
    [seconds, 1],
    [seconds, 2],
  ]),
  S.timeout(seconds),
  S.debounce(seconds),
  S.delayEvents(seconds),
  S.throttle(seconds, { trailing: true }),
  S.hold(0)
    .pipe(arr((x) => x > 0))
    .pipe(S.heldFor(seconds))
    .pipe(S.edge()),
  S.hold(0)
    .pipe(S.delayBy(seconds, 0))
    .pipe(S.edgeBy(0, (was, is) => was !== is || _)),
];
const either = (terms) => fc.nat(terms.length - 1);

test("a tick of dueIn() fires the timer, and a shorter one does not", () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  const ticks = fc.array(fc.tuple(real(0, 0.4), fc.constantFrom(_, 1, 1, 2)), { minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(
      either(timers(1)),
      real(0.5, 1e5),
      fc.boolean(),
      ticks,
      (index, seconds, isKeyed, history) => {
        const term = timers(seconds)[index];
        const p = clocked(isKeyed ? S.map((x) => [["k", x]]).pipe(S.perKey(term)) : term);
        const machine = start(p);
        for (const [dt, x] of history) machine.step({ dt, x });
        const due = machine.dueIn();
        const fires = (dt) => start(p, { snapshot: machine.snapshot() }).step({ dt, x: _ }).y !== _;
        expect(due === Infinity ? !fires(1e9) : fires(due) && (due < 1e-3 || !fires(due - 1e-6))).toBe(true);
      },
    ),
    { numRuns: 500 },
  );
});
