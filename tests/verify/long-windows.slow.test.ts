import fc from "fast-check";
import { proc, scan } from "molholes";
import { fixedStep, onDemand } from "molholes/host";
import { always, and, eventually, implies, next, not, or, rule, until, verify } from "molholes/logic";
import { expect, test } from "vitest";
import { build, machineOf } from "../helpers/formulas.js";
import { around } from "../helpers/run.js";
import { watchdog } from "./programs.js";

/** `y` is true for `length` ticks after the last `x`. */
const lamp = (length) =>
  around(
    proc()
      .feed(
        "left",
        scan(0, (left, x) => (x ? length + 1 : Math.max(0, left - 1))),
        "arg",
      )
      .returns(({ left }) => left > 0),
    { timed: true },
  );

/** `y` is true `length` ticks after the first `x` that it has not answered. */
const server = (length) =>
  around(
    proc()
      .feed(
        "age",
        scan(0, (age, x) => (age > 0 && age <= length ? age + 1 : x)),
        "arg",
      )
      .returns(({ age }) => age > length),
    { timed: true },
  );

const x = (t) => Boolean(t.x);
const y = (t) => t.y;

test.each([
  ["lasts", lamp, (seconds) => always(implies(x, always(y, { seconds })))],
  [
    "lasts, in ticks",
    lamp,
    (ticks) => rule("named", always(or(not(x), rule("inner", always(y, { ticks }))))),
  ],
  ["lasts from the next tick", lamp, (n) => always(implies(x, next(always(y, { seconds: n - 1 }))))],
  ["lasts from a second later", lamp, (n) => always(implies(x, always(y, { seconds: [1, n] })))],
  ["never stops", lamp, (seconds) => always(implies(x, not(eventually(not(y), { seconds }))))],
  ["comes", server, (seconds) => always(implies(x, eventually(y, { seconds })))],
  [
    "comes, beside another rule",
    server,
    (seconds) =>
      and(
        always(
          and(
            () => true,
            implies(
              x,
              until(() => true, y, { seconds }),
            ),
          ),
        ),
      ),
  ],
])("after x, y %s: the states grow linearly with the window", (_, machine, ruleFor) => {
  const search = (length, window) =>
    verify(machine(length), ruleFor(window), { inputs: { x: [0, 1], dt: [1] } });
  const { verdict, states } = search(600, 600);
  expect(verdict).toBe("proved");
  expect(states).toBeLessThan(8 * 600);
  expect(search(600, machine === lamp ? 601 : 599).verdict).toBe("refuted");
});

test.each([
  [{}, fixedStep(1)],
  [{ dt: [1] }, onDemand()],
])("so they do for a timer under a driver", (steps, driver) => {
  // If the driver sleeps, the next tick is already the one on which the timer fires.
  const quiet = always(implies(x, next(always((t) => !t.y || t.dt > 1, { seconds: 298 }))));
  const { verdict, states } = verify(watchdog(300), quiet, {
    inputs: { x: [undefined, 1], ...steps },
    driver,
  });
  expect(verdict).toBe("proved");
  expect(states).toBeLessThan(6 * 300);
});

test("the guards change no verdict, and no length of a counterexample", () => {
  // `x` starts a countdown, and `a` and `b` each change at some point of it.
  const countdowns = fc
    .tuple(fc.integer({ min: 4, max: 9 }), fc.boolean(), fc.nat(9), fc.nat(9))
    .map(([length, restarts, a, b]) =>
      Array.from({ length: length + 1 }, (_, state) =>
        [0, 1].map((x) => {
          const left = x && (restarts || state === 0) ? length : Math.max(0, state - 1);
          return [left, Number(left > a % 3), Number(left === b % length)];
        }),
      ),
    );
  const field = fc.constantFrom("a", "b", "x", ["not", "a"], ["or", "a", "b"]);
  const window = fc
    .tuple(fc.constantFrom(0, 0, 1, 2), fc.integer({ min: 5, max: 8 }))
    .chain((ticks) => fc.constantFrom({ ticks }, { seconds: ticks.map((count) => count / 10) }));
  const bounded = fc.oneof(
    fc.tuple(fc.constantFrom("always", "eventually"), field, window),
    fc.tuple(fc.constant("until"), field, field, window),
    fc.tuple(field, window).map(([f, w]) => ["not", ["eventually", f, w]]),
  );
  const response = fc.oneof(
    bounded,
    bounded.map((f) => ["next", f]),
  );
  const body = fc.oneof(response, fc.tuple(fc.constantFrom("implies", "implies", "or"), field, response));
  const setups = fc.constantFrom([[0.1]], [[0, 0.1]], [[0.1, 0.2]], [[0.1], onDemand()]);
  const verdicts = new Set();
  fc.assert(
    fc.property(countdowns, body, setups, (table, f, [dt, driver]) => {
      // A double negation hides the form that gets guards.
      const [guarded, plain] = [
        ["always", f],
        ["not", ["not", ["always", f]]],
      ].map((claim) => {
        const { verdict, trace, loop } = verify(machineOf(table, { timed: true }), build(claim), {
          inputs: { x: [0, 1], dt },
          driver,
        });
        return [verdict, loop === undefined && trace?.length];
      });
      expect(guarded).toEqual(plain);
      verdicts.add(plain[0]);
    }),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  );
  expect(verdicts).toEqual(new Set(["proved", "refuted"]));
});
