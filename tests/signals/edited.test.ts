// Timers that are restored into a program with other durations.
import fc from "fast-check";
import { arr, asTerm, constant, proc } from "molholes";
import { parseSnapshot } from "molholes/host";
import * as S from "molholes/signals";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { around, engines, range, timedMachine } from "../helpers/run.js";

const _ = undefined;

/** Each fires once, `seconds` after an event on its first tick. */
const timers = {
  after: S.after,
  timeout: S.timeout,
  debounce: S.debounce,
  delayEvents: S.delayEvents,
  schedule: (seconds) => S.schedule([[seconds, true]]),
  heldFor: (seconds) => constant(true).pipe(S.heldFor(seconds)).pipe(S.edge(false)),
  delayBy: (seconds) => constant(true).pipe(S.delayBy(seconds, false)).pipe(S.edge(false)),
  "a trailing throttle": (seconds) =>
    proc()
      .feed("ticks", S.count(), () => true)
      .feed("passed", S.throttle(seconds, { trailing: true }), ({ ticks }) => (ticks <= 2 ? ticks : _))
      .returns(({ passed }) => (passed === 2 ? true : _)),
};

test.each(Object.keys(timers))("%s fires once in all, whenever and however it is edited", (name) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), fc.nat(8), fc.nat(6), (before, after, cut) => {
      const old = timedMachine(timers[name](before));
      const opening = [old.step({ dt: 0, x: 1 }), old.step({ dt: 0, x: _ })];
      const early = range(cut).map(() => old.step({ dt: 1, x: _ }));
      const { step } = timedMachine(timers[name](after), { snapshot: old.snapshot() });
      const late = range(12).map(() => step({ dt: 1, x: _ }));
      const times = [...early, ...late].flatMap(({ y }, tick) => (y === _ ? [] : [tick + 1]));
      expect(opening).toEqual([{}, {}]);
      expect(times).toEqual([before <= cut ? before : Math.max(after, cut + 1)]);
    }),
    { numRuns: 60 },
  );
});

const paging = (wait, body = (mode) => mode) =>
  S.automaton()
    .mode("open", body)
    .after(wait, "paged")
    .mode("paged")
    .start("open", 1)
    .pipe(arr(({ mode }) => mode === "paged" || _));
const withLevel = (mode) => mode.feed("level", S.hold(0), "arg");

const countdown = (seconds) =>
  proc()
    .feed("time", S.localTime())
    .feed("asked", S.wakeIn(), ({ time }) => (time < seconds ? seconds - time : _))
    .returns(({ time }) => time >= seconds || _);

const keyedTimers = {
  timeout: S.timeout,
  "a constant .after": paging,
  "an .after callback": (seconds) => paging(() => seconds),
  "an .after callback on the payload": (seconds) => paging(({ payload }) => payload * seconds),
  "an .after callback on a held value": (seconds) => paging(({ level }) => level * seconds, withLevel),
  "an .after callback that gave Infinity": (seconds) => paging(() => (seconds > 99 ? Infinity : seconds)),
  wakeIn: countdown,
  "wakeIn in a program that is used as a term": (seconds) =>
    arr((x) => ({ x }))
      .pipe(asTerm(around(countdown(seconds), { timed: true })))
      .pipe(arr(({ y }) => y)),
  "a timer in a branch": (seconds) => arr((x) => [x, true]).pipe(S.ifElse(S.after(seconds), constant(_))),
  "a fleet in a fleet": (seconds) =>
    S.map((x) => [["inner", x]])
      .pipe(S.perKey(paging(() => seconds)))
      .pipe(S.map(() => true)),
};

describe.each(engines)("in a fleet, on %s", (engine) => {
  function restored(term, before, after) {
    const [old, edited] = [before, after].map((seconds) => S.perKey(term(seconds), { retire: () => true }));
    const machine = timedMachine(old, { engine });
    machine.step({ dt: 0, x: [["disk", 1]] });
    machine.step({ dt: 5, x: _ });
    return timedMachine(edited, { engine, snapshot: machine.snapshot() });
  }

  test.each(Object.keys(keyedTimers))("%s is brought forward by an edit", (name) => {
    const { step, dueIn } = restored(keyedTimers[name], 3600, 15);
    expect([step({ dt: 0, x: _ }).y, dueIn()]).toEqual([_, 10]);
    expect(step({ dt: 10, x: _ }).y).toEqual([["disk", true]]);
    expect(restored(keyedTimers[name], 3600, 2).step({ dt: 0, x: _ }).y).toEqual([["disk", true]]);
  });

  test.each(Object.keys(keyedTimers))("%s is put back by an edit", (name) => {
    const { step } = restored(keyedTimers[name], 15, 60);
    expect([10, 44, 1].map((dt) => step({ dt, x: _ }).y)).toEqual([_, _, [["disk", true]]]);
  });
});

describe("a key whose deadline depends on its event", () => {
  const snoozing = (seconds) => S.perKey(arr((x) => x ?? seconds).pipe(S.wakeIn()));
  const stored = () => parseSnapshot(readFileSync("tests/fixtures/stored/dry-run-snapshot-v1.json", "utf8"));

  function dueAfterRestore(seconds, snapshot) {
    const { step, dueIn } = timedMachine(snoozing(seconds), { snapshot });
    step({ dt: 0, x: _ });
    return dueIn();
  }

  test("keeps that deadline through a restore, unless the program was edited", () => {
    const machine = timedMachine(snoozing(5));
    machine.step({ dt: 0, x: [["a", 30]] });
    for (const snapshot of [machine.snapshot(), stored()])
      expect([dueAfterRestore(5, snapshot), dueAfterRestore(2, snapshot)]).toEqual([30, 2]);
  });

  test("is refused if its note is damaged", () => {
    const snapshot = stored();
    snapshot.state.perKey.dryRunDues.push(1);
    expect(() => dueAfterRestore(5, snapshot)).toThrow("for the 'dryRunDues' of 1 keys");
  });
});

test("a dry run survives a callback that throws or takes a snapshot", () => {
  const asking = arr((x) => (machine.snapshot(), x.seconds)).pipe(S.wakeIn());
  const machine = timedMachine(S.perKey(asking));
  for (const key of ["a", "b"]) machine.step({ dt: 0, x: [[key, { seconds: 9 }]] });
  expect(machine.snapshot().state.perKey.dues).toEqual([9, 9]);
});
