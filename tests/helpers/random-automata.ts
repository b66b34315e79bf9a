// Random timed programs with the input x, which is 0 or 1, and the outputs a and b. Each has finitely many states.
import fc from "fast-check";
import { clock, input, output, proc, program, resources } from "molholes";
import { after, automaton, debounce, edge, heldFor, repeatedly, throttle, timeout } from "molholes/signals";

const seconds = fc.constantFrom(0.1, 0.2, 0.3);
const target = fc.constantFrom("p", "q", "r");

const TIMERS = { after, debounce, heldFor, repeatedly, throttle, timeout, edge: () => edge() };

const transition = fc.oneof(
  fc.record({ kind: fc.constant("after"), value: seconds, target, resume: fc.boolean() }),
  fc.record({ kind: fc.constant("if"), value: fc.nat(1), target, resume: fc.boolean() }),
);
const transitions = fc.array(transition, { maxLength: 2 });

function programOf({ modes, timer, wait }) {
  let chart = automaton();
  for (const [name, leaving] of Object.entries(modes)) {
    chart = chart.mode(name);
    for (const { kind, value, target: to, resume } of leaving)
      chart = chart[kind](kind === "if" ? ({ arg }) => arg === value : value, to, undefined, { resume });
  }
  const io = resources({ dt: clock(), x: input(), a: output(), b: output() });
  return program(
    io,
    proc()
      .read(io.x)
      .feed("chart", chart.start("p"), ({ x }) => x)
      .feed("timer", TIMERS[timer](wait), (names) => names.chart.mode === "q" || undefined)
      .write(io.a, (names) => names.chart.mode === "p")
      .write(io.b, (names) => Boolean(names.timer)),
  );
}

export const timedPrograms = fc
  .record({
    modes: fc.record({ p: transitions, q: transitions, r: transitions }),
    timer: fc.constantFrom(...Object.keys(TIMERS)),
    wait: seconds,
  })
  .map((description) => ({ description, make: () => programOf(description) }));
