// The option `driver` against the real drivers: a proof must hold of every recorded run, and a counterexample must
// be a run that the driver gives.
import fc from "fast-check";
import { fixedStep, onDemand } from "molholes/host";
import { check, verify } from "molholes/logic";
import { falsify } from "molholes/testing";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { build } from "../helpers/formulas.js";
import { designs, inputs, programOf, runLive } from "./real-driver.js";

beforeEach(
  () => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"], now: 0 }),
);
afterEach(() => void vi.useRealTimers());

const field = fc.constantFrom("press", "x", "a", "b");
const atom = fc.oneof(
  field,
  field.map((name) => ["not", name]),
);
const window = fc.constantFrom(
  { seconds: 0.2 },
  { seconds: 0.7 },
  { seconds: 1.5 },
  { seconds: [0.1, 0.5] },
  { ticks: 2 },
);
const response = fc.oneof(
  fc.tuple(fc.constantFrom("eventually", "eventually", "always", "once"), atom, window),
  fc.tuple(fc.constant("eventually"), atom),
  fc.tuple(fc.constant("until"), atom, atom, window),
);
const rules = fc.tuple(atom, atom, response).map(([p, q, f]) => ["always", ["or", p, q, f]]);

const STEPS = [0.1, 0.3];
const scripts = fc.array(
  fc.record({
    dt: fc.constantFrom(...STEPS),
    press: fc.constantFrom(undefined, undefined, true),
    x: fc.boolean(),
  }),
  { minLength: 1, maxLength: 12 },
);

/** Whether the run has 100 ticks in a row that take no time, and have no event and no change. */
function isRestless(ticks) {
  const isQuiet = (tick, index) =>
    index > 0 && tick.dt < 0.05 && !tick.press && tick.x === ticks[index - 1].x;
  return ticks
    .map((tick, index) => Number(isQuiet(tick, index)))
    .join("")
    .includes("1".repeat(100));
}

function outcomeOf(rule, { ticks, isIdle }) {
  const { verdict } = check(rule, ticks);
  if (verdict === "fails") return "fails";
  if (isRestless(ticks)) return "restless";
  return verdict === "pending" && isIdle ? "silent" : "fine";
}

/** After 100 ticks the driver gives the host a turn, which takes a millisecond on the fake clock. */
const seen = ({ dt, press, x, a, b }) => ({ dt: dt < 0.002 ? 0 : Math.round(1e6 * dt), press, x, a, b });

async function expectRealCounterexample(machine, driver, rule, { trace, loop, cause }, isTimed) {
  const script = isTimed ? trace : trace.map(({ press, x }) => ({ press, x }));
  const live = await runLive(machine, driver, script, 0.005);
  const ticks = live.ticks.slice(0, trace.length);
  expect(ticks.map(seen)).toEqual(trace.map(seen));
  const isIdle = live.isIdle && live.ticks.length === trace.length;
  if (loop === undefined) expect(outcomeOf(rule, { ticks, isIdle })).toBe(cause ?? "fails");
}

const numRuns = fc.readConfigureGlobal().numRuns;

test.each([
  ["onDemand", onDemand(), { ...inputs, dt: STEPS }, ["fails", "proved", "restless", "silent"]],
  ["fixedStep", fixedStep(0.1), inputs, ["fails", "proved"]],
])("verify agrees with runs under %s", async (name, driver, inputs, kinds) => {
  const isTimed = name === "onDemand";
  const met = new Set();
  await fc.assert(
    fc.asyncProperty(
      designs,
      rules,
      fc.array(scripts, { minLength: 3, maxLength: 3 }),
      async (design, f, runs) => {
        const [machine, rule] = [programOf(design), build(f)];
        const result = verify(machine, rule, { inputs, driver });
        met.add(result.verdict === "refuted" ? (result.cause ?? "fails") : result.verdict);
        if (result.verdict === "refuted")
          return expectRealCounterexample(machine, driver, rule, result, isTimed);
        expect(result.verdict).toBe("proved");
        for (const script of runs)
          expect(outcomeOf(rule, await runLive(machine, driver, script, 2))).toBe("fine");
      },
    ),
    { numRuns: (isTimed ? 2 : 0.5) * numRuns },
  );
  expect(met).toEqual(new Set(kinds));
});

test("falsify finds only runs that onDemand gives, and that verify refutes too", async () => {
  const options = { inputs: { ...inputs, dt: STEPS }, driver: onDemand() };
  const met = new Set();
  await fc.assert(
    fc.asyncProperty(designs, rules, async (design, f) => {
      const [machine, rule] = [programOf(design), build(f)];
      const result = falsify(machine, rule, { ...options, runs: 10, maxTicks: 20 });
      if (result.verdict !== "refuted") return;
      met.add(result.cause ?? "fails");
      expect(verify(machine, rule, options).verdict).toBe("refuted");
      await expectRealCounterexample(machine, options.driver, rule, result, true);
    }),
  );
  expect(met).toEqual(new Set(["fails", "restless", "silent"]));
});
