import type { Events, Initially } from "../typelevel/values.js";
import { requireSeconds } from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { fromArray, newest, peek, pop, push, type Queue, toArray } from "../support/queue.js";
import { queued } from "./queue.js";
import { holding, timed } from "./stateful.js";
import { AT_ZERO, reached, remaining, canonicalStopwatch, type Stopwatch } from "../support/stopwatch.js";
import { advance, stopwatch } from "./stopwatch.js";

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

const dueIn = (seconds: number, time: number, error: number, queue: Line) =>
  remaining(time, error, (peek(queue)?.[0] ?? Infinity) + seconds);

/** Counts time from the oldest value, so that no deadline is the small difference of two large numbers. */
function canonicalise({ time, error, queue }: Stopwatch & { queue: Line }) {
  const items = toArray(queue);
  const origin = items[0]?.[0];
  if (origin === undefined) return { ...AT_ZERO, queue: fromArray(items) };
  const shifted = items.map(([stamp, value]): Stamped => [
    canonicalStopwatch({ time: stamp, error: 0 }, origin).time,
    value,
  ]);
  return { ...canonicalStopwatch({ time, error }, origin), queue: fromArray(shifted) };
}

/** The newest value that is at least `seconds` old, or `initial` until there is one. */
export function delayBy<Initial, A = Initial>(
  seconds: number,
  initial: Initial | NoInfer<A>,
): Term<A, Initially<Initial, A>> {
  requireSeconds("delayBy()", seconds);
  const isNew = (queue: Line, last: unknown, shown: unknown) =>
    !Object.is(last, (newest(queue) ?? [0, shown])[1]);
  // Only a change joins the queue, and only once time has moved on, so that steps of no time cannot fill it.
  const enter = (queue: Line, dt: number, then: number, last: unknown, shown: unknown) =>
    dt > 0 && isNew(queue, last, shown) ? push(queue, [then, last]) : queue;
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
  return timed(
    "delayBy",
    fields,
    ({ call, split }, x, state, { dt }) => {
      const watch = advance(call, state, dt);
      const entered = call(enter, state.queue, dt, state.time, state.last, state.shown);
      const [shown, queue] = split(call(leave, entered, watch.time, state.shown, x)) as [Wire, Wire<Line>];
      return [shown, { ...watch, queue, last: x, shown }];
    },
    {
      due: (time: number, error: number, queue: Line, last: unknown, shown: unknown) =>
        Math.min(dueIn(seconds, time, error, queue), isNew(queue, last, shown) ? seconds : Infinity),
      canonicalise,
      horizon: seconds,
    },
  );
}

/** Fires each event `seconds` later. A tick fires all that fell due on it, in order. */
export function delayEvents<Payload>(
  seconds: number,
): Term<Payload | undefined, Payload[] | undefined> & Events {
  requireSeconds("delayEvents()", seconds);
  const pass = (queue: Line, time: number, event: unknown) => {
    const [due, rest] = release(event === undefined ? queue : push(queue, [time, event]), time, seconds);
    return [due.length > 0 ? due : undefined, rest];
  };
  return timed(
    "delayEvents",
    { ...stopwatch, queue: line() },
    ({ call, split }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const [due, queue] = split(call(pass, state.queue, watch.time, event)) as [Wire, Wire<Line>];
      return [due, { ...watch, queue }];
    },
    {
      due: (time: number, error: number, queue: Line) => dueIn(seconds, time, error, queue),
      canonicalise,
      horizon: seconds,
    },
  );
}
