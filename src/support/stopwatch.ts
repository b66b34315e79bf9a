// The arithmetic of time, which timers, automata and fleets share.
import { throwInvalidValue } from "./errors.js";

/** A stopwatch: its reading, and the rounding error that the reading still owes. */
export interface Stopwatch {
  readonly time: number;
  readonly error: number;
}

export const timeAfter = (time: number, error: number, dt: number) => time + (dt + error);

/** Knuth's two-sum: exactly what `advanced` rounded away. */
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

/** Steps such as 0.1 are not exact, so their sum may fall a few last digits short of a deadline that it means. */
export const DEADLINE_TOLERANCE = 1 + 2 ** -48;

export const reached = (time: number, deadline: number) => time * DEADLINE_TOLERANCE >= deadline;

/** Whether the deadline came before this tick, and not on it. */
export const overdue = (time: number, deadline: number) => time > deadline * DEADLINE_TOLERANCE;

/** Both readings carry their rounding errors, so this is exact at any uptime. */
export const elapsedBetween = (then: Stopwatch, now: Stopwatch) =>
  now.time - then.time + (now.error - then.error);

/** A wait that a callback gave. One that is already over is 0. */
export const requireWait = (where: string, wanted: string, seconds: unknown) =>
  typeof seconds === "number" && !Number.isNaN(seconds)
    ? Math.max(0, seconds)
    : throwInvalidValue(where, wanted, seconds);

/** The step that takes a stopwatch to its deadline. */
export const remaining = (time: number, error: number, deadline: number) => deadline - time - error;

/**
 * The simple fraction that `seconds` would be but for rounding, so that 0.1 + 0.2 is 0.3, or else
 * `undefined`. `scale` is the largest number that went into it.
 */
export function snapToRational(seconds: number, scale: number): number | undefined {
  const tolerance = scale * 2 ** -50;
  if (seconds <= tolerance) return 0;
  // The convergents of the continued fraction, for as long as a match could hardly be chance.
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

/** The one form of all stopwatches that show the same time, less `origin`. */
export function canonicalStopwatch({ time, error }: Stopwatch, origin = 0): Stopwatch {
  const exact = snapToRational(time - origin + error, time);
  return exact === undefined ? { time: time - origin, error } : { time: exact, error: 0 };
}
