import { clock, identity, input, output, proc, program, resources } from "molholes";
import { connect } from "molholes/host";
import { afterEach, beforeEach, vi } from "vitest";
import { around } from "./run.js";

export const echo = around(identity());
export const failure = new Error("no");
export const fails = () => {
  throw failure;
};

/** Connects `x` to a source, and collects `y`. */
export function collect(source, options = {}, p = echo) {
  const seen = [];
  return Object.assign(
    connect(p, { sources: { x: source }, sinks: { y: (y) => seen.push(y) }, ...options }),
    { seen },
  );
}

/** Collects the clock. */
export function clocked(driver, sources = {}) {
  const io = resources({ dt: clock(), y: output(), ...(sources.x && { x: input() }) });
  const body = (io.x ? proc().read(io.x) : proc()).read(io.dt).write(io.y, ({ dt }) => dt);
  return collect(undefined, { driver, sources }, program(io, body));
}

export const pass = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);

/** Fakes time for each test. `stalled` is what passes while the event loop is blocked, unknown to the timers. */
export function fakeTime() {
  const time = { stalled: 0 };
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], now: 0 });
    time.stalled = 0;
    vi.spyOn(performance, "now").mockImplementation(() => Date.now() + time.stalled);
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
  });
  return time;
}

/** Counts up from 0, and always has its next value ready. */
export async function* numbers(count = Infinity) {
  for (let n = 0; n < count; n++) yield n;
}

/** A promise that the test settles. */
export function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

/** Whether a promise is still open once everything that is ready has run. */
export const isPending = (promise) =>
  Promise.race([
    promise.then(
      () => false,
      () => false,
    ),
    new Promise((resolve) => setImmediate(resolve, true)),
  ]);
