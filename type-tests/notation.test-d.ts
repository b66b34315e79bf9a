import { expectError, expectType } from "tsd";
import {
  asTerm,
  clock,
  eventInput,
  explain,
  input,
  output,
  proc,
  program,
  resources,
  start,
  type Proc,
  type Term,
} from "../dist/index.js";
import * as S from "../dist/signals.js";

const io = resources({
  dt: clock(),
  level: input<number>(),
  key: eventInput<string>(),
  pump: output<boolean>(),
});

const body = proc()
  .state("on", false)
  .from(io.key)
  .pipe(S.debounce(1))
  .pipe(S.hold(null))
  .as("key")
  .from(io.level)
  .pipe(S.hysteresis(1, 2))
  .as("high")
  .next("on", "high")
  .write(io.pump, "on");
expectType<Term<void, string | null, "key" | "level", "pump">>(body.returns("key"));

const pump = program(io, body);
expectType<number>(start(pump).dueIn());
expectType<Term<{ level: number; key?: string | undefined }, { pump: boolean }>>(asTerm(pump));

const explained = explain(pump, { dt: 0, level: 1 });
if (explained.failure) expectType<string>(explained.failure.path);
else expectType<{ pump: boolean }>(explained.outputs);
expectError(explain(pump, { dt: 0 }));

expectType<Term<number, { mode: "off"; payload: void } | { mode: "on"; payload: string; twice: number }>>(
  S.automaton<number, { off: void; on: string }>()
    .mode("off")
    .when(({ arg }) => arg > 0 && "why", "on")
    .mode("on", (mode) => mode.let("twice", ({ arg }) => 2 * arg))
    .start("off"),
);

expectType<Term<readonly (readonly [string, number])[] | undefined, [string, true][] | undefined>>(
  S.perKey(S.hold(0).pipe(S.hysteresis(1, 2)).pipe(S.edge())),
);
expectType<Term<number, number | null>>(S.recover(S.lowPass(1), () => null));

expectType<Proc<number, { arg: number }>>(proc<number>());
expectType<Term<void, string | undefined, "key" | "level">>(proc().readAll(io).returns("key"));
expectType<Term<void, number>>(
  proc()
    .fold("n", 0, (n) => n + 1)
    .returns("n"),
);
expectType<Term<void, boolean>>(
  proc()
    .fold("on", false, (on) => !on)
    .returns("on"),
);
expectType<Term<void, number>>(
  proc()
    .fold("n", 0, () => 1)
    .returns("n"),
);
expectError(proc().fold("n", 0, (n) => String(n)));
