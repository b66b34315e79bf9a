// Tests verify against oracles that share no code with it: SPIN's verdicts, and every short run of small machines.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { run } from "molholes";
import { always, monitor, verify } from "molholes/logic";
import { expect, test } from "vitest";
import { build, formulas, machineOf, tables } from "../helpers/formulas.js";
import { failsAt, holdsForEver } from "../helpers/naive-logic.js";
import { around, range } from "../helpers/run.js";

const times = (factor) => ({ numRuns: factor * fc.readConfigureGlobal().numRuns });

/** Runs a counterexample, and judges it with the naive evaluator. */
function confirm(machine, table, f, { trace, loop }, assumed) {
  const outputs = [...run(machine, trace)];
  expect(trace).toMatchObject(outputs);
  if (loop === undefined) {
    expect(failsAt(f, trace)).toBe(trace.length - 1);
    return;
  }
  const stateAfter = (ticks) => ticks.reduce((state, { x }) => table[state][x][0], 0);
  expect(stateAfter(trace)).toBe(stateAfter(trace.slice(0, loop)));
  expect(holdsForEver(f, trace, loop)).toBe(false);
  if (assumed) expect(holdsForEver(assumed, trace, loop)).toBe(true);
}

test("all of SPIN's verdicts", () => {
  const cases = readFileSync("tests/fixtures/spin/verdicts.jsonl", "utf8").trim().split("\n");
  expect(cases).toHaveLength(199);
  for (const line of cases) {
    const { table, formula, holds } = JSON.parse(line);
    const machine = machineOf(table);
    const result = verify(machine, build(formula), { inputs: { x: [0, 1] } });
    expect(result.verdict, line).toBe(holds ? "proved" : "refuted");
    if (!holds) confirm(machine, table, formula, result);
  }
});

/** Every run of up to `length` ticks, shortest first, with the indices from which it could repeat. */
function runsOf(table, steps, length) {
  const runs = [{ ticks: [], states: [0], loops: [] }];
  for (const { ticks, states } of runs)
    if (ticks.length < length)
      for (const dt of steps)
        table[states.at(-1)].forEach(([state, a, b], x) => {
          const loops = range(states.length).filter((index) => states[index] === state);
          runs.push({ ticks: [...ticks, { x, a, b, dt }], states: [...states, state], loops });
        });
  return runs.slice(1);
}

const isTemporal = (f) => /next|event|always|until|prev|once|histor|since/.test(JSON.stringify(f));
const clocks = fc.constantFrom([0.1], [0.2], [0, 0.1], [0.1, 0.2]);
const small = formulas({ depth: 2, widest: 2 });
const claims = fc
  .oneof(
    formulas({ widest: 2 }),
    small.map((f) => ["always", f]),
  )
  .filter(isTemporal);

test("no short run breaks what is proved, and a refutation is real, and a shortest one", () => {
  fc.assert(
    fc.property(tables, claims, clocks, (table, f, dt) => {
      const machine = machineOf(table, { timed: true });
      const result = verify(machine, build(f), { inputs: { x: [0, 1], dt } });
      const runs = runsOf(table, dt, dt.length > 1 ? 3 : 5);
      const shortest = runs.find(({ ticks }) => failsAt(f, ticks) >= 0);
      if (shortest) expect([result.loop, result.trace?.length]).toEqual([undefined, shortest.ticks.length]);
      if (result.verdict === "refuted") return confirm(machine, table, f, result);
      expect(result.verdict).toBe("proved");
      expect(
        runs.find(({ ticks, loops }) => loops.some((loop) => !holdsForEver(f, ticks, loop))),
      ).toBeUndefined();
    }),
    times(4),
  );
});

test("an assumption is the condition of an implication, and is refused if no run meets it", () => {
  fc.assert(
    fc.property(tables, claims, claims, clocks, (table, f, assumed, dt) => {
      const machine = machineOf(table, { timed: true });
      const inputs = { x: [0, 1], dt };
      const attempt = () => verify(machine, build(f), { inputs, assume: build(assumed) });
      if (verify(machine, build(["not", assumed]), { inputs }).verdict === "proved") {
        expect(attempt).toThrow("an assumption that no run meets");
        return;
      }
      const result = attempt();
      expect(result.verdict).toBe(verify(machine, build(["implies", assumed, f]), { inputs }).verdict);
      if (result.verdict !== "refuted") return;
      confirm(machine, table, f, result, assumed);
      expect(failsAt(assumed, result.trace)).toBe(-1);
    }),
    times(4),
  );
});

test("a program that holds a monitor has finitely many states, and first fails when its formula can", () => {
  fc.assert(
    fc.property(claims, clocks, (f, dt) => {
      const table = [range(4).map((bits) => [0, bits & 1, bits & 2])];
      const x = table[0].map(([, a, b], index) => ({ x: index, a, b }));
      const result = verify(
        around(monitor(build(f)), { timed: true }),
        always((t) => t.y),
        { inputs: { x, dt }, maxStates: 20_000 },
      );
      const direct = verify(machineOf(table, { timed: true }), build(f), { inputs: { x: range(4), dt } });
      const finite = direct.verdict === "refuted" && direct.loop === undefined;
      expect([result.verdict, result.trace?.length]).toEqual(
        finite ? ["refuted", direct.trace.length] : ["proved", undefined],
      );
    }),
    times(1),
  );
});
