import fc from "fast-check";
import { explain, input, output, proc, program, resources, run, show, start, toMermaid } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import { automaton, reset } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { digest, values } from "../helpers/random-terms.js";
import { engines, faults, thrown, through } from "../helpers/run.js";

const io = resources({ x: input(), y: output() });
const mix = (previous, x) => digest([previous, x]);
const folded = program(
  io,
  proc()
    .readAll(io)
    .fold("n", 0, (n, { x }) => mix(n, x))
    .write(io.y, "n"),
);
const spelledOut = program(
  io,
  proc()
    .read(io.x)
    .state("n", 0)
    .let("now", ({ n, x }) => mix(n, x))
    .next("n", "now")
    .write(io.y, "now"),
);
const sum = proc()
  .fold("sum", 0, (sum, { arg }) => sum + arg)
  .returns("sum");

describe.each(engines)("%s", (engine) => {
  test("binds the new value, as Array.prototype.reduce would give it", () => {
    fc.assert(
      fc.property(values, (xs) => {
        const outputs = [
          ...run(
            folded,
            xs.map((x) => ({ x })),
            { engine },
          ),
        ];
        expect(outputs).toEqual(xs.map((_, tick) => ({ y: xs.slice(0, tick + 1).reduce(mix, 0) })));
      }),
    );
  });

  test.each([
    ["from .state to .fold", spelledOut, folded],
    ["from .fold to .state", folded, spelledOut],
  ])("a snapshot carries over %s", (_, before, after) => {
    const machine = start(before, { engine });
    machine.step({ x: 1 });
    const snapshot = parseSnapshot(stringifySnapshot(machine.snapshot()));
    expect(snapshot.state).toEqual({ n: mix(0, 1) });
    expect(start(after, { engine, snapshot }).step({ x: 2 })).toEqual({ y: mix(mix(0, 1), 2) });
  });

  test("each use has its own state, which starts afresh with its term", () => {
    const two = proc()
      .feed("a", sum, () => 1)
      .feed("b", reset(sum), ({ arg }) => [1, arg])
      .returns(({ a, b }) => [a, b]);
    expect(through(two, [false, false, true], { engine })).toEqual([
      [1, 1],
      [2, 2],
      [3, 1],
    ]);
  });

  test("in a mode, it restarts on entry unless the mode is resumed", () => {
    const counting = (resume) =>
      automaton()
        .mode("on", (mode) => mode.fold("n", 0, (n) => n + 1))
        .if(({ arg }) => arg, "off")
        .mode("off")
        .if(() => true, "on", undefined, { resume })
        .start("on");
    const counts = (resume) =>
      through(counting(resume), [false, true, false, false], { engine }).map(({ n }) => n);
    // The body also runs on the tick in which the mode is left.
    expect(counts(false)).toEqual([1, undefined, 1, 2]);
    expect(counts(true)).toEqual([1, undefined, 3, 4]);
  });

  test("a callback that returns the record gets it as it stood, without the fold's own name", () => {
    const kept = proc()
      .fold("all", null, (_, names) => names)
      .let("later", () => 1)
      .returns("all");
    expect(through(kept, [7, 8], { engine })).toEqual([{ arg: 7 }, { arg: 8 }]);
  });

  test("a tick that throws leaves the state as it was", () => {
    const body = proc()
      .readAll(io)
      .fold("n", 0, (n) => n + 1)
      .write(io.y, ({ n, x }) => x.toFixed() + n);
    const { step } = start(program(io, body), { engine });
    expect(() => step({ x: null })).toThrow(TypeError);
    expect(step({ x: 5 })).toEqual({ y: "51" });
  });
});

test("explain gives the new value, and the path of a callback that throws", () => {
  const body = proc()
    .readAll(io)
    .fold("n", 10, (n, { x }) => n + x.length)
    .write(io.y, "n");
  expect(explain(program(io, body), { x: "ab" })).toEqual({ names: { x: "ab", n: 12 }, outputs: { y: 12 } });
  expect(explain(program(io, body), { x: null }).failure.path).toBe("n");
});

test("diagrams draw the state and its step as those of .state and .let", () => {
  expect(show(folded)).toBe(show(spelledOut));
  expect(toMermaid(folded)).toBe(toMermaid(spelledOut).replace('"now"', '"n"'));
});

const sound = proc().readAll(io).write(io.y, "x");

test.each([
  [() => sound.fold("x", 0, mix), "bound-twice x"],
  [() => sound.fold("n", 0, mix).state("n", 0), "bound-twice n"],
  [() => sound.fold("n", 0, mix).next("n", "x"), "not-bound n"],
  [() => sound.fold("n", 0, mix).state("m", 0), "no-next m"],
])("one mistake is one fault (%#)", (body, fault) => {
  expect(faults(() => program(io, body()))).toEqual([fault]);
});

const incomplete =
  "fold 'n' needs an initial value and a function: write .fold(name, initial, (previous, names) => next)";

test.each([
  [() => sound.fold("n", mix), incomplete],
  [() => sound.fold("n", mix, 0), incomplete],
  [() => sound.fold("n", 0, "x"), incomplete],
  [() => sound.fold(0, mix), ".fold() expects a name, but got 0"],
  [
    () => sound.from("x").fold("n", 0, mix),
    "a pipeline is left open: end it with .as(name) or .to(resource)",
  ],
])("a misused .fold says what to do (%#)", (action, message) => {
  expect(thrown(action)).toMatchObject({ name: "UsageError", message });
});
