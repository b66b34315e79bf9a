// The clock and the timeout by which a scheduler waits for deadlines.
import { afterTimeout, type Cancel } from "./event-loop.js";
import { areOnlyTimersFake, clockOfFakeTimers } from "./fake-timers.js";

/** A difference this small comes from floating-point rounding. */
export const ROUNDING_MS = 1e-6;

/** The longest delay that `setTimeout` accepts. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/**
 * A clock in milliseconds, and one timeout on it that never fires early.
 *
 * The clock is `performance.now()`, unless a test has faked the timers and left that real. The timers are then the
 * authority: when a timeout fires, the clock is moved forward to the time that it was set for.
 */
export function createTimer() {
  const followsTimers = areOnlyTimersFake();
  const readClock = followsTimers ? clockOfFakeTimers() : () => performance.now();
  let offset = 0;
  let cancel: Cancel | undefined;
  const now = () => readClock() + offset;
  const clear = () => cancel?.();

  /** Calls back `seconds` after the reading `from` of `now()`, and always on a later turn of the event loop. */
  function set(from: number, seconds: number, callback: () => void) {
    const remaining = () => seconds * 1000 - (now() - from) - ROUNDING_MS;
    const setAt = now();
    const delay = Math.min(Math.max(1, Math.ceil(remaining())), MAX_DELAY_MS);
    // A test may also fake the timers after the connection has begun.
    const movesClock = followsTimers || areOnlyTimersFake();
    clear();
    cancel = afterTimeout(() => {
      if (movesClock) offset += Math.max(0, setAt + delay - now());
      // `setTimeout` may fire early, and its delay is limited, so it is set again until the time has come.
      if (remaining() > 0) set(from, seconds, callback);
      else callback();
    }, delay);
  }
  return { now, set, clear };
}
