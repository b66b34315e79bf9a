// The arithmetic of time, which timers, automata, fleets and monitors share. `prove` runs this code in exact
// arithmetic, and replaces `timeAfter`, `roundingError`, `snapToRational` and `DEADLINE_TOLERANCE` by name.
import { throwInvalidValue } from "./errors.js";

/** A compensated sum of time steps. `error` is what rounding has dropped from `time`, and joins the next step. */
export interface Stopwatch {
  readonly time: number;
  readonly error: number;
}

export const timeAfter = (time: number, error: number, dt: number) => time + (dt + error);

/** What `timeAfter` rounded away in giving `sum`, by Knuth's two-sum algorithm. */
export function roundingError(time: number, error: number, dt: number, sum: number): number {
  const part = sum - time;
  return time - (sum - part) + (dt + error - part);
}

/** The readings of a stopwatch after each of these steps. */
export function runningTotals(steps: readonly number[]): number[] {
  let [time, error] = [0, 0];
  return steps.map((dt) => {
    const sum = timeAfter(time, error, dt);
    [time, error] = [sum, roundingError(time, error, dt, sum)];
    return sum;
  });
}

/** Three steps of 0.3 add up to 0.8999999999999999. With this factor, that reaches a deadline of 0.9. */
export const DEADLINE_TOLERANCE = 1 + 2 ** -48;

export const reached = (time: number, deadline: number) => time * DEADLINE_TOLERANCE >= deadline;

/** Whether the time is past the deadline by more than rounding can explain. */
export const overdue = (time: number, deadline: number) => time > deadline * DEADLINE_TOLERANCE;

/** Both readings include their rounding errors, so the result stays precise at any uptime. */
export const elapsedBetween = (then: Stopwatch, now: Stopwatch) =>
  now.time - then.time + (now.error - then.error);

/** Checks a duration that a callback gave. A negative one counts as 0. */
export const requireWait = (where: string, wanted: string, seconds: unknown) =>
  typeof seconds === "number" && !Number.isNaN(seconds)
    ? Math.max(0, seconds)
    : throwInvalidValue(where, wanted, seconds);

/** The step that takes a stopwatch to its deadline. */
export const remaining = (time: number, error: number, deadline: number) => deadline - time - error;

/** How many multiples of `period` the time has reached. */
export const periodsIn = (time: number, period: number) => Math.floor((time * DEADLINE_TOLERANCE) / period);

export const untilNextPeriod = (time: number, error: number, period: number) =>
  remaining(time, error, (periodsIn(time, period) + 1) * period);

/**
 * The simple fraction that is within rounding error of `seconds`, such as 0.3 for 0.1 + 0.2, or `undefined` if
 * there is none. `scale` is the largest number from which `seconds` was computed, and sets the size of that error.
 */
export function snapToRational(seconds: number, scale: number): number | undefined {
  const tolerance = scale * 2 ** -50;
  if (seconds <= tolerance) return 0;
  // Tries the convergents p / q of the continued fraction. It stops once q is so large that a match could be chance.
  let [p, q, previousP, previousQ, rest] = [Math.floor(seconds), 1, 1, 0, seconds % 1];
  while (q * q * tolerance < 1e-3) {
    if (Math.abs(seconds - p / q) <= tolerance) return p / q;
    const term = Math.floor(1 / rest);
    [p, q, previousP, previousQ] = [term * p + previousP, term * q + previousQ, p, q];
    rest = 1 / rest - term;
  }
  return undefined;
}

export const AT_ZERO: Stopwatch = { time: 0, error: 0 };

/** The time since `origin`, in one form for all stopwatches that differ only by rounding. */
export function canonicalStopwatch({ time, error }: Stopwatch, origin = 0): Stopwatch {
  const exact = snapToRational(time - origin + error, time);
  return exact === undefined ? { time: time - origin, error } : { time: exact, error: 0 };
}
