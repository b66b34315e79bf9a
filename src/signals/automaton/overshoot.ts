// A tick usually passes the deadline of an `.after` by a little. The target's time starts at that overshoot,
// so that a cycle of timed modes does not drift.
import { reached, snapToRational } from "../../support/stopwatch.js";
import type { AfterTransition } from "./chart.js";

/** Rounding errors are removed, since over many transitions they would outgrow the tolerance of a deadline. */
export function overshootOf(time: number, error: number, deadline: number): number {
  const excess = time - deadline + error;
  return snapToRational(excess, time) ?? excess;
}

/** The time at which the target starts. An overshoot that would already end the mode is dropped. */
export const startingTime = (overshoot: number, firstDeadline: number) =>
  reached(overshoot, firstDeadline) ? 0 : overshoot;

/**
 * The same for a target that a `.when` or `.if` leaves at once, and that may be resumed later. That transition
 * may be what guards the callback of an `.after`, so a callback that throws here counts as no deadline.
 */
export function pausedTime(overshoot: number, afters: readonly AfterTransition[], names: unknown): number {
  let firstDeadline = Infinity;
  for (const { seconds } of afters) {
    try {
      firstDeadline = Math.min(firstDeadline, seconds(names));
    } catch {
      continue;
    }
  }
  return startingTime(overshoot, firstDeadline);
}
