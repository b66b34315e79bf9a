// Bad arguments and damaged snapshots are refused with an error that names the cause.
import { SnapshotError } from "molholes";
import * as S from "molholes/signals";
import { expect, test } from "vitest";
import { thrown, timedMachine } from "../helpers/run.js";
import { structures, termOf, timers } from "../helpers/timed-terms.js";

const idle = () => S.automaton().mode("idle");

test.each([
  ...["after", "timeout", "debounce", "throttle", "heldFor", "delayBy", "delayEvents", "repeatedly"].map(
    (name) => [
      `${name}() expects a finite number of seconds`,
      () => new Map(Object.entries(S)).get(name)(-1),
    ],
  ),
  ["heldFor(), for release, expects a finite number", () => S.heldFor(1, { release: NaN })],
  ['heldFor() expects the options release, but got "relase"', () => S.heldFor(1, { relase: 1 })],
  ["throttle(), for trailing, expects true or false", () => S.throttle(1, { trailing: 1 })],
  ['throttle() expects the options trailing, but got "leading"', () => S.throttle(1, { leading: true })],
  ["schedule() expects a list of [gap, payload]", () => S.schedule(1)],
  ["schedule(), for entry 0, expects [gap, payload]", () => S.schedule([1])],
  ["schedule(), for entry 0, expects a finite number", () => S.schedule([[-1, "a"]])],
  ["integral(), for initial, expects a finite number", () => S.integral({ initial: NaN })],
  ['integral() expects the options initial, rule, but got "start"', () => S.integral({ start: 1 })],
  ["perKey(), for retire, expects a function", () => S.perKey(S.count(), { retire: true })],
  ["perKey(), for maxKeys, expects a whole number", () => S.perKey(S.count(), { maxKeys: 0 })],
  ['perKey() expects the options retire, maxKeys, but got "max"', () => S.perKey(S.count(), { max: 1 })],
  [".when() expects a function", () => idle().when(true, "idle")],
  [".when() expects a name", () => idle().when(() => true, 1)],
  [".if() expects a name", () => idle().if(() => true, 1)],
  [".after() expects a name", () => idle().after(1, 1)],
  [".mode() expects a name", () => S.automaton().mode(1)],
  [".start() expects a name", () => idle().start(1)],
])("%s", (message, action) => {
  expect(action).toThrow(message);
});

/** Every object and array in a value, with each of its keys. */
const placesIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

/** These hold the user's own values, so anything may stand in them. */
const isFree = (key) => /\.(value|waiting|last|shown)$/.test(key);

const timer = ["timeout", 1, 0];
const recipes = [
  ...Object.keys(timers).map((kind) => [kind, 1, 1]),
  ...Object.keys(structures).map((kind) => [kind, 1, 1, timer, timer]),
];

test.each(recipes)(
  "a damaged snapshot of %s throws a SnapshotError, and never another error",
  (...recipe) => {
    const term = termOf(recipe);
    const machine = timedMachine(term, { engine: "portable" });
    for (const x of [1, 2, 1]) machine.step({ dt: 0.25, x });
    const snapshot = machine.snapshot();
    const restore = () => timedMachine(term, { engine: "portable", snapshot });
    for (const [parent, key] of placesIn(snapshot.state)) {
      const original = parent[key];
      for (const damaged of [null, "damaged", {}]) {
        parent[key] = damaged;
        try {
          restore();
        } catch (error) {
          expect(error, `${key} = ${JSON.stringify(damaged)}`).toBeInstanceOf(SnapshotError);
        }
      }
      parent[key] = original;
    }
    for (const key of Object.keys(snapshot.state).filter((each) => !isFree(each))) {
      const state = { ...snapshot.state, [key]: "damaged" };
      expect(thrown(() => timedMachine(term, { snapshot: { ...snapshot, state } })).code).toBe(
        "snapshot-mismatch",
      );
    }
  },
);

test.each(["time", "error", "keys", "times", "errors", "dues", "state"])(
  "a fleet with no '%s' is refused",
  (name) => {
    const term = S.perKey(S.timeout(1));
    const machine = timedMachine(term);
    machine.step({ dt: 0, x: [["a", 1]] });
    const snapshot = machine.snapshot();
    snapshot.state.perKey[name] = undefined;
    expect(thrown(() => timedMachine(term, { snapshot })).code).toBe("snapshot-mismatch");
  },
);
