import { requireSeconds } from "../arguments.js";
import type { Term } from "../term.js";
import type { Wire } from "../wiring.js";
import { peek, pop, push, type Queue, queued } from "./queue.js";
import { holding, timed } from "./stateful.js";
import { advance, reached, stopwatch } from "./time.js";

/** A value, and the local time at which it came in. */
type Stamped = readonly [time: number, value: unknown];
type Line = Queue<Stamped>;

const line = () =>
  queued<Stamped>("[time, value]", (item) => Array.isArray(item) && typeof item[0] === "number");

/** Takes off the values that are at least `seconds` old. */
function release(queue: Line, time: number, seconds: number): [unknown[], Line] {
  const due: unknown[] = [];
  for (let oldest = peek(queue); oldest && reached(time, oldest[0] + seconds); oldest = peek(queue)) {
    due.push(oldest[1]);
    queue = pop(queue);
  }
  return [due, queue];
}

/** The newest value that is at least `seconds` old, or `initial` until there is one. */
export function delayBy<A>(seconds: number, initial: A): Term<A, A> {
  requireSeconds("delayBy()", seconds);
  // A value joins the queue only once time has moved on, so that steps of no time cannot fill it.
  const enter = (queue: Line, dt: number, then: number, last: unknown) =>
    dt > 0 ? push(queue, [then, last]) : queue;
  const leave = (queue: Line, time: number, shown: unknown, x: unknown) => {
    const [due, rest] = release(queue, time, seconds);
    if (seconds === 0) return [x, rest];
    return [due.length > 0 ? due.at(-1) : shown, rest];
  };
  const fields = {
    ...stopwatch,
    queue: line(),
    last: holding<unknown>(initial),
    shown: holding<unknown>(initial),
  };
  return timed("delayBy", fields, ({ call, split }, x, state, { dt }) => {
    const watch = advance(call, state, dt);
    const entered = call(enter, state.queue, dt, state.time, state.last);
    const [shown, queue] = split(call(leave, entered, watch.time, state.shown, x)) as [Wire, Wire<Line>];
    return [shown, { ...watch, queue, last: x, shown }];
  });
}

/** Fires each event `seconds` later. A tick fires all that fell due on it, in order. */
export function delayEvents<Payload>(seconds: number): Term<Payload | undefined, Payload[] | undefined> {
  requireSeconds("delayEvents()", seconds);
  const pass = (queue: Line, time: number, event: unknown) => {
    const [due, rest] = release(event === undefined ? queue : push(queue, [time, event]), time, seconds);
    return [due.length > 0 ? due : undefined, rest];
  };
  return timed("delayEvents", { ...stopwatch, queue: line() }, ({ call, split }, event, state, { dt }) => {
    const watch = advance(call, state, dt);
    const [due, queue] = split(call(pass, state.queue, watch.time, event)) as [Wire, Wire<Line>];
    return [due, { ...watch, queue }];
  });
}
