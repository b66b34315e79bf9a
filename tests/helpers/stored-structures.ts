// The program behind the stored fixtures of automata, recovery, fleets and the timers that came with them.
// It must not change: a new kind of state gets a program and fixtures of its own.
import { arr, asTerm, clock, input, output, proc, program, resources } from "molholes";
import * as S from "molholes/signals";
import { around, range } from "./run.js";

const io = resources({ dt: clock(), x: input(), all: output() });

const fragile = arr((x) => {
  if (x === 0) throw new Error("zero");
  return x;
});

const automaton = S.automaton()
  .mode("work", (mode) => mode.feed("spent", S.localTime()))
  .when(({ arg, payload }) => arg === 0 && payload + 1, "pause")
  .after(1.25, "work", ({ payload }) => payload + 10)
  .mode("pause")
  .when(({ arg, payload }) => arg === 6 && payload, "work", { resume: true })
  .after(({ payload }) => payload, "work", 0)
  .start("work", 0);

const terms = {
  state: proc()
    .state("sum", 0)
    .next("sum", (e) => e.sum + e.arg)
    .returns("sum"),
  inner: arr((x) => ({ x })).pipe(asTerm(around(S.integral(), { timed: true }))),
  automaton,
  recover: S.recover(fragile.pipe(S.localTime()), S.count()),
  perKey: arr((x) => [[x > 3 ? `key ${String(x)}` : x, x]]).pipe(S.perKey(S.timeout(0.4))),
  heldFor: arr((x) => x > 0).pipe(S.heldFor(0.3, { release: 0.2 })),
  throttle: S.throttle(0.4, { trailing: true }),
  wakeIn: S.wakeIn(),
};

export const structures = program(
  io,
  Object.entries(terms)
    .reduce((open, [name, term]) => open.feed(name, term, "x"), proc().read(io.x))
    .write(io.all, (e) => e),
);

export const inputs = range(30).map((tick) => ({ dt: 0.1, x: (tick * 3) % 7 }));

/** The stored snapshot was taken after this many ticks, and the stored recording has the rest. */
export const SAVED_AFTER = 15;
