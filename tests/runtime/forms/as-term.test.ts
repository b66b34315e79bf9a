import fc from "fast-check";
import { asTerm, fanout, input, internal, output, proc, program, resources, run, start } from "molholes";
import { integral, perKey, reset } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { fullMaker } from "../../helpers/random-signals.js";
import { dice, ticks } from "../../helpers/random-terms.js";
import { around, engines, faults, timed, through } from "../../helpers/run.js";

const io = resources({ x: input(), total: output(), sum: internal(0) });
const { calls } = resources({ calls: internal(0) });
const adder = program(
  io,
  proc()
    .read(io.x)
    .read(io.sum)
    .read(calls)
    .write(calls, (e) => e.calls + 1)
    .write(io.sum, (e) => e.sum + e.x)
    .write(io.total, (e) => e.sum + e.x + e.calls / 10),
);

describe.each(engines)("%s", (engine) => {
  test("any program does as a term what it does alone", () => {
    fc.assert(
      fc.property(dice, ticks, (rolls, records) => {
        const p = fullMaker(rolls).program();
        const steps = records.map(({ dt }) => dt);
        expect(timed(asTerm(p), steps, records, { engine })).toStrictEqual([
          ...run(p, records, { engine: "reference" }),
        ]);
      }),
      { numRuns: 40 },
    );
  });

  test("its internals are private, declared or not", () => {
    const [term, one] = [asTerm(adder), { x: 1 }];
    expect(through(fanout(term, term), [one, one], { engine }).at(-1)).toEqual([
      { total: 2.1 },
      { total: 2.1 },
    ]);
    expect(
      through(
        reset(term),
        [
          [one, false],
          [one, true],
        ],
        { engine },
      ).at(-1),
    ).toEqual({ total: 1 });
    expect(
      through(
        perKey(term),
        [
          [
            ["a", one],
            ["b", one],
          ],
        ],
        { engine },
      ),
    ).toEqual([
      [
        ["a", { total: 1 }],
        ["b", { total: 1 }],
      ],
    ]);
  });

  test("the outer program may use the very same resources", () => {
    const body = proc()
      .read(io.x)
      .write(io.sum, () => 100)
      .feed("inner", asTerm(adder), (e) => ({ x: 2 * e.x }));
    const machine = start(
      program(
        io,
        body.write(io.total, (e) => e.inner.total),
      ),
      { engine },
    );
    expect(machine.step({ x: 2 })).toEqual({ total: 4 });
    expect(machine.snapshot().state).toEqual({ sum: 100, "inner/sum": 4, "inner/calls": 1 });
  });

  test("its inputs are checked as `step` checks them", () => {
    const parsed = resources({ n: input(z.string().transform(Number)), m: output() });
    const term = asTerm(program(parsed, proc().from(parsed.n).to(parsed.m)));
    expect(through(term, [{ n: "5" }], { engine })).toEqual([{ m: 5 }]);
    expect(() => through(term, [{ n: 5 }], { engine })).toThrow("input 'n' is invalid");
    expect(() => through(term, [{}], { engine })).toThrow("input 'n' is missing");
  });
});

test("a program with a clock needs one around it", () => {
  expect(faults(() => around(asTerm(around(integral(), { timed: true }))))).toEqual(["no-clock asTerm"]);
});
