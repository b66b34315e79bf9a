import {
  arr,
  clock,
  delay,
  eventInput,
  input,
  internal,
  output,
  proc,
  program,
  resources,
  scan,
  start,
} from "molholes";
import { automaton, debounce, hold, integral, map, recover, reset } from "molholes/signals";
import { describe, expect, test } from "vitest";
import { around, engines, faults, thrown, through } from "../helpers/run.js";

const io = resources({ x: input(), y: output() });
const counter = proc()
  .state("n", 0)
  .next("n", (e) => e.n + 1)
  .returns("n");

describe.each(engines)("%s", (engine) => {
  test("pipelines, names and state", () => {
    const world = resources({ dt: clock(), hit: eventInput(), speed: output() });
    const body = proc()
      .state("speed", 20)
      .from(world.hit)
      .pipe(debounce(1))
      .pipe(map((hit) => hit.x))
      .pipe(hold(0))
      .as("aim")
      .from(({ aim, speed }) => aim - speed)
      .pipe(integral({ initial: 20, rule: "backward" }))
      .as("faster")
      .next("speed", "faster")
      .write(world.speed, "faster");
    const { step } = start(program(world, body), { engine });
    expect([{ hit: { x: 30 } }, {}, {}, {}].map((tick) => step({ dt: 0.5, ...tick }).speed)).toEqual([
      20, 10, 20, 25,
    ]);
  });

  test("a name keeps its value after .next", () => {
    expect(through(counter, [0, 0, 0], { engine })).toEqual([0, 1, 2]);
  });

  test("state is private to each use, and starts afresh with its term", () => {
    const two = proc()
      .feed("a", counter)
      .feed("b", reset(counter), (e) => [0, e.arg])
      .returns((e) => [e.a, e.b]);
    expect(through(two, [false, false, true], { engine })).toEqual([
      [0, 0],
      [1, 1],
      [2, 0],
    ]);
  });

  test("an open proc with state can be used inside its own continuation", () => {
    const base = proc().state("n", 0);
    const inner = base.next("n", (e) => e.n + 10).returns("n");
    const outer = base
      .feed("inner", inner)
      .next("n", (e) => e.n + 1)
      .returns((e) => e.n + e.inner);
    expect(through(outer, [0, 0, 0], { engine })).toEqual([0, 11, 22]);
  });

  test.each([
    (e) => e["a"] + e.b,
    (e) =>
      Object.values({ ...e })
        .slice(1)
        .reduce((a, b) => a + b),
    ({ a, ...rest }) => a + rest.b,
    ({ a, b = 9 }) => a + b,
    ({ a: first, b }) => first + b,
    (e) => ((f) => f.a + f.b)(e),
    (e) => e.a + (e.later ?? e.b),
    (e) => e.a + e.b + Number(e.hasOwnProperty("c")),
    (e, key = "b") => e.a + e[key],
    (
      (key) =>
      ({ a, [key]: other }) =>
        a + other
    )("b"),
    function () {
      return arguments[0].a + arguments[0].b;
    },
    ((e) => e.a + e.b).bind(undefined),
  ])("a callback reaches every name, however it is written (%#)", (sum) => {
    const term = proc()
      .let("a", () => 1)
      .let("b", () => 2)
      .let("sum", sum)
      .let("later", () => 5)
      .returns("sum");
    expect(through(term, [0], { engine })).toEqual([3]);
  });
});

test("a pipeline has the snapshot keys of .feed, and of its resource", () => {
  const keys = (body) => Object.keys(start(program(io, body)).snapshot().state);
  const [sum, late] = [scan(0, Math.max), delay(0)];
  expect(keys(proc().from(io.x).pipe(sum).pipe(late).as("y").write(io.y, "y"))).toEqual([
    "y/scan",
    "y/delay",
  ]);
  expect(keys(proc().read(io.x).feed("y", sum.pipe(late), "x").write(io.y, "y"))).toEqual([
    "y/scan",
    "y/delay",
  ]);
  expect(keys(proc().from(io.x).pipe(sum).pipe(late).pipe(counter).to(io.y))).toEqual([
    "y/scan",
    "y/delay",
    "y/n",
  ]);
});

test("an internal that is rewritten as state keeps its snapshots", () => {
  const { n } = resources({ n: internal(0) });
  const before = start(
    program(
      { ...io, n },
      proc()
        .from(io.x)
        .to(n)
        .write(io.y, () => 0),
    ),
  );
  before.step({ x: 7 });
  const after = program(io, proc().read(io.x).state("n", 0).next("n", "x").write(io.y, "n"));
  expect(start(after, { snapshot: before.snapshot() }).step({ x: 1 })).toEqual({ y: 7 });
});

const sound = proc().read(io.x).write(io.y, "x");

test.each([
  [() => sound.from(io.x).as("again"), "read-twice x", "input 'x' is read twice"],
  [() => sound.from("x").to(io.y), "written-twice y", "output 'y' is written twice"],
  [() => sound.from("x").as("x"), "bound-twice x", "name 'x' is bound twice"],
  [() => sound.from("z").as("z"), "not-bound z", "name 'z' is not bound: bind it before this step"],
  [() => sound.returns("toString"), "not-bound toString", "name 'toString' is not bound"],
  [() => sound.state("n", 0), "no-next n", "state 'n' has no next value: give it one with .next"],
  [() => sound.state("n", 0).next("n", "x").next("n", "x"), "next-twice n", "state 'n' has two next values"],
  [() => sound.state("n", 0).next("m", "x"), "not-bound m", "name 'm' is not a state"],
  [() => sound.next("x", "x"), "not-bound x", "name 'x' is not a state"],
  [
    () =>
      proc()
        .read(io.x)
        .feed(
          "a",
          recover(proc().write(io.y, "arg").returns("arg"), () => 0),
        ),
    "uneven-branches y",
    "output 'y' is not used by branch 'fallback'",
  ],
  [
    () =>
      proc()
        .write(io.y, () => 0)
        .feed(
          "a",
          automaton()
            .mode("m", (mode) => mode.read(io.x))
            .start("m"),
        ),
    "repeated-use x",
    "input 'x' cannot be used inside an automaton",
  ],
  [
    () =>
      sound.feed(
        "a",
        automaton()
          .mode("m", (mode) => mode.let("mode", () => 1))
          .start("m"),
      ),
    "bound-twice mode",
    "name 'mode' is bound twice",
  ],
  [
    () => sound.feed("a", automaton().mode("m").after(1, "m").start("m")),
    "no-clock .after",
    "'.after' needs time",
  ],
])("one mistake is one fault (%#)", (body, fault, sentence) => {
  expect(faults(() => program(io, body()))).toEqual([fault]);
  expect(() => program(io, body())).toThrow(sentence);
});

test.each([
  [() => program(io, sound.from("x")), "a pipeline is left open: end it with .as(name) or .to(resource)"],
  [() => sound.from("x").pipe(delay(0)).write(io.y, "x"), "a pipeline is left open"],
  [() => sound.from("x").returns("x"), "a pipeline is left open"],
  [() => around(sound.from("x")), "a pipeline is left open"],
  [() => sound.pipe(delay(0)), "no pipeline is open: start one with .from"],
  [() => sound.from(5), ".from() expects a function or a bound name, but got 5"],
  [() => sound.from(delay(0)), ".from() expects a resource"],
  [() => sound.from("x").pipe(program(io, sound)), "a program is not a term: wrap it in asTerm()"],
  [() => sound.from("x").pipe(arr), ".pipe() expects a term, but got a function"],
  [() => sound.state("__proto__", 0), "'__proto__'"],
])("a misused step says what to do (%#)", (action, sentence) => {
  expect(thrown(action)).toMatchObject({ name: "UsageError", message: expect.stringContaining(sentence) });
});
