import { expectError, expectType } from "tsd";
import { arr, constant, dup, identity, input, proc, resources, type Term } from "../dist/index.js";
import * as S from "../dist/signals.js";

const events = identity<string | undefined>();
expectType<Term<string | undefined, string>>(events.pipe(S.take(2)).pipe(S.debounce(1)).pipe(S.hold("")));
expectType<Term<string | undefined, number[] | undefined>>(
  events.pipe(S.map((text) => text.length)).pipe(S.delayEvents(1)),
);
expectType<Term<string | undefined, number>>(events.pipe(S.accumulate(0, (sum, text) => sum + text.length)));
expectType<Term<string | undefined, string | undefined>>(events.pipe(S.filter((text) => text !== "")));
expectType<Term<string | undefined, string | string[] | undefined>>(
  events.pipe(dup()).pipe(S.merge((l, r) => [l, r])),
);
expectError(events.pipe(S.integral()));

expectType<Term<boolean, boolean | undefined>>(identity<boolean>().pipe(S.changes()));
expectType<Term<{ id: number }, { id: number } | undefined>>(
  identity<{ id: number }>().pipe(S.changes((previous, current) => previous.id === current.id)),
);
expectType<Term<{ mode: "on" | "off" }, "on" | "off" | undefined>>(
  proc<{ mode: "on" | "off" }>()
    .from(({ arg }) => arg.mode)
    .pipe(S.changes())
    .as("switched")
    .returns("switched"),
);
expectType<Term<number, number | undefined>>(
  proc<number>().feed("moved", S.changes<number>(), "arg").returns("moved"),
);
expectError(identity<string>().pipe(S.changes((a: number, b: number) => a === b)));

const io = resources({ a: input<number>() });
const reads = proc<string>()
  .read(io.a)
  .returns(({ a }) => a);
expectType<Term<readonly ["one", string] | readonly ["two", string], number, "a">>(
  S.choose({ one: reads, two: reads }),
);
expectType<Term<readonly [string, boolean], number, "a">>(S.ifElse(reads, reads));
expectType<Term<readonly [string, boolean], number, "a">>(S.reset(reads));

const pick = S.choose({ text: arr((text: string) => text.length), number: S.integral() });
proc<boolean>().feed("x", pick, ({ arg }) => (arg ? ["text", "a"] : ["number", 1]));
expectError(proc().feed("x", pick, () => ["text", 1]));

expectType<Term<ReadonlyMap<string, number>, Map<string, number>>>(S.keyed(S.integral()));
expectType<Term<Map<number, number>, Map<number, number>>>(
  identity<Map<number, number>>().pipe(S.keyed(S.integral())),
);

expectType<Term<number, number | "idle">>(
  S.modes(S.goTo("idle"), {
    idle: arr(([x]: [number, undefined]) => ["idle", x > 0 ? S.goTo("busy", [x, x]) : undefined]),
    busy: proc<[number, [number, number]]>()
      .feed("done", S.after(1))
      .returns(({ arg: [x, [k]], done }) => [x * k, done && S.goToNextTick("end")]),
    end: constant(0).pipe(arr((n) => [n, undefined])),
  }),
);

// A term written in place, which ignores its argument, takes anything.
expectType<Term<readonly ["a", unknown], number>>(S.choose({ a: arr(() => 1) }));
expectType<Term<unknown, number>>(S.modes(S.goTo("a"), { a: arr(() => [1, S.goToNextTick("a")]) }));
