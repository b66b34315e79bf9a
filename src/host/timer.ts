/** A difference this small comes from floating-point rounding. */
export const ROUNDING_MS = 1e-6;

/** The longest delay that `setTimeout` accepts. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** A clock, and one timeout on it that never fires early. */
export function createTimer() {
  let handle: ReturnType<typeof setTimeout> | undefined;
  const now = () => performance.now();
  const clear = () => clearTimeout(handle);

  /** Calls back `seconds` after the reading `from` of `now()`, and always on a later turn of the event loop. */
  function set(from: number, seconds: number, callback: () => void) {
    const remaining = () => seconds * 1000 - (now() - from) - ROUNDING_MS;
    clear();
    // `setTimeout` may fire early, and its delay is limited, so it is set again until the time has come.
    handle = setTimeout(
      () => (remaining() > 0 ? set(from, seconds, callback) : callback()),
      Math.min(Math.max(1, Math.ceil(remaining())), MAX_DELAY_MS),
    );
  }
  return { now, set, clear };
}
