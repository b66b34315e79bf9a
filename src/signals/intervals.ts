// Timers that start again on an event or a change.
import type { Events } from "../typelevel/values.js";
import { throwInvalidArgument, requireSeconds } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import type { Term } from "../dsl/term.js";
import type { Call, Wire } from "../dsl/wiring.js";
import { flag, holding, timed, type Timer } from "./stateful.js";
import {
  AT_ZERO,
  overdue,
  reached,
  remaining,
  canonicalStopwatch,
  type Stopwatch,
} from "../support/stopwatch.js";
import { advance, stopwatch } from "./stopwatch.js";
import { oneShot } from "./timers.js";

const zeroOn = (event: unknown, value: number) => (event === undefined ? value : 0);

/** A stopwatch that goes back to 0 on an event, so that its precision does not fade with uptime. */
const restartOn = (call: Call, event: Wire, watch: ReturnType<typeof advance>) => ({
  time: call(zeroOn, event, watch.time),
  error: call(zeroOn, event, watch.error),
});

const dueWhileWaiting = (seconds: number) => (time: number, error: number, waiting: unknown) =>
  waiting === undefined ? Infinity : remaining(time, error, seconds);

/**
 * Fires the latest payload once `seconds` have passed with no newer event.
 * @example proc<string | undefined>().from("arg").pipe(debounce(0.3)).as("settled");
 */
export function debounce<Payload>(seconds: number): Term<Payload | undefined, Payload | undefined> & Events {
  requireSeconds("debounce()", seconds);
  const fire = (time: number, waiting: unknown, event: unknown) => {
    if (seconds === 0) return event;
    return reached(time, seconds) ? waiting : undefined;
  };
  const keep = (time: number, waiting: unknown, event: unknown) => {
    if (event !== undefined && seconds > 0) return event;
    return reached(time, seconds) ? undefined : waiting;
  };
  return timed(
    "debounce",
    { ...stopwatch, waiting: holding<unknown>(undefined) },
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
 * Passes an event, and then removes those of the next `seconds`. With `trailing`, the last of those fires
 * when the time is up, and starts the next such period.
 * @example proc<number | undefined>().from("arg").pipe(throttle(1, { trailing: true })).as("shown");
 */
export function throttle<Payload>(
  seconds: number,
  options: { readonly trailing?: boolean } = {},
): Term<Payload | undefined, Payload | undefined> & Events {
  requireSeconds("throttle()", seconds);
  requireOptions("throttle()", options, ["trailing"]);
  const { trailing = false } = options;
  if (typeof trailing !== "boolean")
    throwInvalidArgument("throttle(), for trailing,", "true or false", trailing);

  const isOpen = (time: number, used: boolean) => !used || reached(time, seconds);
  const pass = (open: boolean, event: unknown, waiting = event) => (open ? waiting : undefined);
  const mark = (used: boolean, event: unknown) => used || event !== undefined;
  // An event that comes as an older one fires is the first of the next period.
  const keep = (open: boolean, event: unknown, waiting: unknown) => {
    if (open) return waiting === undefined ? undefined : event;
    return event === undefined ? waiting : event;
  };
  const fields = {
    ...stopwatch,
    ...(trailing && { waiting: holding<unknown>(undefined) }),
    used: flag(false),
  };
  const timer: Timer<Stopwatch & { used: boolean }> = {
    ...(trailing && { due: dueWhileWaiting(seconds) }),
    canonicalise: (state) =>
      isOpen(state.time, state.used) ? { ...AT_ZERO, used: false } : canonicalStopwatch(state),
    horizon: seconds,
  };
  return timed(
    "throttle",
    fields as Required<typeof fields>,
    ({ call }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const open = call(isOpen, watch.time, state.used);
      const passed = call(pass, open, event, trailing ? state.waiting : event);
      const waiting = trailing ? call(keep, open, event, state.waiting) : event;
      return [passed, { ...restartOn(call, passed, watch), waiting, used: call(mark, state.used, passed) }];
    },
    timer,
  );
}

/**
 * Fires `true` once when `seconds` pass with no event, counted from the start or from the latest event.
 * An event on the deadline is in time. One past it is not, even if no tick came between.
 * @example proc<true | undefined>().from("arg").pipe(timeout(30)).as("silent");
 */
export function timeout(seconds: number): Term<unknown, true | undefined> & Events {
  requireSeconds("timeout()", seconds);
  const isSpent = (time: number, event: unknown) => event === undefined && reached(time, seconds);
  const fire = (was: boolean, is: boolean, time: number) =>
    !was && (is || overdue(time, seconds)) ? true : undefined;
  return timed(
    "timeout",
    { ...stopwatch, fired: flag(false) },
    ({ call }, event, state, { dt }) => {
      const watch = advance(call, state, dt);
      const fired = call(isSpent, watch.time, event);
      return [call(fire, state.fired, fired, watch.time), { ...restartOn(call, event, watch), fired }];
    },
    oneShot(seconds),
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
  requireSeconds("heldFor()", seconds);
  requireOptions("heldFor()", options, ["release"]);
  const { release = 0 } = options;
  requireSeconds("heldFor(), for release,", release);

  const wait = (level: boolean) => (level ? seconds : release);
  const change = (last: boolean, now: boolean) => (last === now ? undefined : true);
  // The old level held until this tick, so a deadline between the two ticks counts.
  const before = (on: boolean, last: boolean, time: number) => (overdue(time, wait(last)) ? last : on);
  const decide = (on: boolean, now: boolean, time: number) => (reached(time, wait(now)) ? now : on);
  return timed(
    "heldFor",
    { ...stopwatch, last: flag(false), on: flag(false) },
    ({ call }, x, state, { dt }) => {
      const [watch, last] = [advance(call, state, dt), call(Boolean, x)];
      const next = restartOn(call, call(change, state.last, last), watch);
      const on = call(decide, call(before, state.on, state.last, watch.time), last, next.time);
      return [on, { ...next, last, on }];
    },
    {
      due: (time: number, error: number, last: boolean, on: boolean) =>
        last === on ? Infinity : remaining(time, error, wait(last)),
      canonicalise: (state) => (state.last === state.on ? AT_ZERO : canonicalStopwatch(state)),
      horizon: Math.max(seconds, release),
    },
  );
}
