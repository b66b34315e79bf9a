import {
  clock,
  first,
  get,
  identity,
  input,
  internal,
  loop,
  MolholesError,
  output,
  proc,
  program,
  ProgramError,
  resources,
  run,
  unchecked,
} from "molholes";
import { expect, test } from "vitest";
import { faults, range, thrown } from "../helpers/run.js";

test("all faults are reported at once", () => {
  const io = resources({ a: input(), b: input(), y: output(), z: output() });
  const other = resources({ c: input(), w: output() });
  const body = proc()
    .read(io.a)
    .feed("deep", loop(0, first(get(io.a))))
    .read(io.y)
    .read(other.c, "deep")
    .write(io.a, () => 1)
    .write(io.y, () => 1)
    .write(io.y, () => 2)
    .write(other.w, () => 1);
  const error = thrown(() => program(io, body));
  expect(error).toBeInstanceOf(ProgramError);
  expect(error).toBeInstanceOf(MolholesError);
  expect(error.code).toBe("invalid-program");
  expect(error.message.split("\n")).toEqual(error.faults.map((fault) => fault.message));
  expect(faults(() => program(io, body))).toEqual([
    "bound-twice deep",
    "read-twice a",
    "reads-output y",
    "writes-input a",
    "written-twice y",
    "undeclared c",
    "undeclared w",
    "never-read b",
    "never-written z",
  ]);
});

test("one mistake is one fault", () => {
  const io = resources({ a: input() });
  expect(faults(() => program(io, proc().read(io.a).read(io.a).read(io.a)))).toEqual(["read-twice a"]);
});

test("two different resources with one name", () => {
  const [one, two] = range(2).map(() => resources({ a: input(), y: output() }));
  const body = proc()
    .read(one.a)
    .write(one.y, () => 0);
  expect(faults(() => program({ ...one, ...two }, body))).toEqual(["shared-name a", "shared-name y"]);
  expect(faults(() => program({ a: one.a, b: two.a }, get(one.a).pipe(get(two.a))))).toEqual([
    "shared-name a",
  ]);
});

test("resource sets combine by spreading, inside resources() too", () => {
  const [a, b] = [resources({ a: input() }), resources({ n: internal(1) })];
  const io = resources({ ...a, ...b, y: output() });
  const p = program(
    io,
    proc()
      .read(a.a)
      .read(b.n)
      .write(io.y, (e) => e.a + e.n),
  );
  expect([...run(p, [{ a: 1 }])]).toEqual([{ y: 2 }]);
});

test("a program has at most one clock, which it may read freely", () => {
  const [one, two] = [resources({ dt: clock() }), resources({ step: clock() })];
  expect(faults(() => program({ ...one, ...two }, identity()))).toEqual(["two-clocks step"]);
  expect(faults(() => program(one, get(two.step)))).toEqual(["undeclared step"]);
  const io = resources({ ...one, y: output() });
  const p = program(
    io,
    proc()
      .read(io.dt)
      .read(io.dt, "again")
      .write(io.y, (e) => e.dt + e.again),
  );
  expect([...run(p, [{ dt: 2 }])]).toEqual([{ y: 4 }]);
});

test("unchecked resources are still checked at run time", () => {
  const io = unchecked(resources({ a: input() }));
  expect(faults(() => program(io, get(io.a).pipe(get(io.a))))).toEqual(["read-twice a"]);
});
