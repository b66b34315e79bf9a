// Compares `perKey` with one plain machine for each key, on random scripts.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { arr, proc, start, toYampa } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import * as S from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines } from "../helpers/run.js";

const clocked = (term) => around(term, { timed: true });
const changesFrom = (initial) => S.edgeBy(initial, (was, is) => (was === is ? undefined : is));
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
  delayBy: S.hold(0).pipe(S.delayBy(0.3, 0)).pipe(changesFrom(0)),
  after: S.after(0.9),
  repeatedly: S.repeatedly(0.7),
  schedule: S.schedule([
    [0.2, "a"],
    [0.6, "b"],
  ]),
  heldFor: S.hold(0)
    .pipe(S.hysteresis(3, 6))
    .pipe(S.heldFor(0.3, { release: 0.2 }))
    .pipe(changesFrom(false)),
  automaton: blink.pipe(arr(({ mode }) => mode)).pipe(changesFrom("idle")),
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
  /** Whether the key's timer retires it on this tick, in a way that the event has no part in. */
  function timerRetires(key, x, dt) {
    const machine = machines.get(key);
    if (!machine || machine.dueIn() > dt + 1e-9) return false;
    const [withEvent, without] = [x, undefined].map(
      (each) => start(p, { snapshot: machine.snapshot() }).step({ x: each, dt }).y,
    );
    if (![withEvent, without].every((y) => y !== undefined && retire(y))) return false;
    return machine.dueIn() < dt - 1e-9 || isDeepStrictEqual(withEvent, without);
  }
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
    for (const [key, x] of events) {
      const seconds = busy.delete(key) ? dt : 0;
      if (timerRetires(key, x, seconds)) tick(key, undefined, seconds);
      tick(key, x, seconds);
    }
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
