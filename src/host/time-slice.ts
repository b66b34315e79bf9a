// Time slicing. Work that is always ready would run in microtasks for ever, and starve timers and I/O. So it has a
// budget, and yields to the event loop when that is used up.
import { type Cancel, yieldToEventLoop } from "./event-loop.js";

/** The cost of the work in one slice: 100 ticks, or 50 ms of slow ones. */
export const SLICE_BUDGET = 100;

/** Runs a tick, and gives its cost. `now` is the scheduler's clock, so that under fake timers no tick is slow. */
export function costOf(now: () => number, tick: () => void): number {
  const began = now();
  tick();
  return Math.max(1, 2 * (now() - began));
}

export interface TimeSlice {
  readonly spend: (cost: number) => void;
  readonly isExhausted: () => boolean;
  /** Calls `resume` once the event loop has turned. At least half the budget must have been spent. */
  readonly yieldThen: (resume: () => void) => void;
  readonly stop: () => void;
}

/**
 * The budget is renewed when the event loop turns, and only a callback can detect that. The callback is requested
 * when half the budget is spent, so light work seldom pays for one, and never has to wait for it.
 */
export function createTimeSlice(): TimeSlice {
  let [spent, isQuick] = [0, false];
  let cancelTurn: Cancel | undefined;
  let waiting: (() => void) | undefined;

  function renew(mayBeQuick: boolean) {
    const resume = waiting;
    spent = 0;
    // Only work that was waiting for this turn is worth the quick way.
    isQuick = mayBeQuick && resume !== undefined;
    cancelTurn = waiting = undefined;
    resume?.();
  }

  return {
    spend(cost) {
      spent += cost;
      if (cancelTurn || spent < SLICE_BUDGET / 2) return;
      spent = SLICE_BUDGET / 2;
      cancelTurn = yieldToEventLoop(renew, isQuick);
    },
    isExhausted: () => spent >= SLICE_BUDGET,
    yieldThen: (resume) => void (waiting = resume),
    stop: () => cancelTurn?.(),
  };
}

/** Time slicing for a loop over an async iterable. Call `yieldIfDue` once for each value, and await its result. */
export function createReadSlice() {
  const slice = createTimeSlice();
  let previous = performance.now();
  function yieldIfDue(): Promise<void> | undefined {
    const now = performance.now();
    // A value costs less than a tick. The cost is capped, since a long wait for a value may have been idle time.
    slice.spend(Math.min(Math.max(2 * (now - previous), SLICE_BUDGET / 1000), SLICE_BUDGET / 20));
    previous = now;
    return slice.isExhausted() ? new Promise(slice.yieldThen) : undefined;
  }
  return { yieldIfDue, stop: slice.stop };
}
