// Random timed programs, and runs of them under the real drivers on a fake clock.
import fc from "fast-check";
import { arr, clock, eventInput, input, output, proc, program, resources } from "molholes";
import { connect, poll, queue, ticksOf } from "molholes/host";
import * as S from "molholes/signals";
import { vi } from "vitest";

const seconds = fc.constantFrom(0.1, 0.2, 0.3, 0.5, 0.7);
const mode = fc.constantFrom("a", "b", "c");

const conditions = {
  press: ({ arg }) => arg.press,
  level: ({ arg }) => arg.x,
  low: ({ arg }) => !arg.x,
};

const transition = fc.oneof(
  fc.tuple(fc.constantFrom("press", "press", "level", "low"), mode),
  fc.tuple(seconds, mode),
);

function automatonOf(modes) {
  let open = S.automaton();
  for (const [name, transitions] of Object.entries(modes)) {
    open = open.mode(name);
    for (const [trigger, target] of transitions)
      open =
        typeof trigger === "number" ? open.after(trigger, target) : open.when(conditions[trigger], target);
  }
  return open.start("a").pipe(arr((result) => result.mode !== "a"));
}

const presses = (term) => arr(({ press }) => press).pipe(term);

const makers = {
  automaton: automatonOf,
  timeout: (wait) => presses(S.timeout(wait)),
  debounce: (wait) => presses(S.debounce(wait)),
  repeatedly: (period) => S.repeatedly(period),
  heldFor: (wait) => arr(({ x }) => x).pipe(S.heldFor(wait)),
  // It changes one tick late, and asks for no tick.
  late: () =>
    proc()
      .state("last", false)
      .next("last", ({ arg }) => arg.x)
      .returns(({ last }) => last),
};

const transitions = fc.array(transition, { minLength: 1, maxLength: 2 });
const part = fc.oneof(
  fc.tuple(fc.constant("automaton"), fc.record({ a: transitions, b: transitions, c: transitions })),
  fc.tuple(fc.constantFrom("timeout", "debounce", "repeatedly", "heldFor", "late"), seconds),
);

/** The description of a program, as data: the terms behind its outputs `a` and `b`. */
export const designs = fc.tuple(part, part);

/** The program ignores `wake`, with which a test causes a tick. */
export function programOf(design) {
  const io = resources({
    dt: clock(),
    wake: eventInput(),
    press: eventInput(),
    x: input(),
    a: output(),
    b: output(),
  });
  const [a, b] = design.map(([kind, argument]) => makers[kind](argument));
  return program(
    io,
    proc()
      .readAll(io)
      .feed("first", a, ({ press, x }) => ({ press, x }))
      .feed("second", b, ({ press, x }) => ({ press, x }))
      .write(io.a, ({ first }) => Boolean(first))
      .write(io.b, ({ second }) => Boolean(second)),
  );
}

export const inputs = { wake: [undefined], press: [undefined, true], x: [false, true] };

/** A restless run is stopped after this many ticks. */
const MAX_TICKS = 400;

/**
 * Gives tick number `n` the inputs `script[n]`. If that has a `dt`, a tick is caused so much after the one before,
 * unless the driver has given one by then. After the script, the inputs rest for `rest` seconds.
 * Returns the recorded ticks, and whether the driver was left with no timer.
 */
export async function runLive(machine, driver, script, rest) {
  const lines = [];
  let [count, wake, timer] = [0, () => {}, undefined];
  const current = () => script[count] ?? { x: script.at(-1).x };
  function afterTick() {
    clearTimeout(timer);
    if (++count === MAX_TICKS) connection.stop();
    const [{ dt }, number] = [current(), count];
    // It is set after the driver's own timer, which therefore goes first.
    if (dt !== undefined)
      queueMicrotask(() => number === count && (timer = setTimeout(wake, Math.round(1000 * dt), true)));
  }
  const connection = connect(machine, {
    driver,
    sources: {
      wake: queue((emit) => ((wake = emit), () => {})),
      press: poll(() => current().press),
      x: poll(() => current().x),
    },
    sinks: { a() {}, b: afterTick },
    record: (line) => lines.push(line),
  });
  await vi.advanceTimersByTimeAsync(Math.round(1000 * script.reduce((sum, { dt = 1 }) => sum + dt, rest)));
  const isIdle = vi.getTimerCount() === 0 && count < MAX_TICKS;
  connection.stop();
  clearTimeout(timer);
  await connection.done;
  const ticks = [];
  for await (const tick of ticksOf(machine, lines)) ticks.push(tick);
  return { ticks, isIdle };
}
