import fc from "fast-check";
import { start } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import { check, monitor } from "molholes/logic";
import { expect, test } from "vitest";
import { build, formulas, traces } from "../helpers/formulas.js";
import { naiveCheck, naiveMonitor } from "../helpers/naive-logic.js";
import { around, engines, range } from "../helpers/run.js";

const times = (factor) => ({ numRuns: factor * fc.readConfigureGlobal().numRuns });
const watching = (f) => around(monitor(build(f)), { timed: true });
const inputsOf = (ticks) => ticks.map((tick) => ({ x: tick, dt: tick.dt }));

/** The shapes that have a fast path, which few random formulas would take. */
const responses = fc
  .tuple(formulas({ depth: 0 }), formulas({ depth: 1, widest: 6 }), fc.boolean())
  .map(([p, f, negated]) => ["always", ["implies", p, negated ? ["not", f] : f]]);
const rules = fc.oneof(
  formulas(),
  formulas().map((f) => ["always", f]),
  responses,
);

test("check agrees with a naive evaluator of the definitions", () => {
  fc.assert(
    fc.property(rules, traces(16), (f, ticks) => {
      expect(check(build(f), ticks)).toEqual(naiveCheck(f, ticks));
    }),
    times(20),
  );
});

test("a monitor agrees with the naive evaluator, on every engine and across a restore", () => {
  fc.assert(
    fc.property(rules, traces(16), fc.constantFrom(...engines), fc.nat(16), (f, ticks, engine, cut) => {
      const first = start(watching(f), { engine });
      const before = inputsOf(ticks.slice(0, cut)).map((inputs) => first.step(inputs).y);
      const second = start(watching(f), { snapshot: parseSnapshot(stringifySnapshot(first.snapshot())) });
      const after = inputsOf(ticks.slice(cut)).map((inputs) => second.step(inputs).y);
      expect([...before, ...after]).toEqual(naiveMonitor(f, ticks));
    }),
    times(10),
  );
});

test("past operators with wide windows agree with the naive evaluator over long runs", () => {
  const window = fc.tuple(fc.constantFrom("ticks", "seconds"), fc.nat(30), fc.nat(8));
  const sparse = fc.array(
    fc.record({ a: fc.nat(40), b: fc.nat(3).map((n) => n === 0), dt: fc.constantFrom(0, 0.1, 0.2) }),
    { minLength: 80, maxLength: 80 },
  );
  fc.assert(
    fc.property(window, sparse, ([unit, low, width], ticks) => {
      const bounds = [low, low + width].map((end) => (unit === "ticks" ? end : end / 10));
      const f = ["always", ["since", "a", "b", { [unit]: bounds }]];
      const { step } = start(watching(f));
      expect(inputsOf(ticks).map((inputs) => step(inputs).y)).toEqual(naiveMonitor(f, ticks));
    }),
    times(1),
  );
});

test("with no windows, what a monitor keeps does not grow with the run", () => {
  fc.assert(
    fc.property(formulas({ depth: 4, units: [] }), traces(3), fc.boolean(), (f, lap, isStanding) => {
      const machine = start(watching(isStanding ? ["always", f] : f));
      const most = (laps) =>
        Math.max(
          ...range(laps).map(() => {
            inputsOf(lap).forEach((inputs) => machine.step(inputs));
            return JSON.stringify(machine.snapshot()).split("[").length;
          }),
        );
      const early = most(16);
      expect(most(16)).toBeLessThanOrEqual(early);
    }),
    times(2),
  );
});
