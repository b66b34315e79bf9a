import { requireNumber, requireOptions } from "../../dsl/arguments.js";
import { requireFunction, UsageError } from "../../dsl/errors.js";

/** Decides when ticks happen, and supplies the clock. */
export interface Driver {
  readonly "~driver": true;
}

/** A driver's view of its connection. `tick` and `drop` never throw, and do nothing once it has stopped. */
export interface Controls {
  readonly tick: (dt: number) => void;
  readonly drop: (seconds: number, tell?: (seconds: number) => void) => void;
  /** Whether any source is a subscription. */
  readonly hasFeeds: boolean;
  /** Whether a source holds something that no tick has seen. */
  readonly isWaiting: () => boolean;
  /** Stops the connection if every feed has ended and been delivered. */
  readonly stopIfSpent: () => void;
  readonly isStopped: () => boolean;
}

export interface Drive {
  /** Called once, when the connection is ready, and then whenever a source has news. */
  wake(): void;
  stop(): void;
}

export class DriverValue {
  constructor(readonly drive: (controls: Controls) => Drive) {}
}

export interface StallOptions {
  /** The most seconds that are made up for after a stall. The rest is dropped. By default 1. */
  readonly maxCatchUp?: number;
  /** Told the seconds dropped, at each stall. */
  readonly onDroppedTime?: (seconds: number) => void;
}

function stallOptions(where: string, options: StallOptions, ...more: string[]) {
  requireOptions(where, options, [...more, "maxCatchUp", "onDroppedTime"]);
  const { maxCatchUp = 1, onDroppedTime } = options;
  requireNumber(`${where}, for maxCatchUp,`, maxCatchUp, "a number, 0 or more");
  if (onDroppedTime !== undefined) requireFunction(`${where}, for onDroppedTime,`, onDroppedTime);
  return { maxCatchUp, onDroppedTime };
}

/** One timeout at a time. A delay too long for `setTimeout` is cut short, so callers check the time again. */
function alarm() {
  let handle: ReturnType<typeof setTimeout> | undefined;
  const clear = () => clearTimeout(handle);
  const set = (milliseconds: number, ring: () => void) => {
    clear();
    handle = setTimeout(ring, Math.min(Math.ceil(milliseconds), 2 ** 31 - 1));
  };
  return { set, clear };
}

/** Ticks with the time since the previous tick, of which it keeps at most `limit` seconds. */
function measured({ tick, drop }: Controls, limit: number, tell: StallOptions["onDroppedTime"]) {
  let last: number | undefined;
  return (now: number) => {
    const elapsed = Math.max(0, now - (last ?? now)) / 1000;
    last = now;
    if (elapsed > limit) drop(elapsed - limit, tell);
    tick(Math.min(elapsed, limit));
  };
}

/** After this many ticks in a row, the rest waits for a timer, so that a feedback loop cannot starve the host. */
const BURST = 100;

/**
 * Ticks as soon as a source has something new. With `atLeastEvery`, it also ticks at the start and after
 * that many idle seconds, so that timers fire. Without it, a long gap is idleness and no time is dropped.
 */
export function onEvents(options: StallOptions & { readonly atLeastEvery?: number } = {}): Driver {
  const { maxCatchUp, onDroppedTime } = stallOptions("onEvents()", options, "atLeastEvery");
  const { atLeastEvery } = options;
  if (atLeastEvery !== undefined)
    requireNumber("onEvents(), for atLeastEvery,", atLeastEvery, "a finite number of seconds, above 0");

  return new DriverValue((controls) => {
    if (!controls.hasFeeds && atLeastEvery === undefined)
      throw new UsageError(
        "invalid-argument",
        "no source has events, so onEvents() would never tick: use fixedStep()",
      );
    const tick = measured(controls, (atLeastEvery ?? Infinity) + maxCatchUp, onDroppedTime);
    const timer = alarm();
    let [isBusy, isDue] = [false, atLeastEvery !== undefined];

    function drain() {
      isBusy = true;
      for (let count = 0; !controls.isStopped() && (isDue || controls.isWaiting()); count++) {
        if (count === BURST) return timer.set(0, drain);
        isDue = false;
        tick(performance.now());
      }
      isBusy = false;
      if (atLeastEvery === undefined) controls.stopIfSpent();
      else if (!controls.isStopped())
        timer.set(atLeastEvery * 1000, () => {
          isDue = true;
          drain();
        });
    }
    return { wake: () => isBusy || drain(), stop: timer.clear };
  }) as never;
}

/** A drive that, once started, pays no attention to sources. */
function steady(begin: () => void, stop: () => void): Drive {
  let hasBegun = false;
  return {
    wake() {
      if (hasBegun) return;
      hasBegun = true;
      begin();
    },
    stop,
  };
}

/** Ticks at once with a `dt` of 0, and then every `seconds` with exactly that `dt`. Late ticks are made up. */
export function fixedStep(seconds: number, options: StallOptions = {}): Driver {
  requireNumber("fixedStep()", seconds, "a finite number of seconds, above 0");
  const { maxCatchUp, onDroppedTime } = stallOptions("fixedStep()", options);
  const period = seconds * 1000;
  // The margin keeps rounding from turning 10 steps into 9.
  const steps = (milliseconds: number) => Math.floor(milliseconds / period + 1e-6);
  const limit = Math.max(1, steps(maxCatchUp * 1000));

  return new DriverValue(({ tick, drop, isStopped }) => {
    const timer = alarm();
    let [origin, done] = [0, 0];
    // Each deadline is counted from the origin, so the lateness of timers does not add up.
    function catchUp() {
      const due = steps(performance.now() - origin);
      if (due - done > limit) drop((due - done - limit) * seconds, onDroppedTime);
      for (done = Math.max(done, due - limit); done < due && !isStopped(); done++) tick(seconds);
      if (!isStopped())
        timer.set(Math.max(1, origin + (done + 1) * period - performance.now() - 1e-6), catchUp);
    }
    return steady(() => {
      origin = performance.now();
      tick(0);
      catchUp();
    }, timer.clear);
  }) as never;
}

/** Ticks on each animation frame, with the time between the frames. */
export function animationFrames(options: StallOptions = {}): Driver {
  const { maxCatchUp, onDroppedTime } = stallOptions("animationFrames()", options);
  return new DriverValue((controls) => {
    if (typeof requestAnimationFrame !== "function")
      throw new UsageError(
        "invalid-argument",
        "animationFrames() needs requestAnimationFrame: use fixedStep() on this host",
      );
    const tick = measured(controls, maxCatchUp, onDroppedTime);
    let handle = 0;
    const request = () => {
      handle = requestAnimationFrame((now) => {
        request();
        tick(now);
      });
    };
    return steady(request, () => cancelAnimationFrame(handle));
  }) as never;
}
