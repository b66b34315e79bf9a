import fc from "fast-check";
import { arr, identity, scan, start } from "molholes";
import { choose, reset } from "molholes/signals";
import { afterEach, expect, test, vi } from "vitest";
import { thermostat } from "../../examples/thermostat.js";
import { fullMaker } from "../helpers/random-signals.js";
import { dice, ticks } from "../helpers/random-terms.js";
import { around, engines, range } from "../helpers/run.js";

/** All that can be seen of a run: each tick's outputs or error, its calls in order, and the state after it. */
function observe(maker, p, inputs, engine) {
  const machine = start(p, { engine });
  return inputs.map((record) => {
    maker.log = [];
    let result;
    try {
      result = machine.step(record);
    } catch (error) {
      result = [error.name, error.code, error.message];
    }
    return { result, calls: maker.log, snapshot: machine.snapshot(), dueIn: machine.dueIn() };
  });
}

/** Ticks for programs over `a` and `b` or over `x`, with a bad one among them. */
const ticksWithABadOne = fc
  .tuple(ticks, fc.constantFrom({}, { a: 1, dt: 0 }, { a: 1, b: 1, x: 1, dt: -1 }, 5))
  .map(([inputs, bad]) => inputs.map((record) => ({ ...record, x: record.a })).toSpliced(2, 0, bad));

const series = (maker, length, depth) =>
  range(length).reduce((term) => term.pipe(maker.between("v", "v", depth)), identity());

// The compiled engine has a path of its own for each of these.
test.each([
  ["small enough for one function", (maker) => around(series(maker, 2, 2), { timed: true })],
  [
    "one structure, compiled in place",
    (maker) => around(maker.pick(maker.extras)(maker, "v", 2)[0], { timed: true }),
  ],
  ["cut into pieces", (maker) => maker.program(4)],
  [
    "long inside a structure",
    (maker) => around(arr((x) => [x, x === 1]).pipe(reset(series(maker, 30, 1))), { timed: true }),
  ],
])("the fast engines agree with the reference on programs that are %s", (_, build) => {
  fc.assert(
    fc.property(
      fc.array(dice, { minLength: 4, maxLength: 4 }),
      ticksWithABadOne,
      fc.boolean(),
      (rolls, inputs, throws) => {
        const maker = Object.assign(fullMaker(rolls.flat()), { throws });
        const p = build(maker);
        const wanted = observe(maker, p, inputs, "reference");
        for (const engine of ["portable", "compiled"])
          expect(observe(maker, p, inputs, engine)).toStrictEqual(wanted);
      },
    ),
  );
});

test.each([3, 70, 600])("a choice of %i branches saves just those that have started", (count) => {
  const p = around(
    choose(Object.fromEntries(range(count).map((index) => [index, scan(0, (sum, x) => sum + x)]))),
  );
  const [wanted, ...others] = engines.map((engine) => {
    const before = start(p, { engine });
    for (const index of [0, 29, 30, 31, 61, 0]) before.step({ x: [String(index % count), index + 1] });
    const after = start(p, { engine, snapshot: before.snapshot() });
    return [after.step({ x: [String(31 % count), 100] }), after.snapshot()];
  });
  expect(others).toStrictEqual([wanted, wanted]);
});

test.each(engines)("a long chain is atomic on %s, wherever it throws", (engine) => {
  let failAt;
  const stage = (index) =>
    scan(0, (count) => {
      if (index === failAt) throw new Error("no");
      return count + 1;
    });
  const machine = start(
    around(
      range(300)
        .map(stage)
        .reduce((a, b) => a.pipe(b)),
    ),
    { engine },
  );
  for (const [tick, index] of [0, 150, 299].entries()) {
    failAt = index;
    expect(() => machine.step({ x: 0 })).toThrow("no");
    failAt = undefined;
    machine.step({ x: 0 });
    expect(new Set(Object.values(machine.snapshot().state))).toEqual(new Set([tick + 1]));
  }
});

test.each(engines)("%s calls a callback as it is, with no receiver and no extra argument", (engine) => {
  const spy = Object.assign(vi.fn(), { toString: () => expect.unreachable() });
  start(around(arr(spy).pipe(scan("s", spy))), { engine }).step({ x: 1 });
  expect(spy.mock.calls).toStrictEqual([[1], ["s", undefined]]);
  expect(spy.mock.contexts).toStrictEqual([undefined, undefined]);
});

afterEach(() => vi.unstubAllGlobals());

test("a program is compiled once, by default", () => {
  start(thermostat);
  const sources = [];
  vi.stubGlobal(
    "Function",
    new Proxy(Function, { construct: (target, args) => (sources.push(args), new target(...args)) }),
  );
  const p = around(scan(0, Math.max));
  expect(range(3).map(() => start(p).engine)).toEqual(["compiled", "compiled", "compiled"]);
  expect(sources).toHaveLength(1);
});
