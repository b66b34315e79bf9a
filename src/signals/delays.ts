import type { Events, Initially } from "../typelevel/values.js";
import { refuseExtraArguments, requireSeconds } from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { fromArray, newest, peek, pop, push, type Queue, toArray } from "../support/queue.js";
import { advance, queueField, stopwatchFields, valueField } from "./fields.js";
import { timed } from "./stateful.js";
import { AT_ZERO, reached, remaining, canonicalStopwatch, type Stopwatch } from "../support/stopwatch.js";

/** A value, and the local time at which it came in. */
type Timestamped = readonly [time: number, value: unknown];
type DelayLine = Queue<Timestamped>;

const delayLineField = () =>
  queueField<Timestamped>("[time, value]", (item) => Array.isArray(item) && typeof item[0] === "number");

/** Splits off the values that are at least `seconds` old. */
function release(queue: DelayLine, time: number, seconds: number): [unknown[], DelayLine] {
  const due: unknown[] = [];
  for (let oldest = peek(queue); oldest && reached(time, oldest[0] + seconds); oldest = peek(queue)) {
    due.push(oldest[1]);
    queue = pop(queue);
  }
  return [due, queue];
}

const untilOldestIsDue = (seconds: number, time: number, error: number, queue: DelayLine) =>
  remaining(time, error, (peek(queue)?.[0] ?? Infinity) + seconds);

/** Moves the origin of time to the oldest value, so that the state does not depend on how long the term has run. */
function canonicalise({ time, error, queue }: Stopwatch & { queue: DelayLine }) {
  const items = toArray(queue);
  const origin = items[0]?.[0];
  if (origin === undefined) return { ...AT_ZERO, queue: fromArray(items) };
  const shifted = items.map(([stamp, value]): Timestamped => [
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
  refuseExtraArguments("delayBy()", arguments, 2);
  requireSeconds("delayBy()", seconds);
  const isNew = (queue: DelayLine, last: unknown, shown: unknown) =>
    !Object.is(last, (newest(queue) ?? [0, shown])[1]);
  // A value joins the queue only if it is a change and time has passed since, so ticks with a `dt` of 0 add nothing.
  const enter = (queue: DelayLine, dt: number, then: number, last: unknown, shown: unknown) =>
    dt > 0 && isNew(queue, last, shown) ? push(queue, [then, last]) : queue;
  const leave = (queue: DelayLine, time: number, shown: unknown, x: unknown) => {
    const [due, rest] = release(queue, time, seconds);
    if (seconds === 0) return [x, rest];
    return [due.length > 0 ? due.at(-1) : shown, rest];
  };
  const fields = {
    ...stopwatchFields,
    queue: delayLineField(),
    last: valueField<unknown>(initial),
    shown: valueField<unknown>(initial),
  };
  return timed(
    "delayBy",
    fields,
    ({ call, split }, x, state, { dt }) => {
      const watch = advance(call, state, dt);
      const entered = call(enter, state.queue, dt, state.time, state.last, state.shown);
      const [shown, queue] = split(call(leave, entered, watch.time, state.shown, x)) as [
        Wire,
        Wire<DelayLine>,
      ];
      return [shown, { ...watch, queue, last: x, shown }];
    },
    {
      due: {
        fields: ["time", "error", "queue", "last", "shown"],
        seconds: (time, error, queue, last, shown) =>
          Math.min(
            untilOldestIsDue(seconds, time, error, queue),
            isNew(queue, last, shown) ? seconds : Infinity,
          ),
      },
      canonicalise,
      horizon: seconds,
    },
  );
}

/** Fires each event `seconds` later. A tick fires the list of all that are due, oldest first. */
export function delayEvents<Payload>(
  seconds: number,
): Term<Payload | undefined, Payload[] | undefined> & Events {
  refuseExtraArguments("delayEvents()", arguments, 1);
  requireSeconds("delayEvents()", seconds);
  const pass = (queue: DelayLine, time: number, event: unknown) => {
    const [due, rest] = release(event === undefined ? queue : push(queue, [time, event]), time, seconds);
    return [due.length > 0 ? due : undefined, rest];
  };
  return timed(
    "delayEvents",
    { ...stopwatchFields, queue: delayLineField() },
    ({ call, split }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const [due, queue] = split(call(pass, state.queue, watch.time, event)) as [Wire, Wire<DelayLine>];
      return [due, { ...watch, queue }];
    },
    {
      due: {
        fields: ["time", "error", "queue"],
        seconds: (time, error, queue) => untilOldestIsDue(seconds, time, error, queue),
      },
      canonicalise,
      horizon: seconds,
    },
  );
}
