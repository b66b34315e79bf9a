import { expectError, expectNotAssignable, expectType } from "tsd";
import * as v from "valibot";
import { z } from "zod";
import {
  arr,
  clock,
  comp,
  delay,
  dup,
  eventInput,
  fanout,
  first,
  fst,
  get,
  identity,
  input,
  internal,
  type Internal,
  loop,
  output,
  parallel,
  perm,
  proc,
  program,
  type Program,
  resources,
  run,
  scan,
  second,
  set,
  start,
  swap,
  type Term,
  unchecked,
} from "../dist/index.js";

const io = resources({ t: input<number>(), h: output<boolean>(), n: internal(0), on: internal(false) });

// Declarations widen.
expectType<Internal<"n", number>>(io.n);
expectType<Internal<"on", boolean>>(io.on);
expectType<Term<number, number>>(delay(0));

// Types flow from left to right, and pairs stay pairs.
const number = identity<number>();
expectType<Term<void, void>>(identity());
expectType<Term<number, number, "t">>(number.pipe(get(io.t)).pipe(arr(([a, b]) => a + b)));
expectType<Term<number, [number, "a"]>>(number.pipe(arr((x) => [x, "a"])));
expectType<Term<number, string>>(number.pipe(arr(() => "a")));
expectType<Term<number, [number, [string, number]]>>(number.pipe(arr((x) => [x, [x.toFixed(), x]])));
expectType<Term<number, number, never, "h">>(number.pipe(arr((x) => [x, x > 0])).pipe(set(io.h)));
expectType<Term<number, string>>(
  comp(
    number,
    arr((x) => x.toFixed()),
  ),
);
expectType<Term<number, [string, number]>>(number.pipe(dup()).pipe(first(arr((x) => x.toFixed()))));
expectType<Term<number, [string, number]>>(
  number
    .pipe(dup())
    .pipe(second(arr((x) => x.toFixed())))
    .pipe(swap()),
);
expectType<Term<number, [string, boolean]>>(
  number.pipe(
    fanout(
      arr((x) => x.toFixed()),
      arr((x) => x > 0),
    ),
  ),
);
expectType<Term<number, [string, number]>>(
  number.pipe(dup()).pipe(
    parallel(
      arr((x) => x.toFixed()),
      delay(0),
    ),
  ),
);
expectType<Term<number, [number, boolean], "t">>(
  number.pipe(get(io.t)).pipe(get(io.on)).pipe(perm()).pipe(fst()),
);
expectType<Term<number, string>>(
  number.pipe(
    loop(
      0,
      arr(([x, sum]) => [sum.toFixed(), sum + x]),
    ),
  ),
);
expectType<Term<number, string>>(number.pipe(scan("", (text, x) => text + x.toFixed())));

// The paper's natural numbers need no annotation.
const naturals = resources({ r0: internal(0), r1: output<number>() });
expectType<Program<{}, { r1: number }, never>>(
  program(
    naturals,
    get(naturals.r0)
      .pipe(arr(([unit, n]) => [[unit, n], n + 1]))
      .pipe(set(naturals.r0))
      .pipe(set(naturals.r1)),
  ),
);

// The named notation.
const body = proc()
  .read(io.t)
  .feed(
    "sum",
    scan(0, (sum, x) => sum + x),
    ({ t }) => t,
  )
  .let("pair", ({ t, sum }) => [t, sum > 0])
  .write(io.h, ({ pair: [, positive] }) => positive);
expectType<Term<void, [number, boolean], "t", "h">>(body.returns(({ pair }) => pair));
expectError(body.let("x", ({ unbound }) => unbound));
expectError(body.feed("x", number));
expectError(body.feed("x", number, () => "text"));

const light = resources({
  colour: output<"red" | "green">(),
  last: internal<{ colour: "red" | "green" }>({ colour: "red" }),
});
program(
  light,
  proc()
    .write(light.colour, () => "red")
    .write(light.last, () => ({ colour: "green" })),
);

// Programs and machines.
const p = program(io, body);
expectType<Program<{ t: number }, { h: boolean }, never>>(p);
expectType<{ h: boolean }>(start(p).step({ t: 1 }));
expectType<{ h: boolean }[]>([...run(p, [{ t: 1 }])]);
expectError(start(p).step({}));
expectError(run(p, [{ t: "1" }]));
expectError(
  program(
    io,
    number
      .pipe(get(io.t))
      .pipe(arr(([x]) => [x, true]))
      .pipe(set(io.h)),
  ),
);

// Mistakes. tests/diagnostics.test.ts checks their wording.
expectError(body.read(io.t, "again"));
expectError(body.write(io.h, () => true));
expectError(body.let("t", () => 1));
expectError(get(io.h));
expectError(set(io.t));
expectError(program(io, proc().read(io.t)));
expectNotAssignable<Term<void, [void, number]>>(get(io.t));

// Schemas give the type that `step` takes and the type that is read. Events are optional.
const checked = resources({
  a: input(z.string().transform(Number)),
  b: input(v.boolean()),
  c: eventInput(z.number()),
  dt: clock(),
});
const reader = proc()
  .read(checked.a)
  .read(checked.b)
  .read(checked.c)
  .returns(({ a, b, c }) => ({ a, b, c }));
expectType<Term<void, { a: number; b: boolean; c: number | undefined }, "a" | "b" | "c">>(reader);
expectType<Program<{ a: string; b: boolean; dt: number; c?: number | undefined }, {}, "dt">>(
  program(checked, reader),
);

// The run-time route keeps the types of values, and the check of the other resources.
declare const names: string[];
const channels = unchecked(resources(Object.fromEntries(names.map((name) => [name, input<number>()]))));
let total = identity().pipe(arr(() => 0));
for (const channel of Object.values(channels))
  total = total.pipe(get(channel)).pipe(arr(([sum, x]) => sum + x));
const sink = resources({ sum: output<number>() });
const dynamic = program(
  { ...channels, ...sink },
  proc()
    .feed("sum", total)
    .write(sink.sum, ({ sum }) => sum),
);
expectType<{ sum: number }>(start(dynamic).step({ any: 1 }));
expectError(program({ ...channels, ...sink }, total));

// A selector's literals and tuples are read against the term's argument.
proc<number>().feed("x", identity<["low" | "high", number]>(), ({ arg }) => [arg > 0 ? "high" : "low", arg]);
expectType<Term<void, "low" | "high">>(
  proc()
    .feed("x", identity<"low" | "high">(), () => "low")
    .returns(({ x }) => x),
);
