// The clock of a fleet. An instance's `dt` is the sum of the fleet's steps since the instance last ticked, and its
// term may compare that number exactly. So the sum is kept without rounding, as a pair of doubles, and is rounded
// once. It is then the same at any uptime, and the same in the search as in a real run.
import { roundingError, type Stopwatch } from "../../support/stopwatch.js";

/** `a + b + rest`, where `rest` is tiny. `time` is the nearest double, and `error` is all that it leaves out. */
function exactSum(a: number, b: number, rest: number): Stopwatch {
  const sum = a + b;
  const low = roundingError(a, 0, b, sum) + rest;
  const time = sum + low;
  return { time, error: low - (time - sum) };
}

export const clockAfter = ({ time, error }: Stopwatch, dt: number) => exactSum(time, dt, error);

export const gapBetween = (then: Stopwatch, now: Stopwatch) =>
  exactSum(now.time, -then.time, now.error - then.error);

/** How long ago a key's deadline passed. It is negative if the deadline is still to come. */
export const lateness = (key: Stopwatch & { readonly due: number }, now: Stopwatch) =>
  gapBetween(key, now).time - key.due;

/**
 * Deadlines this close to a time count as that time. It is wider than the tolerance of any timer in an instance.
 * That is safe, because an instance that is woken too early asks for another tick.
 */
export const toleranceAt = ({ time }: Stopwatch) => (time + 1e5) * 2 ** -47;
