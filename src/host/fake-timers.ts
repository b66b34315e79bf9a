// Recognises the fake timers and clocks that test frameworks put in place of the host's.

/**
 * Whether a global such as `setTimeout`, `Date` or `performance` is a known fake. `clock` marks those of sinon,
 * Jest and vitest, `_isMockFunction` marks spies and Jest's legacy timers, and the others are those of `node:test`.
 */
export const isFake = (global: object): boolean =>
  "clock" in global ||
  "_isMockFunction" in global ||
  "isMock" in global ||
  (typeof global === "function" && global.name.startsWith("bound #"));

/** Whether a test has faked `setTimeout` but left `performance.now` real, as `node:test` does. */
export function areOnlyTimersFake(): boolean {
  // A real `performance` inherits `now`, so an own property is a stub.
  return isFake(setTimeout) && !isFake(performance) && !Object.hasOwn(performance, "now");
}

/** The clock, in milliseconds, that agrees best with a fake `setTimeout`. */
export function clockOfFakeTimers(): () => number {
  const own = (setTimeout as { clock?: { performance?: { now(): number } } }).clock?.performance;
  if (own) return () => own.now();
  if (isFake(Date) || isFake(Date.now)) return () => Date.now();
  // A spy may well pass its calls on to the real timers.
  if ("_isMockFunction" in setTimeout) return () => performance.now();
  // Nothing tells the fake time, except for a timeout that fires.
  return () => 0;
}
