import {
  arr,
  clock,
  eventInput,
  first,
  get,
  identity,
  input,
  InputError,
  internal,
  output,
  proc,
  program,
  resources,
  run,
  scan,
  show,
  start,
  TickError,
  UsageError,
} from "molholes";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { thermostat } from "../../examples/thermostat.js";
import { around, engines, thrown } from "../helpers/run.js";

describe.each(engines)("%s", (engine) => {
  /** A machine that passes one input, however it is declared and named, to `y`. */
  const echo = (declaration, name = "x") => {
    const io = resources({ [name]: declaration, y: output() });
    return start(
      program(
        io,
        proc()
          .read(io[name], "value")
          .write(io.y, (e) => e.value),
      ),
      { engine },
    );
  };

  test("missing inputs are named", () => {
    const { step } = start(thermostat, { engine });
    expect(thrown(() => step({ temperature: 1 }))).toBeInstanceOf(InputError);
    expect(thrown(() => step({ temperature: 1 }))).toMatchObject({ code: "missing-input", input: "target" });
    expect(() => step()).toThrow("inputs 'temperature', 'target' are missing");
    expect(() => step(null)).toThrow("step() expects a record of inputs, but got null");
  });

  test("undefined is a value, extra keys are ignored, and getters count", () => {
    const { step } = echo(input());
    expect(step({ x: undefined, extra: 1 })).toStrictEqual({ y: undefined });
    expect(
      step(
        Object.create({
          get x() {
            return 3;
          },
        }),
      ),
    ).toEqual({ y: 3 });
  });

  test("an event input may be left out, and its schema sees payloads only", () => {
    const { step } = echo(eventInput(z.number()));
    expect([{}, { x: undefined }, { x: 0 }].map(step)).toEqual([
      { y: undefined },
      { y: undefined },
      { y: 0 },
    ]);
    expect(() => step({ x: null })).toThrow("input 'x' is invalid");
    expect(echo(eventInput(), "toString").step({})).toEqual({ y: undefined });
  });

  test.each([-1, NaN, Infinity, "1", undefined, null, 1n])("a clock of %s is refused by name", (dt) => {
    expect(thrown(() => echo(clock(), "dt").step({ dt }))).toMatchObject({
      code: "invalid-input",
      input: "dt",
    });
  });

  test("a callback that throws leaves the state as it was", () => {
    const failure = new Error("no");
    const fails = arr((sum) => {
      if (sum > 100) throw failure;
      return sum;
    });
    const { step } = start(around(scan(0, (sum, x) => sum + x).pipe(fails)), { engine });
    step({ x: 1 });
    expect(thrown(() => step({ x: 500 }))).toBe(failure);
    expect(step({ x: 1 })).toEqual({ y: 2 });
  });

  test("a step inside a step is refused, though another machine may run", () => {
    const p = around(scan(0, (sum, inner) => sum + (inner ? inner.step({ x: null }).y : 1)));
    const [a, b] = [start(p, { engine }), start(p, { engine })];
    expect(thrown(() => a.step({ x: a }))).toBeInstanceOf(TickError);
    expect(thrown(() => a.step({ x: a })).code).toBe("reentrant-step");
    expect([a.step({ x: b }), a.step({ x: b })]).toEqual([{ y: 1 }, { y: 3 }]);
  });

  test("a value that should be a pair and is not fails the tick", () => {
    expect(() => start(around(first(identity())), { engine }).step({ x: 5 })).toThrow(
      "expects a pair, but got 5",
    );
  });

  test.each([
    ["zod", z.object({ n: z.string().transform(Number) })],
    ["valibot", v.object({ n: v.pipe(v.string(), v.transform(Number)) })],
  ])("a %s schema checks and transforms before the tick", (_, schema) => {
    let calls = 0;
    const io = resources({ a: input(), x: input(schema), y: output() });
    const body = proc()
      .read(io.a)
      .let("call", () => calls++)
      .read(io.x)
      .write(io.y, (e) => e.x.n);
    const { step } = start(program(io, body), { engine });
    const error = thrown(() => step({ a: 0, x: { n: 1 } }));
    expect(error).toMatchObject({ code: "invalid-input", input: "x" });
    expect(error.message).toMatch(/^input 'x' is invalid: n: /);
    expect(calls).toBe(0);
    expect(step({ a: 0, x: { n: "4" } })).toEqual({ y: 4 });
  });

  test("an asynchronous schema is refused", () => {
    const schema = z.number().refine(() => Promise.resolve(true));
    expect(() => echo(input(schema)).step({ x: 1 })).toThrow("input 'x' has an asynchronous schema");
  });

  test.each([
    "constructor",
    "toString",
    "a b",
    "température",
    "",
    "0",
    '"]);throw 1;//',
    "\u2028`${x}`\\",
    "then",
  ])("%j works as a name", (name) => {
    expect(thrown(() => echo(input(), name).step({}))).toMatchObject({ code: "missing-input", input: name });
    const [source, sink, state] = [input(), output(), internal(1)].map((d) => resources({ [name]: d })[name]);
    const body = proc()
      .read(source)
      .read(state, "old")
      .write(sink, (e) => e[name] + e.old);
    const { step } = start(program({ source, sink, state }, body), { engine });
    expect(Object.entries(step({ [name]: 2 }))).toEqual([[name, 3]]);
  });
});

test.each([
  () => resources({ ["__proto__"]: input() }),
  () => resources({ __proto__: input() }),
  () => proc().let("__proto__", () => 1),
])("__proto__ is refused where it is declared (%#)", (action) => {
  expect(thrown(action)).toMatchObject({
    code: "invalid-name",
    message: expect.stringContaining("'__proto__'"),
  });
});

test.each([
  [() => arr(1), "arr() expects a function, but got 1"],
  [() => identity().pipe((x) => x), "pipe() expects a term, but got a function"],
  [() => identity().pipe(proc()), "got an open proc: close it with .returns()"],
  [() => get(internal(0)), "pass it to resources() first"],
  [() => proc().read(undefined), ".read() expects a resource, but got undefined"],
  [() => resources({ a: input }), "resource 'a' expects input()"],
  [() => input(5), "input() expects a Standard Schema validator"],
  [() => program({ a: input() }, identity()), "for 'a', got a resource with no name"],
  [() => start(identity()), "start() expects a program"],
  [() => start(thermostat, { engine: "toString" }), 'but got "toString"'],
  [() => start(thermostat, start(thermostat).snapshot()), "start() expects options such as { snapshot }"],
  [() => run(thermostat, 3), "run() expects an iterable of inputs, but got 3"],
  [() => show(null), "show() expects a term or a program"],
])("a bad argument (%#)", (action, message) => {
  expect(thrown(action)).toBeInstanceOf(UsageError);
  expect(action).toThrow(message);
});

test.each(["snapshop", "Snapshot", "snapshots", "snapsot", "snaphsot", "engin", "wacth"])(
  "the option %s is refused by name",
  (key) => {
    expect(() => start(thermostat, { [key]: undefined })).toThrow(`start() has no option '${key}': write '`);
    expect(() => run(thermostat, [], { [key]: undefined })).toThrow(`run() has no option '${key}'`);
  },
);

test("other extra options are ignored", () => {
  expect(start(thermostat, { batch: 1, label: 2, signal: 3, engine: "portable" }).engine).toBe("portable");
});
