// The arithmetic of time, which timers, automata and fleets share.
import { unfit } from "./errors.js";

/** A stopwatch: its reading, and the rounding error that the reading still owes. */
export interface Stopwatch {
  readonly time: number;
  readonly error: number;
}

export const advanced = (time: number, error: number, dt: number) => time + (dt + error);

/** Knuth's two-sum: exactly what `advanced` rounded away. */
export function owed(time: number, error: number, dt: number, sum: number): number {
  const part = sum - time;
  return time - (sum - part) + (dt + error - part);
}

/** The readings of a stopwatch after each of these steps. */
export function runningTotals(steps: readonly number[]): number[] {
  let [time, error] = [0, 0];
  return steps.map((dt) => {
    const sum = advanced(time, error, dt);
    [time, error] = [sum, owed(time, error, dt, sum)];
    return sum;
  });
}

/** Steps such as 0.1 are not exact, so their sum may fall a few last digits short of a deadline that it means. */
export const LENIENCE = 1 + 2 ** -48;

export const reached = (time: number, deadline: number) => time * LENIENCE >= deadline;

/** Whether the deadline came before this tick, and not on it. */
export const overdue = (time: number, deadline: number) => time > deadline * LENIENCE;

/** Both readings carry their rounding errors, so this is exact at any uptime. */
export const between = (then: Stopwatch, now: Stopwatch) => now.time - then.time + (now.error - then.error);

/** A wait that a callback gave. One that is already over is 0. */
export const waitOf = (where: string, wanted: string, seconds: unknown) =>
  typeof seconds === "number" && !Number.isNaN(seconds)
    ? Math.max(0, seconds)
    : unfit(where, wanted, seconds);

/** The step that takes a stopwatch to its deadline. */
export const remaining = (time: number, error: number, deadline: number) => deadline - time - error;

/**
 * The simple fraction that `seconds` would be but for rounding, so that 0.1 + 0.2 is 0.3, or else
 * `undefined`. `scale` is the largest number that went into it.
 */
export function intended(seconds: number, scale: number): number | undefined {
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
export function settled({ time, error }: Stopwatch, origin = 0): Stopwatch {
  const exact = intended(time - origin + error, time);
  return exact === undefined ? { time: time - origin, error } : { time: exact, error: 0 };
}
