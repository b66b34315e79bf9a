// Timers that start again on an event or a change.
import type { Events } from "../typelevel/values.js";
import { refuseExtraArguments, requireSeconds, throwInvalidArgument } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import type { Term } from "../dsl/term.js";
import type { Call, Wire } from "../dsl/wiring.js";
import { advance, booleanField, stopwatchFields, type StopwatchWires, valueField } from "./fields.js";
import { timed } from "./stateful.js";
import { AT_ZERO, overdue, reached, remaining, canonicalStopwatch } from "../support/stopwatch.js";
import { oneShotTiming } from "./timers.js";

const zeroOn = (event: unknown, value: number) => (event === undefined ? value : 0);

/** Sets the stopwatch back to 0 on an event. Counting from 0 keeps it as precise after a year as on the first day. */
const restartOn = (call: Call, event: Wire, watch: StopwatchWires) => ({
  time: call(zeroOn, event, watch.time),
  error: call(zeroOn, event, watch.error),
});

/** The deadline of a term that holds a payload back in its field `waiting`. */
const dueWhileWaiting = (deadline: number) => ({
  fields: ["time", "error", "waiting"] as const,
  seconds: (time: number, error: number, waiting: unknown) =>
    waiting === undefined ? Infinity : remaining(time, error, deadline),
});

/**
 * Fires the latest payload once `seconds` have passed with no newer event.
 * @example proc<string | undefined>().from("arg").pipe(debounce(0.3)).as("settled");
 */
export function debounce<Payload>(seconds: number): Term<Payload | undefined, Payload | undefined> & Events {
  refuseExtraArguments("debounce()", arguments, 1);
  requireSeconds("debounce()", seconds);
  const fire = (time: number, waiting: unknown, event: unknown) => {
    // With no delay, a payload can be waiting only after a restore from a program that had one.
    if (seconds === 0 && event !== undefined) return event;
    return reached(time, seconds) ? waiting : undefined;
  };
  const keep = (time: number, waiting: unknown, event: unknown) => {
    if (event !== undefined && seconds > 0) return event;
    return reached(time, seconds) ? undefined : waiting;
  };
  return timed(
    "debounce",
    { ...stopwatchFields, waiting: valueField<unknown>(undefined) },
    ({ call }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const waiting = call(keep, watch.time, state.waiting, event);
      return [call(fire, watch.time, state.waiting, event), { ...restartOn(call, event, watch), waiting }];
    },
    {
      due: dueWhileWaiting(seconds),
      canonicalise: (state) => (state.waiting === undefined ? AT_ZERO : canonicalStopwatch(state)),
      horizon: seconds,
    },
  );
}

/**
 * Passes an event, and then drops the events of the next `seconds`. With `trailing`, the last dropped event
 * fires when that period ends, and starts another period.
 * @example proc<number | undefined>().from("arg").pipe(throttle(1, { trailing: true })).as("shown");
 */
export function throttle<Payload>(
  seconds: number,
  options: { readonly trailing?: boolean } = {},
): Term<Payload | undefined, Payload | undefined> & Events {
  refuseExtraArguments("throttle()", arguments, 2);
  requireSeconds("throttle()", seconds);
  requireOptions("throttle()", options, ["trailing"]);
  const { trailing = false } = options;
  if (typeof trailing !== "boolean")
    throwInvalidArgument("throttle(), for trailing,", "true or false", trailing);

  const isOpen = (time: number, used: boolean) => !used || reached(time, seconds);
  const pass = (open: boolean, event: unknown, waiting = event) => (open ? waiting : undefined);
  const hasPassedOne = (used: boolean, event: unknown) => used || event !== undefined;
  // If a new event comes on the tick on which the waiting one fires, it waits for the end of the next period.
  const keep = (open: boolean, event: unknown, waiting: unknown) => {
    if (open) return waiting === undefined ? undefined : event;
    return event === undefined ? waiting : event;
  };
  const fields = {
    ...stopwatchFields,
    ...(trailing && { waiting: valueField<unknown>(undefined) }),
    used: booleanField(false),
  };
  return timed(
    "throttle",
    fields as Required<typeof fields>,
    ({ call }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const open = call(isOpen, watch.time, state.used);
      const passed = call(pass, open, event, trailing ? state.waiting : event);
      const waiting = trailing ? call(keep, open, event, state.waiting) : event;
      return [
        passed,
        { ...restartOn(call, passed, watch), waiting, used: call(hasPassedOne, state.used, passed) },
      ];
    },
    {
      ...(trailing && { due: dueWhileWaiting(seconds) }),
      canonicalise: (state) =>
        isOpen(state.time, state.used) ? { ...AT_ZERO, used: false } : canonicalStopwatch(state),
      horizon: seconds,
    },
  );
}

/**
 * Fires `true` once when `seconds` pass with no event, counted from the start or from the latest event.
 * An event exactly on the deadline is in time. After the deadline it fires, even on a tick that brings an event.
 * @example proc<true | undefined>().from("arg").pipe(timeout(30)).as("silent");
 */
export function timeout(seconds: number): Term<unknown, true | undefined> & Events {
  refuseExtraArguments("timeout()", arguments, 1);
  requireSeconds("timeout()", seconds);
  // It stays spent until an event, even if it is restored into a program in which `seconds` is longer.
  const isSpent = (was: boolean, time: number, event: unknown) =>
    event === undefined && (was || reached(time, seconds));
  const fire = (was: boolean, is: boolean, time: number) =>
    !was && (is || overdue(time, seconds)) ? true : undefined;
  return timed(
    "timeout",
    { ...stopwatchFields, fired: booleanField(false) },
    ({ call }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const fired = call(isSpent, state.fired, watch.time, event);
      return [call(fire, state.fired, fired, watch.time), { ...restartOn(call, event, watch), fired }];
    },
    oneShotTiming(seconds),
  );
}

/**
 * True once its input has been true for `seconds`, counted from the tick on which it turned true. False
 * once it has been false for `release` seconds, by default at once.
 * @example proc<number>().from(({ arg }) => arg > 80).pipe(heldFor(300)).as("overheated");
 */
export function heldFor(
  seconds: number,
  options: { readonly release?: number } = {},
): Term<boolean, boolean> {
  refuseExtraArguments("heldFor()", arguments, 2);
  requireSeconds("heldFor()", seconds);
  requireOptions("heldFor()", options, ["release"]);
  const { release = 0 } = options;
  requireSeconds("heldFor(), for release,", release);

  const wait = (level: boolean) => (level ? seconds : release);
  const change = (last: boolean, now: boolean) => (last === now ? undefined : true);
  // The previous input held until this tick, so a deadline that passed between the two ticks takes effect first.
  const catchUp = (on: boolean, last: boolean, time: number) => (overdue(time, wait(last)) ? last : on);
  const decide = (on: boolean, now: boolean, time: number) => (reached(time, wait(now)) ? now : on);
  return timed(
    "heldFor",
    { ...stopwatchFields, last: booleanField(false), on: booleanField(false) },
    ({ call }, x, state, { dt }) => {
      const [watch, last] = [advance(call, state, dt), call(Boolean, x)];
      const next = restartOn(call, call(change, state.last, last), watch);
      const on = call(decide, call(catchUp, state.on, state.last, watch.time), last, next.time);
      return [on, { ...next, last, on }];
    },
    {
      due: {
        fields: ["time", "error", "last", "on"],
        seconds: (time, error, last, on) => (last === on ? Infinity : remaining(time, error, wait(last))),
      },
      canonicalise: (state) => (state.last === state.on ? AT_ZERO : canonicalStopwatch(state)),
      horizon: Math.max(seconds, release),
    },
  );
}
