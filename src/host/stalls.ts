// A stall is time in which the host kept a driver from ticking, as a blocked event loop or a hidden tab does.
import { requireFunction, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { ROUNDING_MS } from "./timer.js";

/** What a driver does when the host has kept it from ticking. */
export interface StallOptions {
  /** The most seconds that are made up for after a stall. The rest is dropped. By default 1. */
  readonly maxCatchUp?: number;
  /** Told the seconds dropped, at each stall. */
  readonly onDroppedTime?: (seconds: number) => void;
}

/** Checks a driver's options, of which it may have `more`, and fills in the default. */
export function stallOptions(where: string, options: StallOptions, ...more: string[]) {
  requireOptions(where, options, [...more, "maxCatchUp", "onDroppedTime"]);
  const { maxCatchUp = 1, onDroppedTime } = options;
  requireNumber(`${where}, for maxCatchUp,`, maxCatchUp, "a number, 0 or more");
  if (onDroppedTime !== undefined) requireFunction(`${where}, for onDroppedTime,`, onDroppedTime);
  return { maxCatchUp, ...(onDroppedTime && { onDroppedTime }) };
}

/** In seconds: a busy host's timers and a slow display's frames are this late without any stall. */
const JITTER = 0.035;

/**
 * Makes a function that gives the `dt` of a tick at `now`, in milliseconds, which was expected `planned` seconds
 * after the previous tick. Lateness beyond `maxCatchUp` is left out of the `dt`, and passed to `dropTime`.
 */
export function dtMeter(maxCatchUp: number, dropTime: (seconds: number) => void) {
  let previous: number | undefined;
  return (now: number, planned: number) => {
    const elapsed = Math.max(0, now - (previous ?? now)) / 1000;
    previous = now;
    if (elapsed < planned) return planned - elapsed <= ROUNDING_MS / 1000 ? planned : elapsed;
    if (elapsed <= planned + Math.max(maxCatchUp, JITTER)) return elapsed;
    dropTime(elapsed - (planned + maxCatchUp));
    return planned + maxCatchUp;
  };
}
