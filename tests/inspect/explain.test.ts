import fc from "fast-check";
import { arr, asTerm, explain, input, output, proc, program, resources, start } from "molholes";
import * as S from "molholes/signals";
import { expect, test } from "vitest";
import { cruiseControl } from "../../examples/cruise-control.js";
import { thermostat } from "../../examples/thermostat.js";
import { fullMaker } from "../helpers/random-signals.js";
import { dice, ticks } from "../helpers/random-terms.js";

const io = resources({ x: input(), y: output() });
const fed = (term) => program(io, proc().read(io.x).feed("outer", term, "x").write(io.y, "outer"));
const token = Object.freeze({});
const fail = () => {
  throw token;
};

test("it gives every name, and the outputs", () => {
  expect(explain(thermostat, { temperature: 18, target: 20 })).toStrictEqual({
    names: { temperature: 18, target: 20, heating: true },
    outputs: { heater: true },
  });
});

test("paths go through modes, from a snapshot", () => {
  const machine = start(cruiseControl);
  machine.step({ dt: 0, pedal: 0, slope: 1, command: "set" });
  machine.step({ dt: 1, pedal: 0, slope: 1 });
  const { names } = explain(cruiseControl, { dt: 0, pedal: 0, slope: 1 }, { snapshot: machine.snapshot() });
  expect(names).toMatchObject({ speed: 18, "control/cruising/payload": 20, "control/cruising/throttle": 1 });
});

test("any program gives the outputs that `step` would", () => {
  fc.assert(
    fc.property(dice, ticks, (rolls, [last, ...records]) => {
      const p = fullMaker(rolls).program();
      const machine = start(p);
      records.forEach(machine.step);
      expect(explain(p, last, { snapshot: machine.snapshot() }).outputs).toStrictEqual(machine.step(last));
    }),
  );
});

const inner = proc()
  .let("ok", () => 1)
  .let("bad", fail)
  .returns("bad");

test.each([
  [inner, 0, "outer/bad"],
  [S.choose({ one: inner }), ["one", 0], "outer/one/bad"],
  [S.reset(inner), [0, true], "outer/bad"],
  [S.keyed(inner), new Map([["k", 0]]), "outer/k/bad"],
  [S.perKey(inner), [[7, 0]], "outer/7/bad"],
  [S.recover(inner, inner), 0, "outer/fallback/bad"],
  [asTerm(fed(inner)), { x: 0 }, "outer/outer/bad"],
  [
    S.automaton()
      .mode("m", (mode) => mode.feed("in", inner))
      .start("m"),
    0,
    "outer/m/in/bad",
  ],
])("a failure has its path, the names before it and the value thrown (%#)", (term, x, path) => {
  const { names, failure, outputs } = explain(fed(term), { x });
  expect([failure.path, names[path.replace("bad", "ok")], "outer" in names, outputs]).toEqual([
    path,
    1,
    false,
    undefined,
  ]);
  expect(failure.error).toBe(token);
});

test.each([
  [arr(fail), "outer"],
  [proc().from(fail).pipe(S.count()).as("line").returns("line"), "outer/line"],
  [proc().state("s", 0).next("s", fail).returns("s"), "outer/s"],
  [proc().returns(fail), "outer/returns"],
  [S.automaton().mode("m").when(fail, "m").start("m"), "outer/m"],
  [S.recover(inner, () => 0).pipe(arr(fail)), "outer"],
])("each kind of step has a path (%#)", (term, path) => {
  expect(explain(fed(term), { x: 0 }).failure.path).toBe(path);
});

test("a write and a missing input are named after their resource", () => {
  const p = program(io, proc().read(io.x).write(io.y, fail));
  expect([explain(p, { x: 0 }).failure.path, explain(p, {}).failure.path]).toEqual(["y", "x"]);
  expect(() => explain(p, { x: 0 }, { snapshott: 1 })).toThrow(
    "explain() has no option 'snapshott': write 'snapshot'",
  );
});
