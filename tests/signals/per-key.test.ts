import fc from "fast-check";
import { arr, fanout, identity, proc, start, toYampa } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, range, thrown } from "../helpers/run.js";

const clocked = (term) => around(term, { timed: true });
const changes = (initial) => S.edgeBy(initial, (was, is) => (was === is ? undefined : is));
const blink = S.automaton()
  .mode("idle")
  .when(({ arg }) => arg > 4, "on")
  .mode("on")
  .after(0.3, "off")
  .mode("off")
  .after(0.5, "idle")
  .start("idle");

/** Terms in which a tick with no event changes nothing but the time. */
const terms = {
  timeout: S.timeout(0.5),
  debounce: S.debounce(0.3),
  throttle: S.throttle(0.4),
  trailing: S.throttle(0.4, { trailing: true }),
  delayEvents: S.delayEvents(0.7),
  delayBy: S.hold(0).pipe(S.delayBy(0.3, 0)).pipe(changes(0)),
  after: S.after(0.9),
  repeatedly: S.repeatedly(0.7),
  schedule: S.schedule([
    [0.2, "a"],
    [0.6, "b"],
  ]),
  heldFor: S.hold(0)
    .pipe(S.hysteresis(3, 6))
    .pipe(S.heldFor(0.3, { release: 0.2 }))
    .pipe(changes(false)),
  automaton: blink.pipe(arr(({ mode }) => mode)).pipe(changes("idle")),
  reset: arr((x) => [x, x === 0]).pipe(S.reset(S.after(0.4))),
  modes: S.modes(S.goTo("wait"), {
    wait: proc()
      .feed("due", S.after(0.4))
      .returns(({ due }) => [undefined, due && S.goTo("tell")]),
    tell: arr(() => ["told", S.goToNextTick("wait")]),
  }),
  keyed: arr((x) => new Map([["only", x]]))
    .pipe(S.keyed(S.debounce(0.2)))
    .pipe(arr((all) => all.get("only"))),
  nested: S.map((x) => [[x % 3, x]]).pipe(S.perKey(S.timeout(0.4), { retire: () => true })),
  recovered: S.recover(S.debounce(0.3), () => undefined),
};

const POISON = 9;
const poisoned = (term) =>
  S.map((x) => {
    if (x === POISON) throw new Error("poison");
    return x;
  }).pipe(term);

/** One plain machine for each key, stepped on every tick. */
function model(term, retire) {
  const [p, machines] = [clocked(term), new Map()];
  return (dt, events = []) => {
    const results = [];
    const tick = (key, x, seconds) => {
      if (!machines.has(key)) machines.set(key, start(p));
      const { y } = machines.get(key).step({ x, dt: seconds });
      if (y === undefined) return;
      results.push([key, y]);
      if (retire(y)) machines.delete(key);
    };
    const busy = new Set(events.map(([key]) => key));
    for (const key of [...machines.keys()].filter((each) => !busy.has(each))) tick(key, undefined, dt);
    const quiet = results.length;
    for (const [key, x] of events) tick(key, x, busy.delete(key) ? dt : 0);
    return [results.slice(0, quiet), results.slice(quiet)];
  };
}

const event = fc.tuple(fc.constantFrom("a", "b", "1", 1, 2), fc.nat(POISON));
const script = fc.array(
  fc.record({
    dt: fc.constantFrom(0, 0.1, 0.1, 0.1, 0.25, 2),
    x: fc.oneof(fc.constant(undefined), fc.array(event, { maxLength: 3 })),
    restores: fc.nat(9).map((roll) => roll === 9),
  }),
  { minLength: 20, maxLength: 40 },
);

describe.each(engines)("%s", (engine) => {
  test("it gives what a machine for each key would, through failed ticks and restores", () => {
    fc.assert(
      fc.property(fc.constantFrom(...Object.keys(terms)), script, fc.boolean(), (name, ticks, retires) => {
        const retire = (result) => retires && String(result).length % 2 === 0;
        const p = clocked(S.perKey(poisoned(terms[name]), { retire }));
        const [expected, unbroken] = [model(terms[name], retire), start(p, { engine })];
        let machine = start(p, { engine });
        for (const { dt, x, restores } of ticks) {
          if (restores)
            machine = start(p, { engine, snapshot: parseSnapshot(stringifySnapshot(machine.snapshot())) });
          if (x?.some(([, value]) => value === POISON)) {
            const before = [machine.snapshot(), expect.closeTo(machine.dueIn(), 12)];
            expect(() => machine.step({ dt, x })).toThrow("poison");
            expect([machine.snapshot(), machine.dueIn()]).toStrictEqual(before);
            continue;
          }
          const [quiet, busy] = expected(dt, x);
          const { y } = machine.step({ dt, x });
          expect(y?.slice(quiet.length) ?? []).toEqual(busy);
          expect(new Map(y?.slice(0, quiet.length))).toEqual(new Map(quiet));
          expect([y, machine.dueIn()]).toEqual([
            unbroken.step({ dt, x }).y,
            expect.closeTo(unbroken.dueIn(), 12),
          ]);
        }
      }),
      { numRuns: 200 },
    );
  });

  test("keys that are only due run first, by deadline and then by key, and other keys not at all", () => {
    let ticks = 0;
    const counted = arr((x) => (ticks++, x));
    const either = fanout(S.timeout(1), identity()).pipe(S.merge((late) => late));
    const { step } = start(clocked(S.perKey(counted.pipe(either))), { engine });
    step({
      dt: 0,
      x: [
        ["z", 1],
        ["busy", 1],
      ],
    });
    step({
      dt: 0.1,
      x: [
        ["b", 1],
        ["a", 1],
        [7, 1],
      ],
    });
    ticks = 0;
    expect([step({ dt: 0.5, x: undefined }).y, ticks]).toEqual([undefined, 0]);
    expect(
      step({
        dt: 9,
        x: [
          ["new", 2],
          ["busy", 3],
        ],
      }).y,
    ).toEqual([
      ["z", true],
      [7, true],
      ["a", true],
      ["b", true],
      ["new", 2],
      ["busy", true],
    ]);
  });

  test("timeout(30) at dt 0.1 fires on tick 300 after a month of uptime", () => {
    const { step } = start(clocked(S.perKey(S.timeout(30))), { engine });
    for (const dt of [0, 31 * 86_400, 0.037]) {
      step({ dt, x: [["k", 1]] });
      expect(range(400).filter(() => step({ dt: 0.1, x: undefined }).y)).toEqual([299]);
    }
  });

  test("past maxKeys the tick fails, and a key that retires makes room", () => {
    const { step, snapshot } = start(
      around(S.perKey(identity(), { maxKeys: 2, retire: (x) => x === "bye" })),
      { engine },
    );
    step({
      x: [
        ["a", 1],
        ["b", 1],
      ],
    });
    expect(
      thrown(() =>
        step({
          x: [
            ["a", 2],
            ["c", 1],
          ],
        }),
      ),
    ).toMatchObject({ code: "too-many-keys", message: expect.stringContaining('2 keys, and got "c"') });
    step({
      x: [
        ["a", "bye"],
        ["c", 1],
      ],
    });
    expect(snapshot().state.perKey.keys).toEqual(["b", "c"]);
  });

  test("recover keeps one key's fault from the others", () => {
    const { step } = start(around(S.perKey(S.recover(poisoned(S.count()), () => "failed"))), { engine });
    expect(
      step({
        x: [
          ["a", 1],
          ["b", POISON],
          ["b", 1],
          ["a", 1],
        ],
      }).y,
    ).toEqual([
      ["a", 1],
      ["b", "failed"],
      ["b", 1],
      ["a", 2],
    ]);
  });

  test("a callback may look at its own machine", () => {
    const looking = S.map((x) => (machine.snapshot(), x));
    const machine = start(around(S.perKey(looking.pipe(S.count()))), { engine });
    const x = [
      ["a", 1],
      ["b", 1],
      ["a", 1],
    ];
    expect([machine.step({ x }).y.at(-1), machine.step({ x }).y.at(-1)]).toEqual([
      ["a", 2],
      ["a", 4],
    ]);
  });
});

test("any old state can be stepped again, in any order", () => {
  const { v, f } = toYampa(clocked(S.perKey(S.debounce(0.3), { retire: (x) => x < 3 })));
  fc.assert(
    fc.property(script, fc.infiniteStream(fc.nat()), (ticks, dice) => {
      const versions = [{ state: v, history: [] }];
      for (const tick of ticks) {
        const { state, history } = versions[dice.next().value % versions.length];
        const [outputs, next] = f([tick, state]);
        const fromScratch = history.reduce((before, each) => f([each, before])[1], v);
        expect(outputs).toEqual(f([tick, fromScratch])[0]);
        versions.push({ state: next, history: [...history, tick] });
      }
    }),
    { numRuns: 30 },
  );
});

test("among many keys, each timer fires on its own tick", () => {
  const { step, dueIn } = start(clocked(S.perKey(S.timeout(500), { retire: () => true })));
  const deadlines = new Map();
  for (const now of range(6000)) {
    const key = (now * now) % 997;
    const x = now < 5000 ? [[key, 1]] : undefined;
    if (x) deadlines.set(key, now + 500);
    const due = [...deadlines].filter(([, at]) => at === now).map(([each]) => [each, true]);
    due.forEach(([each]) => deadlines.delete(each));
    expect([step({ dt: 1, x }).y ?? [], dueIn()]).toEqual([due, Math.min(...deadlines.values()) - now]);
  }
});

test("a timeout that an edit has shortened takes effect after a restore", () => {
  const before = start(clocked(S.perKey(S.timeout(60))));
  before.step({ dt: 0, x: [["a", 1]] });
  const after = start(clocked(S.perKey(S.timeout(5))), { snapshot: before.snapshot() });
  expect(after.step({ dt: 5, x: undefined }).y).toEqual([["a", true]]);
});

test.each([
  ["ab", "a list of [key, event] or undefined"],
  [["a", 1], "[key, event] in its list"],
  [[[{}, 1]], "strings or numbers as keys"],
  [[[NaN, 1]], "strings or numbers as keys"],
])("%j is refused", (x, wanted) => {
  expect(thrown(() => start(around(S.perKey(identity()))).step({ x }))).toMatchObject({
    code: "invalid-value",
    message: expect.stringContaining(`perKey() expects ${wanted}`),
  });
});

test.each([
  [(saved) => saved.times.pop(), "for the 'times' of 2 keys"],
  [(saved) => saved.keys.fill("a"), "a key twice"],
  [(saved) => delete saved.state["each/count.value"], "it lacks state 'each/count.value'"],
])("a damaged snapshot is refused (%#)", (damage, problem) => {
  const p = around(S.perKey(S.count()));
  const machine = start(p);
  machine.step({
    x: [
      ["a", 1],
      ["b", 1],
    ],
  });
  const snapshot = machine.snapshot();
  damage(snapshot.state.perKey);
  expect(() => start(p, { snapshot })).toThrow(problem);
});
