// The host's time, as drivers need it: timers that are never early, and a bound on stalls.
import { requireFunction, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";

/** What a driver does when the host has kept it from ticking. */
export interface StallOptions {
  /** The most seconds that are made up for after a stall. The rest is dropped. By default 1. */
  readonly maxCatchUp?: number;
  /** Told the seconds dropped, at each stall. */
  readonly onDroppedTime?: (seconds: number) => void;
}

export interface Stalls {
  readonly maxCatchUp: number;
  readonly onDroppedTime: StallOptions["onDroppedTime"];
}

export function stallOptions(where: string, options: StallOptions, ...more: string[]): Stalls {
  requireOptions(where, options, [...more, "maxCatchUp", "onDroppedTime"]);
  const { maxCatchUp = 1, onDroppedTime } = options;
  requireNumber(`${where}, for maxCatchUp,`, maxCatchUp, "a number, 0 or more");
  if (onDroppedTime !== undefined) requireFunction(`${where}, for onDroppedTime,`, onDroppedTime);
  return { maxCatchUp, onDroppedTime };
}

/** In milliseconds: a difference this small comes from rounding. */
const ROUNDING = 1e-6;

/** One timeout at a time. `setTimeout` may ring early and holds at most 2^31 − 1 ms, so it is set until it is time. */
export function alarm() {
  let handle: ReturnType<typeof setTimeout> | undefined;
  const clear = () => clearTimeout(handle);
  /** Rings `seconds` after the moment `from` of `performance.now()`, and never before the host has had a turn. */
  function set(from: number, seconds: number, ring: () => void) {
    const left = () => seconds * 1000 - (performance.now() - from) - ROUNDING;
    clear();
    handle = setTimeout(
      () => (left() > 0 ? set(from, seconds, ring) : ring()),
      Math.min(Math.max(1, Math.ceil(left())), 2 ** 31 - 1),
    );
  }
  return { set, clear };
}

/** In seconds: a busy host's timers and a slow display's frames are this late without any stall. */
const JITTER = 0.035;

export type Drop = (seconds: number, tell: StallOptions["onDroppedTime"]) => void;

/** Gives the `dt` of a tick at `now`, which was expected `planned` seconds after the previous one. */
export function stopwatch({ maxCatchUp, onDroppedTime }: Stalls, drop: Drop) {
  let last: number | undefined;
  return (now: number, planned: number) => {
    const elapsed = Math.max(0, now - (last ?? now)) / 1000;
    last = now;
    if (elapsed < planned) return planned - elapsed <= ROUNDING / 1000 ? planned : elapsed;
    if (elapsed <= planned + Math.max(maxCatchUp, JITTER)) return elapsed;
    drop(elapsed - (planned + maxCatchUp), onDroppedTime);
    return planned + maxCatchUp;
  };
}
