import { requireNumber, requireSeconds } from "../arguments.js";
import { expected } from "../errors.js";
import type { Term } from "../term.js";
import { rose } from "./events.js";
import { flag, holding, numeric, timed } from "./stateful.js";
import type { Call, Wire } from "../wiring.js";
import { advance, runningTotals, LENIENCE, reached, stopwatch } from "./time.js";

/** Fires once, on the first tick whose local time reaches `seconds`. */
export function after(seconds: number): Term<unknown, true | undefined>;
export function after<Payload>(seconds: number, payload: Payload): Term<unknown, Payload | undefined>;
export function after(seconds: number, payload: unknown = true) {
  requireSeconds("after()", seconds);
  const isDue = (time: number) => reached(time, seconds);
  const fire = (was: boolean, is: boolean) => (is && !was ? payload : undefined);
  return timed("after", { ...stopwatch, fired: flag(false) }, ({ call }, _, state, { dt }) => {
    const watch = advance(call, state, dt);
    const fired = call(isDue, watch.time);
    return [call(fire, state.fired, fired), { ...watch, fired }];
  });
}

/** Fires at each multiple of `period`, without drift. The payload is how many multiples this tick passed. */
export function repeatedly(period: number): Term<unknown, number | undefined> {
  requireNumber("repeatedly()", period, "a finite number of seconds, above 0");
  const periods = (time: number) => Math.floor((time * LENIENCE) / period);
  const fire = (before: number, now: number) => periods(now) - periods(before) || undefined;
  return timed("repeatedly", stopwatch, ({ call }, _, state, { dt }) => {
    const watch = advance(call, state, dt);
    return [call(fire, state.time, watch.time), watch];
  });
}

/** Each entry falls due `gap` seconds after the one before. A tick fires all that fell due on it, in order. */
export function schedule<Payload>(
  entries: readonly (readonly [gap: number, payload: Payload])[],
): Term<unknown, Payload[] | undefined> {
  if (!Array.isArray(entries as unknown)) expected("schedule()", "a list of [gap, payload]", entries);
  entries.forEach((entry, index) => {
    if (!Array.isArray(entry as unknown))
      expected(`schedule(), for entry ${index},`, "[gap, payload]", entry);
    requireSeconds(`schedule(), for entry ${index},`, entry[0]);
  });
  const deadlines = runningTotals(entries.map(([gap]) => gap));
  const payloads = entries.map(([, payload]) => payload);
  const passed = (done: number, time: number) => {
    while (done < deadlines.length && reached(time, deadlines[done]!)) done++;
    return done;
  };
  const fire = (before: number, now: number) => (now > before ? payloads.slice(before, now) : undefined);
  return timed("schedule", { ...stopwatch, done: numeric(0) }, ({ call }, _, state, { dt }) => {
    const watch = advance(call, state, dt);
    const done = call(passed, state.done, watch.time);
    return [call(fire, state.done, done), { ...watch, done }];
  });
}

const zeroOn = (event: unknown, value: number) => (event === undefined ? value : 0);

/** A stopwatch that goes back to 0 on an event, so that its precision does not fade with uptime. */
const restartOn = (call: Call, event: Wire, watch: ReturnType<typeof advance>) => ({
  time: call(zeroOn, event, watch.time),
  error: call(zeroOn, event, watch.error),
});

/** Fires the latest payload once `seconds` have passed with no newer event. */
export function debounce<Payload>(seconds: number): Term<Payload | undefined, Payload | undefined> {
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
  );
}

/** Passes an event, and then removes those of the next `seconds`. */
export function throttle<Payload>(seconds: number): Term<Payload | undefined, Payload | undefined> {
  requireSeconds("throttle()", seconds);
  const pass = (time: number, used: boolean, event: unknown) =>
    !used || reached(time, seconds) ? event : undefined;
  const mark = (used: boolean, event: unknown) => used || event !== undefined;
  return timed("throttle", { ...stopwatch, used: flag(false) }, ({ call }, event, state, { dt }) => {
    const watch = advance(call, state, dt);
    const passed = call(pass, watch.time, state.used, event);
    return [passed, { ...restartOn(call, passed, watch), used: call(mark, state.used, passed) }];
  });
}

/** Fires `true` once when `seconds` pass with no event, counted from the start or from the latest event. */
export function timeout(seconds: number): Term<unknown, true | undefined> {
  requireSeconds("timeout()", seconds);
  const isLate = (time: number, event: unknown) => event === undefined && reached(time, seconds);
  return timed("timeout", { ...stopwatch, fired: flag(false) }, ({ call }, event, state, { dt }) => {
    const watch = advance(call, state, dt);
    const fired = call(isLate, watch.time, event);
    return [call(rose, state.fired, fired), { ...restartOn(call, event, watch), fired }];
  });
}
