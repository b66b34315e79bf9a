import { clock, eventInput, input, internal, output, proc, program, resources, show, start } from "molholes";
import { automaton } from "molholes/signals";
import { expect, test } from "vitest";
import { engines, faults, thrown } from "../helpers/run.js";

const io = resources({
  z: input(),
  dt: clock(),
  y: output(),
  press: eventInput(),
  n: internal(0),
  a: input(),
});
const listed = (open) =>
  program(
    io,
    open.write(io.y, (names) => Object.entries(names).slice(1)),
  );

test.each(engines)("it binds each input in order, and skips the other resources (%s)", (engine) => {
  const { y } = start(listed(proc().readAll(io)), { engine }).step({ dt: 1, a: 2, z: 3 });
  expect(y).toEqual([
    ["z", 3],
    ["press", undefined],
    ["a", 2],
  ]);
});

test("it is the same term as a .read of each input", () => {
  expect(show(listed(proc().readAll(io)))).toBe(show(listed(proc().read(io.z).read(io.press).read(io.a))));
});

test("an input is bound under its own name, and read once even if it has two keys", () => {
  const open = proc().readAll({ first: io.z, again: io.z }).readAll({}).readAll({ a: io.a, press: io.press });
  expect(start(listed(open)).step({ dt: 1, a: 2, z: 3, press: true }).y).toEqual([
    ["z", 3],
    ["a", 2],
    ["press", true],
  ]);
});

const inMode = automaton()
  .mode("m", (mode) => mode.readAll({ a: io.a }))
  .start("m");

test.each([
  [proc().read(io.a).readAll(io), "read-twice a"],
  [proc().readAll(io).read(io.a), "read-twice a"],
  [
    proc()
      .let("a", () => 1)
      .readAll(io),
    "bound-twice a",
  ],
  [proc().readAll({ z: io.z, a: io.a }), "never-read press"],
  [proc().readAll({ ...io, ...resources({ extra: input() }) }), "undeclared extra"],
  [proc().read(io.z).read(io.press).feed("m", inMode), "repeated-use a"],
])("one mistake is one fault (%#)", (open, fault) => {
  expect(faults(() => listed(open))).toEqual([fault]);
});

test.each([
  [io.a],
  [[io.a]],
  [{ a: input() }],
  [{ ...io, limit: 5 }],
  ["a"],
  [undefined],
  [null],
  [() => io],
  [new Map([["a", io.a]])],
])("what is not a set of resources gets the compiler's sentence (%#)", (given) => {
  expect(thrown(() => proc().readAll(given))).toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(
      ".readAll() expects a set of resources, as resources() returns it, but got",
    ),
  });
});

test("in an open pipeline, it asks for the pipeline to be ended", () => {
  expect(() => proc().from("arg").readAll(io)).toThrow("a pipeline is left open");
});
