// Timers that count from the start of their instance.
import type { PayloadHint } from "../typelevel/values.js";
import {
  refuseExtraArguments,
  requireNumber,
  requireSeconds,
  throwInvalidArgument,
} from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import { advance, booleanField, numberField, stopwatchFields } from "./fields.js";
import { type SignalTiming, timed } from "./stateful.js";
import {
  AT_ZERO,
  canonicalStopwatch,
  periodsIn,
  reached,
  remaining,
  runningTotals,
  type Stopwatch,
  untilNextPeriod,
} from "../support/stopwatch.js";

/** The timing of a timer that asks for no more ticks once it has `fired`. */
export const oneShotTiming = (
  deadline: number,
): SignalTiming<Stopwatch & { fired: boolean }, ["time", "error", "fired"]> => ({
  due: {
    fields: ["time", "error", "fired"],
    seconds: (time, error, fired) => (fired ? Infinity : remaining(time, error, deadline)),
  },
  canonicalise: (state) => (state.fired ? AT_ZERO : canonicalStopwatch(state)),
  horizon: deadline,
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
  refuseExtraArguments("after()", arguments, 2);
  requireSeconds("after()", seconds);
  // It stays spent even if it is restored into a program in which `seconds` is longer.
  const isSpent = (was: boolean, time: number) => was || reached(time, seconds);
  const fire = (was: boolean, is: boolean) => (is && !was ? payload : undefined);
  return timed(
    "after",
    { ...stopwatchFields, fired: booleanField(false) },
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      const fired = call(isSpent, state.fired, watch.time);
      return [call(fire, state.fired, fired), { ...watch, fired }];
    },
    oneShotTiming(seconds),
  );
}

/** Fires at each multiple of `period`, without drift. The payload is how many multiples this tick passed. */
export function repeatedly(period: number): Term<unknown, number | undefined> {
  refuseExtraArguments("repeatedly()", arguments, 1);
  requireNumber("repeatedly()", period, "a finite number of seconds, above 0");
  const fire = (before: number, now: number) =>
    periodsIn(now, period) - periodsIn(before, period) || undefined;
  return timed(
    "repeatedly",
    stopwatchFields,
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      return [call(fire, state.time, watch.time), watch];
    },
    {
      due: { fields: ["time", "error"], seconds: (time, error) => untilNextPeriod(time, error, period) },
      canonicalise: (state) => canonicalStopwatch(state, periodsIn(state.time, period) * period),
      horizon: Infinity,
    },
  );
}

/** Fires a list of payloads. Each is due `gap` seconds after the one before, and a tick fires all that are due. */
export function schedule<Payload>(
  entries: readonly (readonly [gap: number, payload: Payload | PayloadHint<"" | 0 | true>])[],
): Term<unknown, Payload[] | undefined> {
  refuseExtraArguments("schedule()", arguments, 1);
  if (!Array.isArray(entries as unknown))
    throwInvalidArgument("schedule()", "a list of [gap, payload]", entries);
  entries.forEach((entry, index) => {
    if (!Array.isArray(entry as unknown))
      throwInvalidArgument(`schedule(), for entry ${index},`, "[gap, payload]", entry);
    requireSeconds(`schedule(), for entry ${index},`, entry[0]);
  });
  const deadlines = runningTotals(entries.map(([gap]) => gap));
  const payloads = entries.map(([, payload]) => payload);
  const countReached = (done: number, time: number) => {
    while (done < deadlines.length && reached(time, deadlines[done]!)) done++;
    return done;
  };
  const fire = (before: number, now: number) => (now > before ? payloads.slice(before, now) : undefined);
  return timed(
    "schedule",
    { ...stopwatchFields, done: numberField(0) },
    ({ call }, _, state, { dt }) => {
      const watch = advance(call, state, dt);
      const done = call(countReached, state.done, watch.time);
      return [call(fire, state.done, done), { ...watch, done }];
    },
    {
      due: {
        fields: ["time", "error", "done"],
        seconds: (time, error, done) => remaining(time, error, deadlines[done] ?? Infinity),
      },
      canonicalise: (state) => (state.done < deadlines.length ? canonicalStopwatch(state) : AT_ZERO),
      horizon: deadlines.at(-1) ?? 0,
    },
  );
}
