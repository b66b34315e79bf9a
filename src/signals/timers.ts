// Timers that count from the start of their instance.
import type { PayloadHint } from "../typelevel/values.js";
import { throwInvalidArgument, requireNumber, requireSeconds } from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import { flag, numeric, timed, type Timer } from "./stateful.js";
import {
  AT_ZERO,
  DEADLINE_TOLERANCE,
  reached,
  remaining,
  runningTotals,
  canonicalStopwatch,
} from "../support/stopwatch.js";
import { advance, stopwatch } from "./stopwatch.js";

/** The timing of a stopwatch that has nothing left to wait for once it has `fired`. */
export const oneShot = (seconds: number): Timer<{ time: number; error: number; fired: boolean }> => ({
  due: (time: number, error: number, fired: boolean) => (fired ? Infinity : remaining(time, error, seconds)),
  canonicalise: (state) => (state.fired ? { time: seconds, error: 0 } : canonicalStopwatch(state)),
  horizon: seconds,
});

/**
 * Fires once, on the first tick whose local time reaches `seconds`.
 * @example proc().feed("bell", after(60));
 */
export function after(seconds: number): Term<unknown, true | undefined>;
export function after<Payload>(
  seconds: number,
  payload: Payload | PayloadHint<"" | 0 | true>,
): Term<unknown, Payload | undefined>;
export function after(seconds: number, payload: unknown = true) {
  requireSeconds("after()", seconds);
  const isDue = (time: number) => reached(time, seconds);
  const fire = (was: boolean, is: boolean) => (is && !was ? payload : undefined);
  return timed(
    "after",
    { ...stopwatch, fired: flag(false) },
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      const fired = call(isDue, watch.time);
      return [call(fire, state.fired, fired), { ...watch, fired }];
    },
    oneShot(seconds),
  );
}

/** Fires at each multiple of `period`, without drift. The payload is how many multiples this tick passed. */
export function repeatedly(period: number): Term<unknown, number | undefined> {
  requireNumber("repeatedly()", period, "a finite number of seconds, above 0");
  const periods = (time: number) => Math.floor((time * DEADLINE_TOLERANCE) / period);
  const fire = (before: number, now: number) => periods(now) - periods(before) || undefined;
  return timed(
    "repeatedly",
    stopwatch,
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      return [call(fire, state.time, watch.time), watch];
    },
    {
      due: (time: number, error: number) => remaining(time, error, (periods(time) + 1) * period),
      canonicalise: (state) => canonicalStopwatch(state, periods(state.time) * period),
    },
  );
}

/** Each entry falls due `gap` seconds after the one before. A tick fires all that fell due on it, in order. */
export function schedule<Payload>(
  entries: readonly (readonly [gap: number, payload: Payload | PayloadHint<"" | 0 | true>])[],
): Term<unknown, Payload[] | undefined> {
  if (!Array.isArray(entries as unknown))
    throwInvalidArgument("schedule()", "a list of [gap, payload]", entries);
  entries.forEach((entry, index) => {
    if (!Array.isArray(entry as unknown))
      throwInvalidArgument(`schedule(), for entry ${index},`, "[gap, payload]", entry);
    requireSeconds(`schedule(), for entry ${index},`, entry[0]);
  });
  const deadlines = runningTotals(entries.map(([gap]) => gap));
  const payloads = entries.map(([, payload]) => payload);
  const passed = (done: number, time: number) => {
    while (done < deadlines.length && reached(time, deadlines[done]!)) done++;
    return done;
  };
  const fire = (before: number, now: number) => (now > before ? payloads.slice(before, now) : undefined);
  return timed(
    "schedule",
    { ...stopwatch, done: numeric(0) },
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      const done = call(passed, state.done, watch.time);
      return [call(fire, state.done, done), { ...watch, done }];
    },
    {
      due: (time: number, error: number, done: number) => remaining(time, error, deadlines[done] ?? Infinity),
      canonicalise: (state) => (state.done < deadlines.length ? canonicalStopwatch(state) : AT_ZERO),
      horizon: deadlines.at(-1) ?? 0,
    },
  );
}
